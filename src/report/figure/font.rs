//! The fonts of figures, and their metrics.

use std::{collections::BTreeSet, sync::LazyLock};

use crate::record::Style;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Font {
    Sans,
    /// Computer Modern, as LaTeX sets it.
    Serif,
}

/// The characters that were set, each with its font.
pub type Glyphs = BTreeSet<(Font, char)>;

impl Font {
    pub const ALL: [Self; 2] = [Self::Sans, Self::Serif];

    pub fn of(style: &Style) -> Self {
        if style.is_journal() { Self::Serif } else { Self::Sans }
    }

    pub fn bytes(self) -> &'static [u8] {
        match self {
            Self::Sans => dejavu::sans::regular(),
            Self::Serif => include_bytes!("../../../fonts/RBMSerif.ttf"),
        }
    }

    pub fn family(self) -> &'static str {
        match self {
            Self::Sans => "DejaVu Sans",
            Self::Serif => "RBM Serif",
        }
    }

    /// The value of `font-family`. Each font fills in what the other lacks.
    pub fn families(self) -> &'static str {
        match self {
            Self::Sans => "DejaVu Sans,RBM Serif,sans-serif",
            Self::Serif => "RBM Serif,DejaVu Sans,serif",
        }
    }

    pub fn face(self) -> &'static ttf_parser::Face<'static> {
        static FACES: LazyLock<[ttf_parser::Face; 2]> = LazyLock::new(|| {
            Font::ALL
                .map(|font| ttf_parser::Face::parse(font.bytes(), 0).expect("the embedded fonts are valid"))
        });
        &FACES[self as usize]
    }

    /// This font if it has `c`, or else one that does.
    pub fn having(self, c: char) -> Option<Self> {
        std::iter::once(self).chain(Self::ALL).find(|font| font.face().glyph_index(c).is_some())
    }

    fn in_ems(
        self,
        c: char,
        measure: fn(&ttf_parser::Face, ttf_parser::GlyphId) -> Option<f64>,
    ) -> Option<f64> {
        let face = self.having(c)?.face();
        Some(measure(face, face.glyph_index(c)?)? / f64::from(face.units_per_em()))
    }

    /// The width of `c`, in units of the font size.
    pub fn advance(self, c: char) -> f64 {
        self.in_ems(c, |face, glyph| face.glyph_hor_advance(glyph).map(f64::from)).unwrap_or(1.0)
    }

    /// Its height above the baseline, likewise.
    pub fn top(self, c: char) -> f64 {
        self.in_ems(c, |face, glyph| face.glyph_bounding_box(glyph).map(|ink| ink.y_max.into()))
            .unwrap_or(0.0)
    }
}

/// Whether a figure can show `c`.
pub fn can_draw(c: char) -> bool {
    c.is_control() || Font::Sans.having(c).is_some()
}
