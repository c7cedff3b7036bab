//! The parts of the fonts that an SVG carries along.

use std::collections::BTreeSet;

use base64::{Engine, engine::general_purpose::STANDARD};
use write_fonts::{
    FontBuilder,
    from_obj::ToOwnedTable,
    read::{FontRef, TableProvider},
    tables::{cmap::Cmap, name::Name},
    types::{GlyphId, NameId, Tag},
};

use super::font::{Font, Glyphs};

/// CSS rules that embed `glyphs`.
pub fn font_faces(glyphs: &Glyphs) -> String {
    let mut rules = String::new();
    for font in Font::ALL {
        let mut characters: BTreeSet<char> =
            glyphs.iter().filter(|(owner, _)| *owner == font).map(|&(_, c)| c).collect();
        if characters.is_empty() {
            continue;
        }
        characters.insert(' ');
        let file = subset(font, &characters).unwrap_or_else(|| font.bytes().into());
        let (family, encoded) = (font.family(), STANDARD.encode(file));
        rules += &format!("@font-face{{font-family:'{family}';src:url(data:font/ttf;base64,{encoded})}}");
    }
    rules
}

/// A TrueType file with the glyphs of `characters` alone.
fn subset(font: Font, characters: &BTreeSet<char>) -> Option<Vec<u8>> {
    let mut renumbered = subsetter::GlyphRemapper::new();
    let mut character_map = Vec::new();
    for &c in characters {
        if let Some(glyph) = font.face().glyph_index(c) {
            character_map.push((c, GlyphId::from(renumbered.remap(glyph.0))));
        }
    }
    let outlines = subsetter::subset(font.bytes(), 0, &renumbered).ok()?;
    let part = FontRef::new(&outlines).ok()?;
    let whole = FontRef::new(font.bytes()).ok()?;

    // The subsetter serves PDF, and drops two tables without which a browser refuses a font.
    const METRICS: Tag = Tag::new(b"OS/2");
    let mut builder = FontBuilder::new();
    builder.add_table(&Cmap::from_mappings(character_map).ok()?).ok()?;
    builder.add_raw(METRICS, whole.table_data(METRICS)?.as_bytes());
    builder.add_table(&names_with_licence(&part, &whole)?).ok()?;
    Some(builder.copy_missing_tables(part).build())
}

/// The licence must go with every copy. Once is enough, and the first takes the fewest bytes.
fn names_with_licence(part: &FontRef, whole: &FontRef) -> Option<Name> {
    let mut names: Name = part.name().ok()?.to_owned_table();
    let all_names: Name = whole.name().ok()?.to_owned_table();
    let licence = all_names.name_record.into_iter().find(|name| name.name_id == NameId::LICENSE_DESCRIPTION);
    names.name_record.retain(|name| name.name_id != NameId::LICENSE_DESCRIPTION);
    names.name_record.extend(licence);
    names.name_record.sort();
    Some(names)
}

/// The subset is read by another library than the one that wrote it.
#[cfg(test)]
#[test]
fn a_subset_has_the_glyphs_of_its_characters_and_one_licence() {
    for (font, text) in [(Font::Sans, " Aτ₁Ł≠"), (Font::Serif, " 7a𝑁𝜏")] {
        let bytes = subset(font, &text.chars().collect()).unwrap();
        let (part, whole) = (ttf_parser::Face::parse(&bytes, 0).unwrap(), font.face());
        for c in text.chars() {
            let (glyph, original) = (part.glyph_index(c).unwrap(), whole.glyph_index(c).unwrap());
            assert_eq!(part.glyph_bounding_box(glyph), whole.glyph_bounding_box(original));
            assert_eq!(part.glyph_hor_advance(glyph), whole.glyph_hor_advance(original));
        }
        assert!(part.number_of_glyphs() < 12 && part.glyph_index('b').is_none());
        assert!(part.tables().os2.is_some());
        let licences = part.names().into_iter().filter(|name| name.name_id == ttf_parser::name_id::LICENSE);
        assert_eq!(licences.count(), 1);
    }
}
