//! Text in a font and a size: its pieces, its width, and its breaks into lines. Lengths are in points.

use unicode_normalization::UnicodeNormalization;

use super::font::Font;
use crate::{
    record::Style,
    report::markup::{Level, clusters, runs},
};

/// The size of raised and lowered text.
const SCRIPT: f64 = 0.75;
/// Each combining accent, and the same with a width of its own. The serif font cannot place the former.
const ACCENTS: [(char, char); 8] = [
    ('\u{302}', 'ˆ'),
    ('\u{303}', '˜'),
    ('\u{304}', '¯'),
    ('\u{305}', '¯'),
    ('\u{306}', '˘'),
    ('\u{307}', '˙'),
    ('\u{308}', '¨'),
    ('\u{30c}', 'ˇ'),
];

#[derive(Clone, Copy)]
pub struct Typeface {
    pub font: Font,
    pub size: f64,
}

/// Characters of one size on one baseline.
pub struct TextSpan {
    pub text: String,
    pub size: f64,
    /// From the end of the piece before it.
    pub gap: f64,
    /// Above the baseline of the whole.
    pub rise: f64,
}

/// The mathematical italic of a Latin or a small Greek letter.
fn italic(c: char) -> Option<char> {
    let from = |first: char, start: u32| char::from_u32(start + u32::from(c) - u32::from(first));
    match c {
        'h' => Some('ℎ'),
        'A'..='Z' => from('A', 0x1d434),
        'a'..='z' => from('a', 0x1d44e),
        'α'..='ω' => from('α', 0x1d6fc),
        _ => None,
    }
}

impl Typeface {
    pub fn scaled(self, factor: f64) -> Self {
        let least = if self.font == Font::Serif { Style::LEAST_JOURNAL_SIZE } else { 0.0 };
        Self { size: (factor * self.size).max(least), ..self }
    }

    /// A run with its variables in italics, and its accents moved over their letters.
    fn mathematics(self, run: &str, rise: f64) -> Vec<TextSpan> {
        let characters: Vec<char> = run.nfd().collect();
        let piece = |text: String, gap: f64, lift: f64| TextSpan {
            text,
            size: self.size,
            gap: gap * self.size,
            rise: rise + lift * self.size,
        };
        let mut pieces = vec![piece(String::new(), 0.0, 0.0)];
        for (cluster, is_variable) in clusters(&characters) {
            let last = pieces.len() - 1;
            let slanted = italic(cluster[0]).filter(|_| is_variable);
            match (slanted, &cluster[1..]) {
                (Some(letter), []) => pieces[last].text.push(letter),
                (Some(letter), [mark])
                    if let Some(&(_, accent)) = ACCENTS.iter().find(|accent| accent.0 == *mark) =>
                {
                    let (width, own, top) =
                        (self.font.advance(letter), self.font.advance(accent), self.font.top(letter));
                    let slant = 0.15 * top;
                    pieces[last].text.push(letter);
                    pieces.push(piece(
                        accent.into(),
                        slant - (width + own) / 2.0,
                        (top - self.font.top('x')).max(0.0),
                    ));
                    pieces.push(piece(String::new(), (width - own) / 2.0 - slant, 0.0));
                }
                _ => pieces[last].text.extend(cluster.iter().copied().nfc()),
            }
        }
        pieces
    }

    pub fn pieces(self, text: &str) -> Vec<TextSpan> {
        let mut pieces = Vec::new();
        for (level, run) in runs(text) {
            let (own, rise) = match level {
                Level::Base => (self, 0.0),
                Level::Raised => (self.scaled(SCRIPT), 0.38 * self.size),
                Level::Lowered => (self.scaled(SCRIPT), -0.2 * self.size),
            };
            match self.font {
                Font::Sans => pieces.push(TextSpan { text: run, size: own.size, gap: 0.0, rise }),
                Font::Serif => pieces.extend(own.mathematics(&run, rise)),
            }
        }
        // SVG moves only characters, so an empty piece hands its gap on.
        for k in 1..pieces.len() {
            pieces[k].gap += if pieces[k - 1].text.is_empty() { pieces[k - 1].gap } else { 0.0 };
        }
        pieces.retain(|piece| !piece.text.is_empty());
        pieces
    }

    pub fn width(self, text: &str) -> f64 {
        let width = |piece: &TextSpan| {
            piece.gap + piece.size * piece.text.chars().map(|c| self.font.advance(c)).sum::<f64>()
        };
        self.pieces(text).iter().map(width).sum()
    }

    /// Breaks `text` at blanks into at most `most` lines no wider than `room`, cutting what still does not fit.
    pub fn wrap(self, text: &str, room: f64, most: usize) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        let mut words: Vec<String> = Vec::new();
        for word in text.split_whitespace().take(400) {
            // An interval stays on one line.
            match words.last_mut() {
                Some(last) if last.starts_with('[') && last.ends_with(',') && !last.contains(']') => {
                    *last += &format!(" {word}")
                }
                _ => words.push(word.chars().take(200).collect()),
            }
        }
        for word in words {
            let full = lines.len() == most;
            match lines.last_mut() {
                Some(line) if full || self.width(&format!("{line} {word}")) <= room => {
                    *line += &format!(" {word}")
                }
                _ => lines.push(word),
            }
        }
        for line in lines.iter_mut().filter(|line| self.width(line) > room) {
            *line = line.chars().take(400).collect();
            while self.width(line) + self.size > room && line.pop().is_some() {}
            line.push('…');
        }
        lines
    }
}

#[cfg(test)]
#[test]
fn a_journal_slants_variables_alone_and_sets_nothing_under_six_points() {
    let pieces =
        Typeface { font: Font::Serif, size: 7.0 }.pieces("Euler's W_{f} of a run, i.i.d. at Nτ ≠ 0, für X̃");
    assert_eq!(
        pieces.iter().map(|piece| piece.text.as_str()).collect::<Vec<_>>(),
        ["Euler's 𝑊", "𝑓", " of a run, i.i.d. at 𝑁𝜏 ≠ 0, für 𝑋", "˜"]
    );
    assert!(pieces[1].size == 6.0 && pieces[3].gap < 0.0 && pieces[3].rise > 0.0);
}
