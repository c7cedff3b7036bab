//! The full interaction in d = 1 in O(N m + m²), from a Chebyshev expansion of K with m terms.
//!
//! The moments Σⱼ T_b(xʲ) times the matrix C are the Chebyshev coefficients of x ↦ Σⱼ K(x − xʲ).
//! Every call holds the bound on the expansion against the sums found, and checks one particle against its direct
//! sum, which also sees round-off.

use std::sync::Arc;

use fearless_simd::{f64x8, prelude::*};

use super::{
    Model,
    chebyshev::{Expansion, times_transpose},
    pair_sum::PairSum,
};
use crate::{
    particles::View,
    simd::{
        LANES, add_lanes,
        block::{BLOCK, Group, add_vectors, first_lanes, group, load_some, store_some},
        vectorised,
    },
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
        let (points, scale) = (x.column(0), expansion.half_width.recip());
        self.moments.clear();
        self.moments.resize(expansion.terms, [0.0; LANES]);
        let moments = &mut self.moments;
        vectorised!(simd => {
            for block in points.chunks(BLOCK) {
                add_moments(simd, mapped(simd, block, centre, scale), block.len(), moments);
            }
        });
        let moments: Vec<f64> = self.moments.iter().map(|lanes| add_lanes(*lanes)).collect();
        let mut series = times_transpose(&expansion.coefficients, &moments, expansion.terms);
        series[0] -= expansion.at_origin;
        vectorised!(simd => {
            for (block, sums) in points.chunks(BLOCK).zip(sums.chunks_mut(BLOCK)) {
                store_some(clenshaw(simd, mapped(simd, block, centre, scale), &series), sums);
            }
        });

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

/// The points mapped to [−1, 1], padded with zeros.
#[inline(always)]
fn mapped<S: Simd>(simd: S, points: &[f64], centre: f64, scale: f64) -> Group<S> {
    let x = load_some(simd, points, centre);
    group!(k => (x[k] - centre) * scale)
}

#[inline(always)]
fn add_moments<S: Simd>(simd: S, u: Group<S>, count: usize, moments: &mut [[f64; LANES]]) {
    // T₀ = 0 on the padding keeps its whole recurrence at zero.
    let (mut even, mut odd) = (first_lanes(simd, group!(_ => f64x8::splat(simd, 1.0)), count), u);
    let twice = group!(k => u[k] + u[k]);
    for [even_sum, odd_sum] in moments.as_chunks_mut().0 {
        (f64x8::load_array_ref(simd, even_sum) + add_vectors(even)).store_array(even_sum);
        (f64x8::load_array_ref(simd, odd_sum) + add_vectors(odd)).store_array(odd_sum);
        even = group!(k => twice[k].mul_sub(odd[k], even[k]));
        odd = group!(k => twice[k].mul_sub(even[k], odd[k]));
    }
}

/// Σₐ series[a] Tₐ(u), for an even number of terms.
#[inline(always)]
fn clenshaw<S: Simd>(simd: S, u: Group<S>, series: &[f64]) -> Group<S> {
    let [mut even, mut odd] = [group!(_ => f64x8::splat(simd, 0.0)); 2];
    let twice = group!(k => u[k] + u[k]);
    for [even_term, odd_term] in series.as_chunks().0.iter().rev() {
        odd = group!(k => twice[k].mul_sub(even[k], odd[k] - *odd_term));
        even = group!(k => twice[k].mul_sub(odd[k], even[k] - *even_term));
    }
    group!(k => even[k] - twice[k] * 0.5 * odd[k])
}
