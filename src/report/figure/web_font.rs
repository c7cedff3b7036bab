//! The parts of the fonts that an SVG carries along.
//!
//! The subsetter serves PDF, and drops two tables without which a browser refuses a font. So the font is put together again.

use std::collections::BTreeSet;

use base64::Engine;
use ttf_parser::{RawFace, Tag, name_id::LICENSE};

use super::font::{Font, Glyphs};

type Table = ([u8; 4], Vec<u8>);

/// CSS rules that embed `glyphs`.
pub fn font_faces(glyphs: &Glyphs) -> String {
    let rule = |font: Font| {
        let mut characters: BTreeSet<char> =
            glyphs.iter().filter(|glyph| glyph.0 == font).map(|glyph| glyph.1).collect();
        characters.first()?;
        characters.insert(' ');
        let encoded = base64::engine::general_purpose::STANDARD
            .encode(subset(font, &characters).unwrap_or_else(|| font.bytes().into()));
        Some(format!("@font-face{{font-family:'{}';src:url(data:font/ttf;base64,{encoded})}}", font.family()))
    };
    Font::ALL.into_iter().filter_map(rule).collect()
}

/// A TrueType file with the glyphs of `characters` alone.
fn subset(font: Font, characters: &BTreeSet<char>) -> Option<Vec<u8>> {
    let mut renumbered = subsetter::GlyphRemapper::new();
    let renumber = |&c: &char| Some((c, renumbered.remap(font.face().glyph_index(c)?.0)));
    let glyphs: Vec<(char, u16)> = characters.iter().filter_map(renumber).collect();
    let outlines = subsetter::subset(font.bytes(), 0, &renumbered).ok()?;
    let outlines = RawFace::parse(&outlines, 0).ok()?;

    let mut tables: Vec<Table> = vec![
        (*b"OS/2", font.face().raw_face().table(Tag::from_bytes(b"OS/2"))?.into()),
        (*b"cmap", character_map(&glyphs)?),
    ];
    for record in outlines.table_records {
        let tag = record.tag.to_bytes();
        let table = if &tag == b"name" { names(font)? } else { outlines.table(record.tag)?.into() };
        tables.insert(tables.partition_point(|table| table.0 < tag), (tag, table));
    }
    file(tables)
}

fn shorts(values: &[u16]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

fn longs(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_be_bytes()).collect()
}

/// The three numbers that prepare a binary search among `count` entries of `size` bytes.
fn search_hints(count: u16, size: u16) -> Vec<u8> {
    let range = size << count.ilog2();
    shorts(&[range, count.ilog2() as u16, count * size - range])
}

/// The table `cmap` for ascending characters: in format 4, which Windows needs, and in format 12, which reaches the
/// mathematical italics.
fn character_map(glyphs: &[(char, u16)]) -> Option<Vec<u8>> {
    // Each character is a range of its own, and the last range must be that of U+FFFF.
    let (mut codes, mut shifts) = (Vec::new(), Vec::new());
    for &(c, glyph) in glyphs.iter().filter(|glyph| glyph.0 < '\u{ffff}').chain(&[('\u{ffff}', 0)]) {
        codes.push(c as u16);
        shifts.push(glyph.wrapping_sub(c as u16));
    }
    let (length, ranges) = (u16::try_from(16 + 8 * codes.len()).ok()?, codes.len() as u16);
    let narrow = [
        shorts(&[4, length, 0, 2 * ranges]),
        search_hints(ranges, 2),
        shorts(&codes),
        shorts(&[0]),
        shorts(&codes),
        shorts(&shifts),
        vec![0; 2 * codes.len()],
    ];
    let count = glyphs.len() as u32;
    let mut wide = [shorts(&[12, 0]), longs(&[16 + 12 * count, 0, count])].concat();
    for &(c, glyph) in glyphs {
        wide.extend(longs(&[c.into(), c.into(), glyph.into()]));
    }
    let header =
        [shorts(&[0, 2]), shorts(&[3, 1]), longs(&[20]), shorts(&[3, 10]), longs(&[20 + u32::from(length)])];
    Some([header.concat(), narrow.concat(), wide].concat())
}

