//! Low-rank expansions K(h (u − v)) ≈ Σ C[a][b] Tₐ(u) T_b(v) for u, v in [−1, 1], in d = 1.
//!
//! K depends on differences only, so one expansion serves every cloud of half-width up to h. Its nodes could miss
//! a narrow feature of K, so its error is bounded from the derivatives of K over the whole interval.

use std::{f64::consts::PI, sync::Arc};

use super::Field;
use crate::{
    formula::Taylor,
    interval::Interval,
    memo::Memo,
    simd::{LANES, sum_of, vectorised},
};

/// The numbers of interpolation nodes that are tried.
const NODES: [usize; 6] = [16, 48, 128, 256, 512, 768];
/// Coefficients below this fraction of max |K| are dropped.
const NEGLIGIBLE: f64 = 1e-14;
/// Half-widths are rounded up to one of this many values per doubling.
const RUNGS: f64 = 3.0;
/// The highest derivative of K that the bound on the interpolation uses.
const SMOOTHNESS: usize = 32;
/// More nodes are tried while that bound is above this fraction of max |K|.
const INTERPOLATION_ERROR: f64 = 1e-12;

pub struct Expansion {
    pub half_width: f64,
    pub terms: usize,
    /// C, row by row.
    pub coefficients: Vec<f64>,
    pub at_origin: f64,
    /// A bound on its distance from K, round-off aside; infinite if none was found. For code, only what the nodes show.
    pub error: f64,
}

/// The expansions of one kernel, each computed when first needed.
#[derive(Default)]
pub struct Expansions(Memo<i32, Option<Arc<Expansion>>>);

impl Expansions {
    /// An expansion at least `half_width` wide, unless the nodes show K to be too rough on that scale.
    pub fn covering(&self, kernel: &Field, half_width: f64) -> Option<Arc<Expansion>> {
        let rung = (half_width.clamp(1e-100, 1e100).log2() * RUNGS + 1e-9).ceil();
        self.0.get(rung as i32, || Expansion::new(kernel, (rung / RUNGS).exp2()).map(Arc::new))
    }
}

impl Expansion {
    fn new(kernel: &Field, half_width: f64) -> Option<Self> {
        let mut machine = kernel.machine();
        let at_origin = machine.tabulate(&[0.0])[0];
        if !at_origin.is_finite() {
            return None;
        }
        let (mut taylor, mut unbounded) = (kernel.program().taylor(), None);
        for m in NODES {
            let nodes: Vec<f64> =
                (0..m).map(|j| half_width * (PI * (j as f64 + 0.5) / m as f64).cos()).collect();
            let transform = cosine_transform(m);
            let mut row = |x: f64| machine.tabulate(&nodes.iter().map(|y| x - y).collect::<Vec<_>>());
            // The middle row converges most slowly, and is a cheap way to rule this size out.
            let middle = row(nodes[m / 2]);
            if terms_needed(&times_transpose(&transform, &middle, m), m, 30.0 * largest(&middle)).is_none() {
                continue;
            }
            let values: Vec<f64> = nodes.iter().flat_map(|&x| row(x)).collect();
            let interpolation =
                taylor.as_mut().map_or(0.0, |taylor| interpolation_error(taylor, half_width, m));
            let is_bounded = interpolation <= INTERPOLATION_ERROR * largest(&values);
            if !is_bounded && unbounded.is_some() {
                continue;
            }
            let full = times_transpose(&transform, &times_transpose(&transform, &values, m), m);
            let Some(terms) = terms_needed(&full, m, largest(&values)) else { continue };
            let coefficients = full.chunks(m).take(terms).flat_map(|row| &row[..terms]).copied().collect();
            let dropped: f64 =
                (0..m * m).filter(|k| (k / m).max(k % m) >= terms).map(|k| full[k].abs()).sum();
            let expansion =
                Self { half_width, terms, coefficients, at_origin, error: interpolation + dropped };
            if is_bounded {
                return Some(expansion);
            }
            unbounded = Some(Self { error: f64::INFINITY, ..expansion });
        }
        unbounded
    }
}

/// A bound on the error of interpolating K(h (u − v)) at m × m nodes.
///
/// If the n-th derivative of f has variation V on [−1, 1], its Chebyshev coefficients beyond degree M add up to
/// at most 2V / (π n (M − n)ⁿ), and interpolation errs by twice that. The second variable adds a Lebesgue constant.
fn interpolation_error(taylor: &mut Taylor, half_width: f64, m: usize) -> f64 {
    let (pieces, highest) = (2 * m, SMOOTHNESS.min(m - 2));
    let end = |piece: usize| half_width * (4.0 * piece as f64 / pieces as f64 - 2.0);
    let mut integrals = vec![0.0; highest + 2];
    for piece in 0..pieces {
        taylor.expand(highest + 1, |_| Interval::new(end(piece), end(piece + 1)), |_| half_width.into());
        for (k, integral) in integrals.iter_mut().enumerate() {
            *integral += Interval::norm(taylor.outputs(k)).high * 4.0 / pieces as f64;
        }
    }
    let with_derivative = |n: usize| {
        let variation = integrals[n + 1] * (1..=n + 1).map(|k| k as f64).product::<f64>();
        4.0 * variation / (PI * n as f64 * ((m - 1 - n) as f64).powi(n as i32))
    };
    let lebesgue = 1.0 + 2.0 / PI * (m as f64).ln();
    (1.0 + lebesgue) * (1..=highest).map(with_derivative).fold(f64::INFINITY, f64::min)
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, v| v.abs().max(most))
}

/// The size of the leading square of coefficients that matter, if well inside the `m` computed.
fn terms_needed(coefficients: &[f64], m: usize, scale: f64) -> Option<usize> {
    let matters = |c: f64| !c.is_finite() || c.abs() > NEGLIGIBLE * scale;
    let degrees =
        coefficients.iter().enumerate().filter(|(_, c)| matters(**c)).map(|(k, _)| (k / m).max(k % m));
    Some((degrees.max().unwrap_or(0) + 1).next_multiple_of(LANES / 2)).filter(|&terms| terms + m / 8 <= m)
}

/// The matrix from values at `m` Chebyshev nodes to Chebyshev coefficients.
fn cosine_transform(m: usize) -> Vec<f64> {
    let entry = |a: usize, j: usize| (PI * (a * (2 * j + 1) % (4 * m)) as f64 / (2 * m) as f64).cos();
    (0..m * m).map(|k| entry(k / m, k % m) * if k < m { 1.0 } else { 2.0 } / m as f64).collect()
}

/// A Bᵀ for matrices whose rows have `length` entries.
pub fn times_transpose(a: &[f64], b: &[f64], length: usize) -> Vec<f64> {
    let mut product = Vec::with_capacity(a.len() / length * (b.len() / length));
    vectorised!(_ => {
        for a in a.chunks(length) {
            for b in b.chunks(length) {
                product.push(sum_of(a, b, |a, b| a * b));
            }
        }
    });
    product
}
