//! The rectangle between the axes: what of a line lies inside it, and where it is free of data.

use super::{axis::AxisRange, backend::Spot};
use crate::record::Series;

/// The x and the y of a point of a series.
pub type Datum = (f64, f64);

/// Lengths are in points.
pub struct PlotArea {
    pub x: AxisRange,
    pub y: AxisRange,
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

/// The shares of the way from `from` to `to` at which it enters and leaves the unit square, if it meets it.
fn crossing(from: (f64, f64), to: (f64, f64)) -> Option<(f64, f64)> {
    let (mut enter, mut leave) = (0f64, 1f64);
    for (start, end) in [(from.0, to.0), (from.1, to.1)] {
        if start != end {
            let at_zero = -start / (end - start);
            let at_one = (1.0 - start) / (end - start);
            enter = enter.max(at_zero.min(at_one));
            leave = leave.min(at_zero.max(at_one));
        } else if !(0.0..=1.0).contains(&start) {
            return None;
        }
    }
    (enter <= leave).then_some((enter, leave))
}

impl PlotArea {
    pub fn bottom(&self) -> f64 {
        self.top + self.height
    }

    pub fn shows(&self, (x, y): Datum) -> bool {
        self.x.shows(x) && self.y.shows(y)
    }

    /// Where `datum` lies if the area is the unit square.
    fn place(&self, (x, y): Datum) -> (f64, f64) {
        (self.x.place(x), self.y.place(y))
    }

    /// Where `datum` lies in the panel.
    pub fn spot(&self, datum: Datum) -> Spot {
        let (across, up) = self.place(datum);
        (self.left + across * self.width, self.bottom() - up * self.height)
    }

    /// The points of `series`. A line with a single point is a level, and spans the area.
    pub fn points(&self, series: &Series, is_line: bool) -> Vec<Datum> {
        let pairs = series.x.iter().zip(&series.y);
        let points: Vec<Datum> = pairs.map(|(&x, &y)| (self.x.limited(x), self.y.limited(y))).collect();
        match points[..] {
            [(_, level)] if is_line => vec![(self.x.ends().start, level), (self.x.ends().end, level)],
            _ => points,
        }
    }

    /// The ends of the interval of the `k`-th point of `series`, if it has one.
    pub fn bar(&self, series: &Series, k: usize) -> Option<[Datum; 2]> {
        let x = self.x.limited(*series.x.get(k)?);
        Some([(x, *series.low.get(k)?), (x, *series.high.get(k)?)])
    }

    /// The stretches of the line through `points` that lie inside. Plotters would move a point that is outside onto
    /// the edge, and so show a false slope.
    pub fn visible_parts(&self, points: &[Datum]) -> Vec<Vec<Datum>> {
        let mut parts: Vec<Vec<Datum>> = Vec::new();
        for &[from, to] in points.array_windows() {
            let (start, end) = (self.place(from), self.place(to));
            let Some((enter, leave)) = crossing(start, end) else { continue };
            let cut_at = |share: f64| {
                let across = start.0 + share * (end.0 - start.0);
                let up = start.1 + share * (end.1 - start.1);
                (self.x.value_at(across), self.y.value_at(up))
            };
            let first = if enter == 0.0 { from } else { cut_at(enter) };
            let last = if leave == 1.0 { to } else { cut_at(leave) };
            match parts.last_mut() {
                Some(part) if part.last() == Some(&first) => part.push(last),
                _ => parts.push(vec![first, last]),
            }
        }
        parts
    }

    /// Whether the box of `size` at `corner` meets a point of `series`, a bar, or the way from one point to the next.
    pub fn touches(&self, series: &Series, is_line: bool, corner: Spot, size: (f64, f64)) -> bool {
        let in_box = |datum: Datum| {
            let (x, y) = self.spot(datum);
            ((x - corner.0) / size.0, (y - corner.1) / size.1)
        };
        let meets_box = |[from, to]: [Datum; 2]| crossing(in_box(from), in_box(to)).is_some();
        let points = self.points(series, is_line);
        points.iter().enumerate().any(|(k, &point)| {
            let next = points.get(k + 1).copied().unwrap_or(point);
            meets_box([point, next]) || self.bar(series, k).is_some_and(meets_box)
        })
    }
}