/// The table `name`. The licence must go with every copy. Once is enough, and the first takes the fewest bytes.
fn names(font: Font) -> Option<Vec<u8>> {
    let (mut records, mut strings, mut has_licence) = (Vec::new(), Vec::new(), false);
    for name in font.face().names() {
        let is_kept = match name.name_id {
            LICENSE => !std::mem::replace(&mut has_licence, true),
            _ => name.is_unicode(),
        };
        if is_kept {
            let (length, start) = (name.name.len().try_into().ok()?, strings.len().try_into().ok()?);
            records.push([
                name.platform_id as u16,
                name.encoding_id,
                name.language_id,
                name.name_id,
                length,
                start,
            ]);
            strings.extend(name.name);
        }
    }
    let count = records.len() as u16;
    Some([shorts(&[0, count, 6 + 12 * count]), shorts(records.as_flattened()), strings].concat())
}

fn checksum(padded: &[u8]) -> u32 {
    padded.as_chunks().0.iter().fold(0, |sum, word| sum.wrapping_add(u32::from_be_bytes(*word)))
}

/// The file of `tables`, which ascend by their tags.
fn file(tables: Vec<Table>) -> Option<Vec<u8>> {
    /// The table `head` has a word here that brings the checksum of the file to `FILE_CHECKSUM`.
    const ADJUSTMENT: usize = 8;
    const FILE_CHECKSUM: u32 = 0xb1b0_afba;
    let count = tables.len() as u16;
    let mut directory = [shorts(&[1, 0, count]), search_hints(count, 16)].concat();
    let (start, mut body, mut head) = (directory.len() + 16 * tables.len(), Vec::new(), None);
    for (tag, mut table) in tables {
        let (offset, length) = (start + body.len(), table.len());
        table.resize(length.next_multiple_of(4), 0);
        if &tag == b"head" {
            table.get_mut(ADJUSTMENT..ADJUSTMENT + 4)?.fill(0);
            head = Some(offset);
        }
        directory.extend(tag);
        directory.extend(longs(&[checksum(&table), offset as u32, length as u32]));
        body.extend(table);
    }
    let mut file = [directory, body].concat();
    let adjustment = FILE_CHECKSUM.wrapping_sub(checksum(&file));
    file[head? + ADJUSTMENT..][..4].copy_from_slice(&adjustment.to_be_bytes());
    Some(file)
}

#[cfg(test)]
#[test]
fn each_character_map_of_a_subset_leads_to_the_glyphs_of_the_whole_font() {
    for (font, text) in [(Font::Sans, " Aτ₁Ł≠"), (Font::Serif, " 7a𝑁𝜏")] {
        let bytes = subset(font, &text.chars().collect()).unwrap();
        let (part, whole) = (ttf_parser::Face::parse(&bytes, 0).unwrap(), font.face());
        assert!(checksum(&bytes) == 0xb1b0_afba && part.number_of_glyphs() < 12);
        let maps: Vec<_> = part.tables().cmap.unwrap().subtables.into_iter().collect();
        for (map, end) in [(maps[0], '\u{ffff}'), (maps[1], char::MAX)] {
            for c in text.chars().filter(|&c| c < end) {
                let (glyph, original) = (map.glyph_index(c.into()).unwrap(), whole.glyph_index(c).unwrap());
                assert_eq!(part.glyph_bounding_box(glyph), whole.glyph_bounding_box(original));
                assert_eq!(part.glyph_hor_advance(glyph), whole.glyph_hor_advance(original));
            }
            assert_eq!(map.glyph_index('b'.into()), None);
        }
        assert_eq!(part.names().into_iter().filter(|name| name.name_id == LICENSE).count(), 1);
    }
}
