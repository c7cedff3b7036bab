//! The full interaction in d = 1 in O(N m + m²), from a Chebyshev expansion of K with m terms.
//!
//! The moments Σⱼ T_b(xʲ) times the matrix C are the Chebyshev coefficients of x ↦ Σⱼ K(x − xʲ).
//! Every call holds the bound on the expansion against the sums found, and checks one particle against its direct
//! sum, which also sees round-off.

use std::sync::Arc;

use super::{
    Model,
    chebyshev::{Expansion, times_transpose},
    pair_sum::PairSum,
    recurrence::Window,
};
use crate::{
    particles::View,
    simd::{LANES, add_lanes, vectorised},
};

/// The error allowed, relative to the largest of the N sums.
const TOLERANCE: f64 = 1e-10;

pub struct FastSum<'a> {
    model: &'a Model,
    moments: Vec<[f64; LANES]>,
}

impl<'a> FastSum<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, moments: Vec::new() }
    }

    /// The expansion for the cloud `x`, and the cloud's centre.
    pub fn expansion(&self, x: View) -> Option<(Arc<Expansion>, f64)> {
        let (low, high) = vectorised!(_ => extent(x.column(0)));
        let expansion = self.model.expansions.covering(&self.model.interaction, (high - low) / 2.0)?;
        expansion.error.is_finite().then_some((expansion, (low + high) / 2.0))
    }

    /// Writes Σ over j ≠ i of K(xⁱ − xʲ). False if the check fails, and then `sums` is of no use.
    pub fn sum(
        &mut self,
        x: View,
        expansion: &Expansion,
        centre: f64,
        pairs: &mut PairSum,
        sums: &mut [f64],
    ) -> bool {
        let (points, window) = (x.column(0), Window { centre, scale: expansion.half_width.recip() });
        self.moments.clear();
        self.moments.resize(expansion.terms, [0.0; LANES]);
        vectorised!(simd => window.add_moments(simd, points, &mut self.moments));
        let moments: Vec<f64> = self.moments.iter().map(|lanes| add_lanes(*lanes)).collect();
        let mut series = times_transpose(&expansion.coefficients, &moments, expansion.terms);
        series[0] -= expansion.at_origin;
        vectorised!(simd => window.evaluate(simd, points, &series, sums));

        // The bits of a position choose the particle: it varies, yet depends on the replica alone.
        let checked = (points[0].to_bits() >> 8) as usize % points.len();
        let direct = pairs.over(x.part(checked..checked + 1), x).sum::<f64>() - expansion.at_origin;
        let (low, high) = vectorised!(_ => extent(sums));
        let allowed = TOLERANCE * high.max(-low);
        points.len() as f64 * expansion.error <= allowed && (sums[checked] - direct).abs() <= allowed
    }
}

#[inline(always)]
fn extent(values: &[f64]) -> (f64, f64) {
    let (mut low, mut high) = ([values[0]; LANES], [values[0]; LANES]);
    let (vectors, rest) = values.as_chunks::<LANES>();
    for vector in vectors {
        for lane in 0..LANES {
            low[lane] = if vector[lane] < low[lane] { vector[lane] } else { low[lane] };
            high[lane] = if vector[lane] > high[lane] { vector[lane] } else { high[lane] };
        }
    }
    crate::stats::extent(low.iter().chain(&high).chain(rest).copied())
}
