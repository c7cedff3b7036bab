//! The legend, laid out under the axes, where it can cover nothing.

use plotters::style::text_anchor::HPos;

use super::{
    canvas::Canvas,
    font::{width, wrap},
    series::Look,
};
use crate::{
    record::{Plot, Role},
    sorting::sort_by_number,
};

/// In units of the font size.
const SWATCH: f64 = 2.2;
const LEADING: f64 = 1.35;

/// A line of text with its place, in units of the font size.
struct Entry {
    look: Option<Look>,
    text: String,
    x: f64,
    row: usize,
}

pub struct Legend {
    entries: Vec<Entry>,
    size: f64,
}

impl Legend {
    /// For text of `size`, within `room`; both in points.
    pub fn new(plot: &Plot, size: f64, room: f64) -> Self {
        let mut items: indexmap::IndexMap<&str, Look> = indexmap::IndexMap::new();
        let mut ordered: Vec<_> =
            plot.series.iter().filter(|series| !series.x.is_empty() || series.role == Role::Data).collect();
        sort_by_number(&mut ordered, |series| f64::from(series.role != Role::Data));
        for series in ordered {
            let look = Look { role: series.role, group: series.group };
            let generic = match series.role {
                Role::Excluded => Some("not fitted"),
                Role::Floor => Some("sampling floor"),
                _ => None,
            };
            if let Some(label) = series.label.as_deref().or(generic) {
                // A label that several groups share gets the neutral colour.
                items
                    .entry(label)
                    .and_modify(|shared| shared.group = shared.group.filter(|_| shared.group == look.group))
                    .or_insert(look);
            }
        }
        let (room, mut entries, mut x, mut row) = (room / size, Vec::new(), 0.0, 0);
        let notes = plot.notes.iter().map(|note| (note.as_str(), None));
        for (label, look) in items.into_iter().map(|(label, look)| (label, Some(look))).chain(notes) {
            let indent = if look.is_some() { SWATCH } else { 0.0 };
            let lines = wrap(label, room - indent, 4);
            let needed = indent + lines.first().map_or(0.0, |line| width(line));
            let alone = lines.len() > 1 || look.is_none() || needed > 0.6 * room;
            if x > 0.0 && (alone || x + needed > room) {
                (x, row) = (0.0, row + 1);
            }
            for (k, text) in lines.into_iter().enumerate() {
                row += usize::from(k > 0);
                entries.push(Entry { look: look.filter(|_| k == 0), text, x: x + indent, row });
            }
            x += if alone { room } else { needed + 1.0 };
        }
        Self { entries, size }
    }

    pub fn height(&self) -> f64 {
        self.entries.last().map_or(0.0, |last| (last.row + 1) as f64 * LEADING * self.size)
    }

    pub fn draw(&self, canvas: &mut Canvas, left: f64, top: f64) {
        for Entry { look, text, x, row } in &self.entries {
            let (x, y) = (left + x * self.size, top + (*row as f64 + 0.5) * LEADING * self.size);
            if let Some(look) = look {
                look.swatch(canvas, [x - SWATCH * self.size, x - 0.4 * self.size], y, self.size);
            }
            canvas.text(text, (x, y), self.size, HPos::Left, false);
        }
    }
}
