//! The part of a font that a page uses, and the text that each of its glyphs stands for.

use pdf_writer::{
    Finish, Name, Rect, Ref, Str,
    types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap},
};
use sha2::{Digest, Sha256};
use ttf_parser::GlyphId;

use super::Document;
use crate::report::figure::font::Font;

/// The codes belong to no registered collection of characters.
const OWN_CODES: SystemInfo =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };
/// The width of a stem of regular weight, in thousandths of an em. It matters only to a reader that replaces the font.
const STEM: f32 = 90.0;

pub struct UsedFont {
    pub font: Font,
    /// What each code shows and means. A glyph with two meanings has two codes, and code 0 is reserved.
    codes: Vec<(GlyphId, String)>,
}

impl UsedFont {
    pub fn new(font: Font) -> Self {
        Self { font, codes: vec![(GlyphId(0), "\u{fffd}".into())] }
    }

    /// Its name within the page.
    pub fn name(&self) -> Name<'static> {
        match self.font {
            Font::Sans => Name(b"Sans"),
            Font::Serif => Name(b"Serif"),
        }
    }

    /// The code that shows `glyph` and is copied as `text`.
    pub fn code(&mut self, glyph: GlyphId, text: &str) -> Option<u16> {
        let index =
            self.codes.iter().position(|code| code.0 == glyph && code.1 == text).unwrap_or_else(|| {
                self.codes.push((glyph, text.into()));
                self.codes.len() - 1
            });
        index.try_into().ok()
    }

    /// Adds the font to `document`.
    pub fn embed(&self, document: &mut Document) -> Option<Ref> {
        let face = self.font.face();
        let thousandths = |units: f32| 1000.0 * units / f32::from(face.units_per_em());
        let mut renumbered = subsetter::GlyphRemapper::new();
        let mut meanings = UnicodeCmap::new(Name(b"Meanings"), OWN_CODES);
        let (mut glyphs, mut widths) = (Vec::new(), Vec::new());
        for (code, (glyph, text)) in (0u16..).zip(&self.codes) {
            glyphs.extend(renumbered.remap(glyph.0).to_be_bytes());
            widths.push(thousandths(face.glyph_hor_advance(*glyph)?.into()));
            meanings.pair_with_multiple(code, text.chars());
        }
        let outlines = subsetter::subset(self.font.bytes(), 0, &renumbered).ok()?;
        // Six capitals keep this subset apart from those of the other figures of an article.
        let tag: String =
            Sha256::digest(&outlines)[..6].iter().map(|byte| char::from(b'A' + byte % 26)).collect();
        let name = format!("{tag}+{}", self.font.family().replace(' ', ""));
        let name = Name(name.as_bytes());

        let outlines = document.stream(&outlines, &[(Name(b"Length1"), outlines.len().try_into().ok()?)])?;
        let glyphs = document.stream(&glyphs, &[])?;
        let meanings = document.stream(&meanings.finish(), &[])?;
        let [font, descendant, descriptor] = [(); 3].map(|()| document.next.bump());
        document
            .pdf
            .type0_font(font)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(meanings);
        let mut by_code = document.pdf.cid_font(descendant);
        by_code.subtype(CidFontType::Type2).base_font(name).system_info(OWN_CODES);
        by_code.font_descriptor(descriptor).cid_to_gid_map_stream(glyphs).widths().consecutive(0, widths);
        by_code.finish();
        let ink = face.global_bounding_box();
        let [left, bottom, right, top, ascent, descent] =
            [ink.x_min, ink.y_min, ink.x_max, ink.y_max, face.ascender(), face.descender()]
                .map(|units| thousandths(units.into()));
        document
            .pdf
            .font_descriptor(descriptor)
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(left, bottom, right, top))
            .italic_angle(0.0)
            .ascent(ascent)
            .descent(descent)
            .cap_height(1000.0 * self.font.top('H') as f32)
            .stem_v(STEM)
            .font_file2(outlines);
        Some(font)
    }
}
