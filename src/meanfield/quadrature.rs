//! Integrals of a force over the cells of a grid, which see features narrower than a cell.
//!
//! Cells are cut into pieces until interval arithmetic bounds the error of Gauss's rule on them. Code has no such
//! bound, and is cut a fixed number of times.

use crate::{
    formula::{Taylor, interval::Interval},
    model::Field,
};

/// The error allowed in all, as a share of ∫ |f|.
const TOLERANCE: f64 = 1e-7;
/// A force whose error is still above this share is not resolved.
const UNRESOLVED: f64 = 1e-3;
/// A piece at a singularity is cut this often. Cuts are symmetric about z = 0, which gives the principal value.
const MOST_CUTS: usize = 36;
const MOST_PIECES: usize = 1 << 17;
const CUTS_OF_CODE: usize = 3;
/// Gauss's three points on [−1, 1], with their weights.
const GAUSS: [(f64, f64); 3] =
    [(-0.774_596_669_241_483_4, 5.0 / 9.0), (0.0, 8.0 / 9.0), (0.774_596_669_241_483_4, 5.0 / 9.0)];

/// Cells of equal width, counted from their middle so that they are symmetric about it to the last bit.
#[derive(Clone, Copy)]
pub struct EvenCells {
    pub middle: f64,
    pub spacing: f64,
    pub cells: usize,
}

impl EvenCells {
    fn face(self, k: usize) -> f64 {
        self.middle + (k as f64 - self.cells as f64 / 2.0) * self.spacing
    }
}

/// What one cell holds of a function f. The place s runs from 0 to 1 across the cell.
#[derive(Clone, Copy, Default)]
pub struct Moments {
    /// The mean of f.
    pub mean: f64,
    /// The mean of s f.
    pub first: f64,
    /// The greatest |∫ (f − mean) ds| from the start of the cell.
    pub excursion: f64,
}

/// The moments of each cell.
pub struct Integrals {
    pub cells: Vec<Moments>,
    /// Whether their error is known to be small, or the function is code.
    pub is_resolved: bool,
    /// A point at which the function is not finite. The moments of its cell are not finite either.
    pub undefined_at: Option<f64>,
}

struct Piece {
    cell: usize,
    span: Interval,
    /// A bound on the error of its integral.
    error: f64,
    /// Each Gauss point, and f there times its weight.
    terms: [(f64, f64); 3],
}

fn error_bound(taylor: &mut Taylor, span: Interval) -> f64 {
    // The rule is exact for a cubic, also with the weight s.
    2.0 * span.width() * taylor.distance_from_cubic(span)
}

pub fn integrate(field: &Field, grid: EvenCells) -> Integrals {
    let (mut machine, mut taylor) = (field.machine(), field.program().taylor());
    let is_code = taylor.is_none();
    let mut piece = |cell: usize, span: Interval| {
        let points = GAUSS.map(|(node, _)| span.middle() + node * span.width() / 2.0);
        let values = &machine.on_block(3, |_| points)[0].0;
        let terms = [0, 1, 2].map(|k| (points[k], values[k] * GAUSS[k].1 * span.width() / 2.0));
        // No cut helps where the function has no value at all.
        let error = match &mut taylor {
            _ if terms.iter().all(|term| !term.1.is_finite()) => 0.0,
            Some(taylor) => error_bound(taylor, span),
            None => f64::INFINITY,
        };
        Piece { cell, span, terms, error }
    };
    let mut pieces: Vec<Piece> =
        (0..grid.cells).map(|k| piece(k, Interval::new(grid.face(k), grid.face(k + 1)))).collect();
    for _ in 0..if is_code { CUTS_OF_CODE } else { MOST_CUTS } {
        let allowed =
            TOLERANCE * total_size(&pieces) / pieces.len() as f64 + f64::MIN_POSITIVE.sqrt() * grid.spacing;
        let is_cut = |piece: &Piece| {
            piece.error > allowed && piece.span.width() > 1e3 * f64::EPSILON * piece.span.abs().high
        };
        if pieces.len() > MOST_PIECES || !pieces.iter().any(is_cut) {
            break;
        }
        for whole in std::mem::take(&mut pieces) {
            if is_cut(&whole) {
                pieces.extend(whole.span.split(whole.span.middle()).map(|half| piece(whole.cell, half)));
            } else {
                pieces.push(whole);
            }
        }
    }
    let undefined_at =
        pieces.iter().flat_map(|piece| piece.terms).find(|term| !term.1.is_finite()).map(|term| term.0);
    // What lies next to a singularity cannot be bounded. The run at half resolution shows whether it matters.
    let error: f64 =
        pieces.iter().filter(|piece| piece.span.width() > 1e-6 * grid.spacing).map(|piece| piece.error).sum();
    let is_resolved = is_code || error <= UNRESOLVED * total_size(&pieces) + f64::MIN_POSITIVE.sqrt();
    let cells = pieces.chunk_by(|a, b| a.cell == b.cell).map(|pieces| moments(pieces, grid)).collect();
    Integrals { cells, is_resolved, undefined_at }
}

fn total_size(pieces: &[Piece]) -> f64 {
    pieces.iter().flat_map(|piece| piece.terms).map(|term| term.1.abs()).filter(|size| size.is_finite()).sum()
}

fn moments(pieces: &[Piece], grid: EvenCells) -> Moments {
    let place = |x: f64| (x - pieces[0].span.low) / grid.spacing;
    let terms = || pieces.iter().flat_map(|piece| piece.terms);
    let mean = terms().map(|(_, term)| term).sum::<f64>() / grid.spacing;
    let first = terms().map(|(x, term)| place(x) * term).sum::<f64>() / grid.spacing;
    let (mut integral, mut excursion) = (0.0, 0f64);
    for piece in pieces {
        integral += piece.terms.iter().map(|(_, term)| term).sum::<f64>() / grid.spacing;
        excursion = excursion.max((integral - mean * place(piece.span.high)).abs());
    }
    Moments { mean, first, excursion }
}
