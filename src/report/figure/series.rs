//! How each kind of series looks, and its clipping to the axes.

use plotters::style::RGBColor;

use super::{
    axis::AxisRange,
    canvas::{Canvas, Dash, Spot},
};
use crate::record::{Role, Series};

/// Okabe and Ito's colours, which stay apart under the common forms of colour blindness.
const PALETTE: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(0, 0, 0),
    RGBColor(230, 159, 0),
];
const NEUTRAL: RGBColor = RGBColor(70, 70, 70);

#[derive(Clone, Copy)]
pub struct Look {
    pub role: Role,
    pub group: Option<usize>,
}

impl Look {
    fn colour(self) -> RGBColor {
        self.group.map_or(NEUTRAL, |group| PALETTE[group % PALETTE.len()])
    }

    /// `None` for a series of markers.
    fn dash(self) -> Option<Dash> {
        match self.role {
            Role::Fit => Some(Dash::Solid),
            Role::Guide => Some(Dash::Dashed),
            Role::Floor => Some(Dash::Dotted),
            Role::Data | Role::Excluded | Role::Mark | Role::Particles => None,
        }
    }

    fn marker(self, canvas: &mut Canvas, (x, y): Spot, radius: f64) {
        if self.role != Role::Mark {
            return canvas.marker(
                self.group.unwrap_or(0),
                (x, y),
                radius,
                self.colour(),
                self.role == Role::Excluded,
            );
        }
        for arm in [1.4 * radius, -1.4 * radius] {
            canvas.line(
                &[(x - arm.abs(), y - arm), (x + arm.abs(), y + arm)],
                RGBColor(0, 0, 0),
                0.9,
                Dash::Solid,
            );
        }
    }

    pub fn swatch(self, canvas: &mut Canvas, [left, right]: [f64; 2], y: f64, size: f64) {
        match self.dash() {
            Some(dash) => canvas.line(&[(left, y), (right, y)], self.colour(), 0.8, dash),
            None => self.marker(canvas, ((left + right) / 2.0, y), 0.3 * size),
        }
    }
}

/// The axes on the page.
pub struct PlotArea {
    pub x: AxisRange,
    pub y: AxisRange,
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

/// The part of a segment inside the unit square.
fn clip(a: Spot, b: Spot) -> Option<[Spot; 2]> {
    let (mut enter, mut leave) = (0f64, 1f64);
    for (from, to) in [(a.0, b.0), (a.1, b.1)] {
        if from == to && !(0.0..=1.0).contains(&from) {
            return None;
        } else if from != to {
            let (at_zero, at_one) = (-from / (to - from), (1.0 - from) / (to - from));
            (enter, leave) = (enter.max(at_zero.min(at_one)), leave.min(at_zero.max(at_one)));
        }
    }
    (enter <= leave).then(|| {
        [enter, leave].map(|t| if t == 1.0 { b } else { (a.0 + t * (b.0 - a.0), a.1 + t * (b.1 - a.1)) })
    })
}

impl PlotArea {
    /// From the unit square to the page.
    pub fn spot(&self, (u, v): Spot) -> Spot {
        (self.left + u * self.width, self.top + (1.0 - v) * self.height)
    }

    fn polyline(&self, canvas: &mut Canvas, points: &[Spot], colour: RGBColor, width: f64, dash: Dash) {
        let mut pieces: Vec<Vec<Spot>> = Vec::new();
        for [from, to] in points
            .windows(2)
            .filter_map(|pair| clip(pair[0], pair[1]))
            .map(|ends| ends.map(|end| self.spot(end)))
        {
            match pieces.last_mut() {
                Some(piece) if piece.last() == Some(&from) => piece.push(to),
                _ => pieces.push(vec![from, to]),
            }
        }
        pieces.iter().for_each(|piece| canvas.line(piece, colour, width, dash));
    }

    /// The points of `series`, where the axes are the unit square.
    fn places(&self, series: &Series) -> Vec<Spot> {
        let points: Vec<Spot> =
            series.x.iter().zip(&series.y).map(|(&x, &y)| (self.x.place(x), self.y.place(y))).collect();
        match points[..] {
            // A limit at a single point is a level.
            [(_, v)] if (Look { role: series.role, group: None }).dash().is_some() => {
                vec![(0.0, v), (1.0, v)]
            }
            _ => points,
        }
    }

    /// Whether the box of `size` at `corner` meets a point of `series`, a bar, or the way from one point to the next.
    pub fn touches(&self, series: &Series, corner: Spot, size: Spot) -> bool {
        let in_box = |place: Spot| {
            let (x, y) = self.spot(place);
            ((x - corner.0) / size.0, (y - corner.1) / size.1)
        };
        let points = self.places(series);
        let ways = points.iter().zip(points.iter().skip(1).chain(points.last())).map(|(&a, &b)| (a, b));
        let ends = series.low.iter().zip(&series.high);
        let bars = points
            .iter()
            .zip(ends)
            .map(|(&(u, _), (&low, &high))| ((u, self.y.place(low)), (u, self.y.place(high))));
        ways.chain(bars).any(|(a, b)| clip(in_box(a), in_box(b)).is_some())
    }

    /// What falls outside the axes is cut off, never moved onto their edge.
    pub fn draw(&self, canvas: &mut Canvas, series: &Series, size: f64) {
        let look = Look { role: series.role, group: series.group };
        let points = self.places(series);
        if let Some(dash) = look.dash() {
            return self.polyline(canvas, &points, look.colour(), 0.8, dash);
        } else if series.role == Role::Particles {
            let radius = (0.1 * self.width / (points.len() as f64).sqrt()).clamp(0.35, 1.5);
            return canvas.dots(
                &points.iter().map(|&point| self.spot(point)).collect::<Vec<_>>(),
                radius,
                look.colour(),
            );
        }
        let crowded = self.is_crowded(&points, size);
        // The first series is drawn first, and a little larger, so that it shows from behind one that coincides with it.
        let radius =
            size * if crowded { 0.18 } else { 0.26 } * if series.group == Some(0) { 1.3 } else { 1.0 };
        for (k, &(u, v)) in points.iter().enumerate().filter(|(_, (u, _))| (0.0..=1.0).contains(u)) {
            if let Some(ends) = series
                .low
                .get(k)
                .zip(series.high.get(k))
                .map(|(&low, &high)| [low, high].map(|end| self.y.place(end)))
            {
                self.polyline(canvas, &ends.map(|end| (u, end)), look.colour(), 0.5, Dash::Solid);
                let cap = radius / self.width;
                ends.iter()
                    .filter(|_| !crowded && (ends[1] - ends[0]) * self.height > 2.0 * radius)
                    .for_each(|&end| {
                        self.polyline(
                            canvas,
                            &[(u - cap, end), (u + cap, end)],
                            look.colour(),
                            0.5,
                            Dash::Solid,
                        )
                    });
            }
            if (0.0..=1.0).contains(&v) {
                look.marker(canvas, self.spot((u, v)), radius);
            }
        }
    }

    fn is_crowded(&self, points: &[Spot], size: f64) -> bool {
        points.len() > 12 || (points.len() > 2 && (points[1].0 - points[0].0).abs() * self.width < 0.8 * size)
    }
}
