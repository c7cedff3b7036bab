//! Bytes → text, for files as editors and spreadsheets save them.

use std::{fs::File, io::Read, path::Path};

/// The bytes of a file of at most `most` bytes. Errors are messages without the file's name.
pub fn read(path: &Path, most: u64) -> Result<Vec<u8>, String> {
    let too_large =
        || format!("the file is larger than the limit of {} MiB; is it the right file?", most >> 20);
    let unreadable =
        |cause: std::io::Error| format!("cannot read it: {cause}; check the path and its permissions");
    let file = File::open(path).map_err(unreadable)?;
    if file.metadata().map_err(unreadable)?.len() > most {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    file.take(most + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > most { Err(too_large()) } else { Ok(bytes) }
}

/// UTF-8 or UTF-16 as text with plain line ends and blanks. An error has its line.
pub fn text(bytes: &[u8]) -> Result<String, (usize, String)> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, rest) = bytes.as_chunks();
        let text = String::from_utf16(&pairs.iter().copied().map(unit).collect::<Vec<_>>())
            .ok()
            .filter(|_| rest.is_empty());
        text.ok_or((1, "the file starts as UTF-16 but is not; save it as UTF-8".to_owned()))
    };
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, ..] => {
            Err((1, "the file is UTF-32 or not text; save it as UTF-8".to_owned()))
        }
        [b'P', b'K', 3, 4, ..] => Err((1, "this is a workbook or an archive; export it as text".to_owned())),
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, ..] => utf16(bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes.into()).map_err(|error| {
            let line =
                1 + bytes[..error.utf8_error().valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
            (
                line,
                "this line is not UTF-8, and its code page cannot be told; save the file as UTF-8".to_owned(),
            )
        }),
    }?;
    Ok(tidy(&text))
}

/// The same, with U+FFFD for each character of a legacy code page. All of those agree on digits and punctuation.
pub fn lossy_text(bytes: &[u8]) -> Result<String, (usize, String)> {
    let is_eight_bit =
        !bytes.contains(&0) && !matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [b'P', b'K', 3, 4, ..]);
    text(bytes)
        .or_else(|error| if is_eight_bit { Ok(tidy(&String::from_utf8_lossy(bytes))) } else { Err(error) })
}

/// Removes what an editor adds without showing it.
pub fn tidy(text: &str) -> String {
    let plain = |c: char| match c {
        '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{3000}' => ' ',
        c => c,
    };
    let text = text.trim_end_matches(['\u{1a}', '\0']).replace("\r\r\n", "\n").replace("\r\n", "\n");
    text.chars().filter(|c| !matches!(c, '\u{feff}' | '\u{200b}')).map(plain).collect()
}
