//! The law on the line whose density is a formula, up to a factor. Where the formula is not a number, there is no mass.
//!
//! Cells start at every scale about 0, and are cut until interval arithmetic bounds the error of their mass. So a
//! narrow peak is found wherever it lies, unless the formula is undefined around it.

use crate::{
    formula::{Machine, Taylor, interval::Interval},
    model::Field,
    text::significant,
    transport::Cdf,
};

/// The error allowed in the mass of a cell, as a share of the whole.
const MASS_ERROR: f64 = 1e-9;
/// What one cell, or one tail left out, may add to W₁, as a share of the mean distance from the median.
const DISTANCE_ERROR: f64 = 1e-6;
/// The share of the mass that may be in doubt at the end.
const MOST_DOUBT: f64 = 1e-4;
/// Beyond this many mean distances, round-off would swamp W₁.
const WIDEST: f64 = 1e10;
/// The first cells reach from 4⁻ⁿ to 4ⁿ on either side.
const SCALES: i32 = 100;
const MOST_ROUNDS: usize = 120;
const MOST_CELLS: usize = 1 << 16;
/// A cell with no bound and no sign of mass is cut this often.
const BLIND_CUTS: usize = 5;

struct MassCell {
    span: Interval,
    mass: f64,
    /// A bound on the error of the mass, where there is one.
    error: f64,
}

struct Integrator {
    machine: Machine,
    taylor: Option<Taylor>,
}

impl Integrator {
    /// By Simpson's rule, whose ends show an edge of the support.
    fn cell(&mut self, span: Interval) -> Result<MassCell, String> {
        let points = [span.low, span.middle(), span.high];
        let values = &self.machine.on_block(3, |_| points)[0].0[..3];
        if let Some(k) = values.iter().position(|&value| value < 0.0) {
            let place = significant(points[k], 4);
            return Err(format!("it is negative at {place}; cut it off, as with `max(…, 0)` or `step`"));
        }
        // A pole is closed in on by the cells around it.
        let value = |k: usize| if values[k].is_finite() { values[k] } else { 0.0 };
        let mass = span.width() * (value(0) + 4.0 * value(1) + value(2)) / 6.0;
        // An enclosure says nothing of where the formula is undefined.
        let is_defined = values.iter().any(|value| !value.is_nan());
        let taylor = self.taylor.as_mut().filter(|_| is_defined);
        let bound = taylor.map_or(f64::INFINITY, |taylor| taylor.distance_from_cubic(span));
        Ok(MassCell { span, mass, error: span.width() * bound })
    }
}

/// The whole mass of some cells, their median, and the sum of their masses times their distances from it.
struct Bulk {
    mass: f64,
    median: f64,
    spread: f64,
}

impl Bulk {
    fn of(cells: &[MassCell]) -> Self {
        let (mass, mut below) = (cells.iter().map(|cell| cell.mass).sum::<f64>(), 0.0);
        let middle = cells.iter().find(|cell| {
            below += cell.mass;
            below >= mass / 2.0
        });
        let mut shape = Self { mass, median: middle.map_or(0.0, |cell| cell.span.middle()), spread: 0.0 };
        shape.spread = cells.iter().map(|cell| shape.pull(cell)).sum();
        shape
    }

    fn pull(&self, cell: &MassCell) -> f64 {
        cell.mass * ((cell.span.middle() - self.median).abs() + cell.span.width() / 4.0)
    }

    /// The cells at the start of `cells` that together hold no mass to speak of, and add nothing to W₁.
    fn negligible<'a>(&self, cells: impl Iterator<Item = &'a MassCell>) -> usize {
        let (mut mass, mut pull) = (0.0, 0.0);
        let is_negligible = |cell: &&MassCell| {
            mass += cell.mass;
            pull += self.pull(cell);
            mass <= DISTANCE_ERROR * self.mass && pull <= DISTANCE_ERROR * self.spread
        };
        cells.take_while(is_negligible).count()
    }
}

/// How much of the mass of `cell` is in doubt. Without a bound, that is taken to be all of it.
fn doubt(cell: &MassCell) -> f64 {
    if cell.error.is_finite() { cell.error } else { cell.mass }
}

fn refined(integrator: &mut Integrator) -> Result<Vec<MassCell>, String> {
    let positive = (-SCALES..=SCALES).map(|power| 4f64.powi(power));
    let nodes: Vec<f64> = positive.clone().rev().map(|node| -node).chain([0.0]).chain(positive).collect();
    let first = nodes.windows(2).map(|ends| integrator.cell(Interval::new(ends[0], ends[1])));
    let mut cells: Vec<MassCell> = first.collect::<Result<_, _>>()?;
    for round in 0..MOST_ROUNDS {
        let shape = Bulk::of(&cells);
        let is_cut = |cell: &MassCell| {
            let is_blind = !cell.error.is_finite() && round < BLIND_CUTS;
            let is_unsure =
                doubt(cell) > MASS_ERROR * shape.mass + f64::MIN_POSITIVE.sqrt() * cell.span.width();
            let is_coarse = cell.mass * cell.span.width() > DISTANCE_ERROR * shape.spread;
            (is_blind || is_unsure || is_coarse)
                && cell.span.width() > 16.0 * f64::EPSILON * cell.span.abs().high
        };
        if cells.len() > MOST_CELLS || !cells.iter().any(is_cut) {
            break;
        }
        for cell in std::mem::take(&mut cells) {
            if is_cut(&cell) {
                for half in cell.span.split(cell.span.middle()) {
                    cells.push(integrator.cell(half)?);
                }
            } else {
                cells.push(cell);
            }
        }
    }
    Ok(cells)
}

/// The law of `density`, which reads one coordinate only. An error names the cause and the remedy.
pub fn law(density: &Field) -> Result<Cdf, String> {
    let cells = refined(&mut Integrator { machine: density.machine(), taylor: density.program().taylor() })?;
    let shape = Bulk::of(&cells);
    if shape.mass == 0.0 {
        return Err(
            "no mass was found; write a formula that is defined on the whole line, as with `max(…, 0)`"
                .into(),
        );
    }
    let (first, end) = (shape.negligible(cells.iter()), cells.len() - shape.negligible(cells.iter().rev()));
    let is_narrow = |kept: &&[MassCell]| {
        kept.first().zip(kept.last()).is_some_and(|(first, last)| {
            last.span.high - first.span.low <= WIDEST * shape.spread / shape.mass
        })
    };
    let is_inside = first > 0 && end < cells.len();
    let Some(kept) = cells.get(first..end).filter(is_narrow).filter(|_| is_inside) else {
        return Err(
            "it does not fall fast enough to have a mean; cut it off outside its support, as with `step`"
                .into(),
        );
    };
    if cells.iter().map(doubt).sum::<f64>() > MOST_DOUBT * shape.mass {
        return Err("it cannot be integrated, as it has a pole or oscillates too fast; smooth it".into());
    }
    let nodes = kept.iter().map(|cell| cell.span.low).chain([kept[kept.len() - 1].span.high]).collect();
    let mass: f64 = kept.iter().map(|cell| cell.mass).sum();
    Ok(Cdf::on_nodes(nodes, &kept.iter().map(|cell| cell.mass / mass).collect::<Vec<_>>()))
}
