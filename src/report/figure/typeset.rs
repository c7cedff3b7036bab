//! Text in a font and a size: its spans, its width, and its breaks into lines. Lengths are in points.

use unicode_normalization::UnicodeNormalization;

use super::font::Font;
use crate::{
    record::Style,
    report::markup::{Level, clusters, runs},
};

/// In units of the font size: the size of raised and lowered text, and the distance between lines.
const SCRIPT: f64 = 0.75;
const LEADING: f64 = 1.35;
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
/// No figure has room for more, and measuring a text of any length would take too long.
const MOST_WORDS: usize = 400;
const LONGEST_WORD: usize = 200;
const LONGEST_LINE: usize = 400;

#[derive(Clone, Copy)]
pub struct Typeface {
    pub font: Font,
    pub size: f64,
}

/// Characters of one size on one baseline.
pub struct TextSpan {
    pub text: String,
    pub size: f64,
    /// From the end of the span before it.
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

fn spacing_accent(mark: char) -> Option<char> {
    ACCENTS.iter().find(|(combining, _)| *combining == mark).map(|&(_, spacing)| spacing)
}

/// The parts of `text` between which a line may break. An interval stays on one line.
fn words(text: &str) -> Vec<String> {
    let is_open_interval = |word: &str| word.starts_with('[') && word.ends_with(',') && !word.contains(']');
    let mut words: Vec<String> = Vec::new();
    for word in text.split_whitespace().take(MOST_WORDS) {
        match words.last_mut() {
            Some(last) if is_open_interval(last) => *last += &format!(" {word}"),
            _ => words.push(word.chars().take(LONGEST_WORD).collect()),
        }
    }
    words
}

impl Typeface {
    /// The font of a journal is never smaller than journals allow.
    pub fn new(font: Font, size: f64) -> Self {
        let least = if font == Font::Serif { Style::LEAST_JOURNAL_SIZE } else { 0.0 };
        Self { font, size: size.max(least) }
    }

    pub fn scaled(self, factor: f64) -> Self {
        Self::new(self.font, factor * self.size)
    }

    /// The distance from one line to the next.
    pub fn leading(self) -> f64 {
        LEADING * self.size
    }

    /// `text` with nothing in it taken for mathematics.
    pub fn verbatim(self, text: &str) -> TextSpan {
        TextSpan { text: text.into(), size: self.size, gap: 0.0, rise: 0.0 }
    }

    /// `text` with its scripts raised and lowered, and in the serif font with its variables in italics.
    pub fn spans(self, text: &str) -> Vec<TextSpan> {
        let mut spans = Vec::new();
        // SVG moves only characters, so an empty span hands its gap on.
        let mut pending_gap = 0.0;
        for (level, run) in runs(text) {
            let (face, rise) = match level {
                Level::Base => (self, 0.0),
                Level::Raised => (self.scaled(SCRIPT), 0.38 * self.size),
                Level::Lowered => (self.scaled(SCRIPT), -0.2 * self.size),
            };
            let of_run = match self.font {
                Font::Sans => vec![face.verbatim(&run)],
                Font::Serif => face.mathematics(&run),
            };
            for span in of_run {
                pending_gap += span.gap;
                if !span.text.is_empty() {
                    spans.push(TextSpan { gap: pending_gap, rise: rise + span.rise, ..span });
                    pending_gap = 0.0;
                }
            }
        }
        spans
    }

    /// A run with its variables in italics, and its accents moved over their letters.
    fn mathematics(self, run: &str) -> Vec<TextSpan> {
        let characters: Vec<char> = run.nfd().collect();
        let mut spans = Vec::new();
        let mut current = self.verbatim("");
        for (cluster, is_variable) in clusters(&characters) {
            let slanted = italic(cluster[0]).filter(|_| is_variable);
            match (slanted, &cluster[1..]) {
                (Some(letter), []) => current.text.push(letter),
                (Some(letter), &[mark]) if let Some(accent) = spacing_accent(mark) => {
                    current.text.push(letter);
                    let (over, after) = self.accent_over(letter, accent);
                    spans.extend([current, over]);
                    current = after;
                }
                _ => current.text.extend(cluster.iter().copied().nfc()),
            }
        }
        spans.push(current);
        spans
    }

    /// The span that goes back to put `accent` over `letter`, and an empty one that returns to the end of the letter.
    fn accent_over(self, letter: char, accent: char) -> (TextSpan, TextSpan) {
        let (letter_width, accent_width) = (self.font.advance(letter), self.font.advance(accent));
        let top = self.font.top(letter);
        // The top of an italic letter leans to the right, and accents are made for the height of an x.
        let lean = 0.15 * top;
        let lift = (top - self.font.top('x')).max(0.0);
        let back = lean - (letter_width + accent_width) / 2.0;
        let forward = (letter_width - accent_width) / 2.0 - lean;
        let over =
            TextSpan { text: accent.into(), size: self.size, gap: back * self.size, rise: lift * self.size };
        (over, TextSpan { gap: forward * self.size, ..self.verbatim("") })
    }

    pub fn width(self, text: &str) -> f64 {
        self.width_of(&self.spans(text))
    }

    pub fn width_of(self, spans: &[TextSpan]) -> f64 {
        let mut width = 0.0;
        for span in spans {
            let ems: f64 = span.text.chars().map(|c| self.font.advance(c)).sum();
            width += span.gap + span.size * ems;
        }
        width
    }

    /// Breaks `text` at blanks into at most `most` lines no wider than `room`, cutting what still does not fit.
    pub fn wrap(self, text: &str, room: f64, most: usize) -> Vec<String> {
        let mut lines: Vec<String> = Vec::new();
        for word in words(text) {
            let is_last_line = lines.len() == most;
            match lines.last_mut() {
                Some(line) if is_last_line || self.width(&format!("{line} {word}")) <= room => {
                    *line += &format!(" {word}");
                }
                _ => lines.push(word),
            }
        }
        lines.into_iter().map(|line| self.cut(line, room)).collect()
    }

    /// `line`, or as much of it as fits in `room` with an ellipsis, which is one em wide.
    fn cut(self, line: String, room: f64) -> String {
        if self.width(&line) <= room {
            return line;
        }
        let mut start: String = line.chars().take(LONGEST_LINE).collect();
        while !start.is_empty() && self.width(&start) + self.size > room {
            start.pop();
        }
        start + "…"
    }
}

#[cfg(test)]
#[test]
fn a_journal_slants_variables_alone_and_sets_nothing_under_six_points() {
    let spans = Typeface::new(Font::Serif, 7.0).spans("Euler's W_{f} of a run, i.i.d. at Nτ ≠ 0, für X̃");
    assert_eq!(
        spans.iter().map(|span| span.text.as_str()).collect::<Vec<_>>(),
        ["Euler's 𝑊", "𝑓", " of a run, i.i.d. at 𝑁𝜏 ≠ 0, für 𝑋", "˜"]
    );
    assert!(spans[1].size == 6.0 && spans[3].gap < 0.0 && spans[3].rise > 0.0);
}
