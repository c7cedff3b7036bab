use std::io::Read;

use super::pdf;
use crate::report::figure::parse;

/// The streams of the PDF of `elements`, on a page of 100 by 50 points with ten units to the point.
fn streams(elements: &str) -> Option<Vec<Vec<u8>>> {
    let svg = format!("<svg xmlns='http://www.w3.org/2000/svg' width='1000' height='500'>{elements}</svg>");
    let bytes = pdf(&parse(&svg).unwrap(), (100.0, 50.0))?;
    let inflated = |start: usize| {
        let mut stream = Vec::new();
        flate2::read::ZlibDecoder::new(bytes[start..].strip_prefix(b"stream\n")?)
            .read_to_end(&mut stream)
            .ok()?;
        Some(stream)
    };
    Some((0..bytes.len()).filter_map(inflated).collect())
}

fn assert_has(stream: &[u8], parts: &[&str]) {
    let text = String::from_utf8_lossy(stream).replace('\n', " ");
    assert!(parts.iter().all(|part| text.contains(part)), "{text}");
}

#[test]
fn a_path_keeps_its_place_its_colours_and_its_pen() {
    let page = streams(
        "<g transform='translate(30 40)'>
           <polyline points='1,2 3,4' fill='none' stroke='#FF0033' stroke-width='7' stroke-dasharray='9 13'/>
         </g>
         <polygon points='0,0 5,0 0,5' fill='#FFFFFF' stroke='#000000' stroke-linecap='round'/>",
    );
    assert_has(
        &page.unwrap()[0],
        &[
            "0.1 0 0 -0.1 0 50 cm",
            "1 0 0 1 30 40 cm 1 0 0.2 RG 7 w 0 J 0 j 4 M[9 13]0 d 1 2 m 3 4 l S Q",
            "1 1 1 rg 0 0 0 RG 1 w 1 J 0 j 4 M[]0 d 0 0 m 5 0 l 0 5 l h B",
        ],
    );
}

#[test]
fn text_shows_the_glyphs_of_either_font_and_copies_as_it_was_written() {
    let streams = streams("<text x='20' y='300' font-size='64' font-family='RBM Serif'>𝜏7𝜏</text>").unwrap();
    let [page, outlines, glyphs, meanings] = &streams[..] else { panic!("{} streams", streams.len()) };
    assert_has(page, &["/Serif 64 Tf 1 0 0 -1 20 300 Tm"]);
    assert_has(meanings, &["<0001> <D835DF0F> <0002> <0037> endbfchar"]);
    let (part, whole) = (ttf_parser::Face::parse(outlines, 0).unwrap(), super::super::Font::Serif.face());
    for (code, c) in [(1, '𝜏'), (2, '7')] {
        let glyph = ttf_parser::GlyphId(u16::from_be_bytes(glyphs.as_chunks().0[code]));
        assert_eq!(part.glyph_bounding_box(glyph), whole.glyph_bounding_box(whole.glyph_index(c).unwrap()));
    }
    let mixed = self::streams("<text y='9' font-size='8' font-family='RBM Serif'>aЖ</text>").unwrap();
    assert_has(&mixed[0], &["/Sans 8 Tf"]);
}

#[test]
fn what_a_page_cannot_draw_is_refused() {
    for attribute in ["opacity='0.5'", "fill-opacity='0.5'", "fill-rule='evenodd'"] {
        assert!(streams(&format!("<rect width='5' height='5' {attribute}/>")).is_none(), "{attribute}");
    }
}
