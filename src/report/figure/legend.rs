//! The legend: in rows beneath the axes, or as a block where it covers nothing inside them.

use indexmap::IndexMap;
use plotters::style::text_anchor::HPos;

use super::{
    appearance::Appearance,
    backend::{Canvas, DrawResult, Spot, pixel_at},
    elements::{draw_line, text_style},
    plot_area::PlotArea,
    typeset::Typeface,
};
use crate::{record::Plot, report::entries};

/// In units of the font size: the room for a sample of a series, and the gap between that and its text.
const SWATCH: f64 = 2.2;
const SWATCH_GAP: f64 = 0.4;
/// Likewise: the room around a legend inside the axes.
const CLEARANCE: f64 = 0.5;
const MOST_COLUMNS: usize = 3;
const MOST_LINES_OF_A_LABEL: usize = 4;

/// A line of text with its place.
struct LegendLine {
    /// That of the series, if this is the first line of its label.
    swatch: Option<Appearance>,
    text: String,
    /// Where the text starts.
    x: f64,
    row: usize,
}

pub struct Legend {
    lines: Vec<LegendLine>,
    face: Typeface,
}

/// Each label once. A journal leaves what was found to the caption.
fn labels(plot: &Plot) -> IndexMap<&str, Appearance> {
    let mut labels: IndexMap<&str, Appearance> = IndexMap::new();
    for (label, series) in entries::listed(plot) {
        let shown = if plot.style.is_journal() { entries::name(series).unwrap_or(label) } else { label };
        let appearance = labels.entry(shown).or_insert(Appearance::of(series));
        // A label that several groups share gets the neutral colour.
        if appearance.group != series.group {
            appearance.group = None;
        }
    }
    labels
}

impl Legend {
    /// Rows no wider than `room`, and then the `notes`.
    pub fn in_rows(plot: &Plot, notes: &[String], face: Typeface, room: f64) -> Self {
        let labels = labels(plot);
        let labelled = labels.iter().map(|(&label, &appearance)| (label, Some(appearance)));
        let notes = notes.iter().map(|note| (note.as_str(), None));

        let mut lines = Vec::new();
        let (mut x, mut row) = (0.0, 0);
        for (text, mut swatch) in labelled.chain(notes) {
            let indent = if swatch.is_some() { SWATCH * face.size } else { 0.0 };
            let wrapped = face.wrap(text, room - indent, MOST_LINES_OF_A_LABEL);
            let width = indent + wrapped.first().map_or(0.0, |line| face.width(line));
            let needs_own_row = wrapped.len() > 1 || swatch.is_none() || width > 0.6 * room;
            if x > 0.0 && (needs_own_row || x + width > room) {
                x = 0.0;
                row += 1;
            }
            for (k, text) in wrapped.into_iter().enumerate() {
                if k > 0 {
                    row += 1;
                }
                lines.push(LegendLine { swatch: swatch.take(), text, x: x + indent, row });
            }
            x += if needs_own_row { room } else { width + face.size };
        }
        Self { lines, face }
    }

    fn in_columns(plot: &Plot, face: Typeface, columns: usize) -> Self {
        let labels = Vec::from_iter(labels(plot));
        let rows = labels.len().div_ceil(columns).max(1);
        let mut lines = Vec::new();
        let mut left = 0.0;
        for column in labels.chunks(rows) {
            let x = left + SWATCH * face.size;
            let mut widest = 0f64;
            for (row, &(text, appearance)) in column.iter().enumerate() {
                lines.push(LegendLine { swatch: Some(appearance), text: text.into(), x, row });
                widest = widest.max(face.width(text));
            }
            left = x + widest + face.size;
        }
        Self { lines, face }
    }

    /// A block in a corner of `area` that keeps clear of every series, and where it starts. Elsewhere its markers
    /// could be taken for data.
    pub fn inside(plot: &Plot, face: Typeface, area: &PlotArea) -> Option<(Self, Spot)> {
        let gap = CLEARANCE * face.size;
        for columns in 1..=MOST_COLUMNS {
            let legend = Self::in_columns(plot, face, columns);
            let size = (legend.width() + 2.0 * gap, legend.height() + 2.0 * gap);
            if size.0 > area.width || size.1 > area.height {
                continue;
            }
            let (left, right) = (area.left, area.left + area.width - size.0);
            let (top, bottom) = (area.top, area.bottom() - size.1);
            for corner in [(left, top), (right, top), (right, bottom), (left, bottom)] {
                let covers_a_series = plot.series.iter().any(|series| {
                    let is_line = Appearance::of(series).line().is_some();
                    area.touches(series, is_line, corner, size)
                });
                if legend.lines.is_empty() || !covers_a_series {
                    return Some((legend, (corner.0 + gap, corner.1 + gap)));
                }
            }
        }
        None
    }

    fn width(&self) -> f64 {
        self.lines.iter().map(|line| line.x + self.face.width(&line.text)).fold(0.0, f64::max)
    }

    pub fn height(&self) -> f64 {
        let rows = self.lines.iter().map(|line| line.row + 1).max().unwrap_or(0);
        rows as f64 * self.face.leading()
    }

    pub fn draw(&self, canvas: &Canvas, (left, top): Spot) -> DrawResult {
        for line in &self.lines {
            let x = left + line.x;
            let y = top + (line.row as f64 + 0.5) * self.face.leading();
            if let Some(appearance) = line.swatch {
                self.draw_swatch(canvas, appearance, (x, y))?;
            }
            canvas.draw_text(&line.text, &text_style(self.face, HPos::Left), pixel_at((x, y)))?;
        }
        Ok(())
    }

    /// A sample of a series, before the text that starts at `(x, y)`.
    fn draw_swatch(&self, canvas: &Canvas, appearance: Appearance, (x, y): Spot) -> DrawResult {
        let size = self.face.size;
        let (left, right) = (x - SWATCH * size, x - SWATCH_GAP * size);
        match appearance.line() {
            Some((pen, dash)) => {
                draw_line(canvas, vec![pixel_at((left, y)), pixel_at((right, y))], pen, dash)
            }
            None => appearance.draw_marker(canvas, pixel_at(((left + right) / 2.0, y)), 0.3 * size),
        }
    }
}
