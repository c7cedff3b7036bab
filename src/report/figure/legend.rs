//! The legend: in rows beneath the axes, or as a block where it covers nothing inside them.

use indexmap::IndexMap;
use plotters::style::text_anchor::HPos;

use super::{
    canvas::{Canvas, Spot},
    series::{Look, PlotArea},
    typeset::Typeface,
};
use crate::{record::Plot, report::entries};

/// In units of the font size.
const SWATCH: f64 = 2.2;
const LEADING: f64 = 1.35;
const CLEARANCE: f64 = 0.5;

/// A line of text with its place.
struct LegendLine {
    look: Option<Look>,
    text: String,
    x: f64,
    row: usize,
}

pub struct Legend {
    entries: Vec<LegendLine>,
    face: Typeface,
}

/// Each label once. A journal leaves what was found to the caption.
fn items(plot: &Plot) -> IndexMap<&str, Look> {
    let mut items: IndexMap<&str, Look> = IndexMap::new();
    for (label, series) in entries::listed(plot) {
        let look = Look { role: series.role, group: series.group };
        // A label that several groups share gets the neutral colour.
        items
            .entry(if plot.style.is_journal() { entries::split(label).0 } else { label })
            .and_modify(|shared| shared.group = shared.group.filter(|_| shared.group == look.group))
            .or_insert(look);
    }
    items
}

impl Legend {
    /// Rows no wider than `room`, and then the `notes`.
    pub fn in_rows(plot: &Plot, notes: &[String], face: Typeface, room: f64) -> Self {
        let (mut entries, mut x, mut row) = (Vec::new(), 0.0, 0);
        let notes = notes.iter().map(|note| (note.as_str(), None));
        for (label, look) in items(plot).into_iter().map(|(label, look)| (label, Some(look))).chain(notes) {
            let indent = if look.is_some() { SWATCH * face.size } else { 0.0 };
            let lines = face.wrap(label, room - indent, 4);
            let needed = indent + lines.first().map_or(0.0, |line| face.width(line));
            let alone = lines.len() > 1 || look.is_none() || needed > 0.6 * room;
            if x > 0.0 && (alone || x + needed > room) {
                (x, row) = (0.0, row + 1);
            }
            for (k, text) in lines.into_iter().enumerate() {
                row += usize::from(k > 0);
                entries.push(LegendLine { look: look.filter(|_| k == 0), text, x: x + indent, row });
            }
            x += if alone { room } else { needed + face.size };
        }
        Self { entries, face }
    }

    fn in_columns(plot: &Plot, face: Typeface, columns: usize) -> Self {
        let (items, mut entries, mut left) = (Vec::from_iter(items(plot)), Vec::new(), 0.0);
        for column in items.chunks(items.len().div_ceil(columns).max(1)) {
            let x = left + SWATCH * face.size;
            entries.extend(column.iter().enumerate().map(|(row, &(text, look))| LegendLine {
                look: Some(look),
                text: text.into(),
                x,
                row,
            }));
            left = x + face.size + column.iter().map(|item| face.width(item.0)).fold(0.0, f64::max);
        }
        Self { entries, face }
    }

    /// A block in a corner of `frame` that keeps clear of every series, and where it starts. Elsewhere its markers
    /// could be taken for data.
    pub fn inside(plot: &Plot, face: Typeface, frame: &PlotArea) -> Option<(Self, Spot)> {
        let places = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)];
        let gap = CLEARANCE * face.size;
        (1..=3).find_map(|columns| {
            let legend = Self::in_columns(plot, face, columns);
            let size = (legend.width() + 2.0 * gap, legend.height() + 2.0 * gap);
            let spare = Some((frame.width - size.0, frame.height - size.1))
                .filter(|spare| spare.0 >= 0.0 && spare.1 >= 0.0)?;
            let is_free = |corner: &Spot| {
                legend.entries.is_empty()
                    || !plot.series.iter().any(|series| frame.touches(series, *corner, size))
            };
            let corner = places
                .map(|(u, v)| (frame.left + u * spare.0, frame.top + v * spare.1))
                .into_iter()
                .find(is_free)?;
            Some((legend, (corner.0 + gap, corner.1 + gap)))
        })
    }

    fn width(&self) -> f64 {
        self.entries.iter().map(|entry| entry.x + self.face.width(&entry.text)).fold(0.0, f64::max)
    }

    pub fn height(&self) -> f64 {
        self.entries.iter().map(|entry| entry.row + 1).max().unwrap_or(0) as f64 * LEADING * self.face.size
    }

    pub fn draw(&self, canvas: &mut Canvas, (left, top): Spot) {
        let size = self.face.size;
        for LegendLine { look, text, x, row } in &self.entries {
            let (x, y) = (left + x, top + (*row as f64 + 0.5) * LEADING * size);
            if let Some(look) = look {
                look.swatch(canvas, [x - SWATCH * size, x - 0.4 * size], y, size);
            }
            canvas.text(text, (x, y), self.face, HPos::Left, false);
        }
    }
}
