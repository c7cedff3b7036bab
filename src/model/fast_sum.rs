//! The full interaction in d = 1 in O(N m + m²), from a Chebyshev expansion of K with m terms.
//!
//! The moments Σⱼ T_b(xʲ) times the matrix C are the Chebyshev coefficients of x ↦ Σⱼ K(x − xʲ).
//! Every call checks one particle against its direct sum.

use std::sync::Arc;

use fearless_simd::{f64x8, prelude::*};

use super::{
    Model,
    chebyshev::{Expansion, times_transpose},
    pair_sum::add_sum_over,
};
use crate::{
    formula::Machine,
    particles::View,
    simd::{LANES, add_lanes, vectorised},
};

/// The error allowed, relative to the largest of the N sums.
const TOLERANCE: f64 = 1e-10;
/// Vectors in flight, to hide the latency of the recurrences.
const VECTORS: usize = 8;
const GROUP: usize = VECTORS * LANES;

pub struct FastSum<'a> {
    model: &'a Model,
    kernel: Machine,
    moments: Vec<[f64; LANES]>,
}

impl<'a> FastSum<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self { model, kernel: model.interaction.machine(), moments: Vec::new() }
    }

    /// The expansion for the cloud `x`, and the cloud's centre.
    pub fn expansion(&self, x: View) -> Option<(Arc<Expansion>, f64)> {
        let (low, high) = vectorised!(_ => extent(x.column(0)));
        let expansion = self.model.expansions.covering(&self.model.interaction, (high - low) / 2.0)?;
        Some((expansion, (low + high) / 2.0))
    }

    /// Writes Σ over j ≠ i of K(xⁱ − xʲ). False if the check fails, and then `sums` is of no use.
    pub fn sum(&mut self, x: View, expansion: &Expansion, centre: f64, sums: &mut [f64]) -> bool {
        let (points, scale) = (x.column(0), expansion.half_width.recip());
        self.moments.clear();
        self.moments.resize(expansion.terms, [0.0; LANES]);
        let moments = &mut self.moments;
        vectorised!(simd => {
            for group in points.chunks(GROUP) {
                add_moments(simd, load(simd, group, centre, scale), group.len(), moments);
            }
        });
        let moments: Vec<f64> = self.moments.iter().map(|lanes| add_lanes(*lanes)).collect();
        let mut series = times_transpose(&expansion.coefficients, &moments, expansion.terms);
        series[0] -= expansion.at_origin;
        vectorised!(simd => {
            for (group, sums) in points.chunks(GROUP).zip(sums.chunks_mut(GROUP)) {
                let values = clenshaw(simd, load(simd, group, centre, scale), &series);
                sums.copy_from_slice(&values.as_flattened()[..group.len()]);
            }
        });

        // The bits of a position choose the particle: it varies, yet depends on the replica alone.
        let checked = (points[0].to_bits() >> 8) as usize % points.len();
        let mut direct = [-expansion.at_origin];
        add_sum_over(&mut self.kernel, |_| points[checked], x, &mut direct);
        let (low, high) = vectorised!(_ => extent(sums));
        (sums[checked] - direct[0]).abs() <= TOLERANCE * high.max(-low)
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

type Group<S> = [f64x8<S>; VECTORS];

/// The points mapped to [−1, 1], padded with zeros.
#[inline(always)]
fn load<S: Simd>(simd: S, points: &[f64], centre: f64, scale: f64) -> Group<S> {
    let mut padded = [centre; GROUP];
    padded[..points.len()].copy_from_slice(points);
    let mut group = [f64x8::splat(simd, 0.0); VECTORS];
    for (u, lanes) in group.iter_mut().zip(padded.as_chunks().0) {
        *u = (f64x8::load_array_ref(simd, lanes) - centre) * scale;
    }
    group
}

#[inline(always)]
fn add_moments<S: Simd>(simd: S, u: Group<S>, count: usize, moments: &mut [[f64; LANES]]) {
    // T₀ = 0 on the padding keeps its whole recurrence at zero.
    let (mut even, mut odd, mut twice) = (load(simd, &[1.0; GROUP][..count], 0.0, 1.0), u, u);
    for v in &mut twice {
        *v += *v;
    }
    for [even_sum, odd_sum] in moments.as_chunks_mut().0 {
        for (t, sum) in [(&even, even_sum), (&odd, odd_sum)] {
            let total = ((t[0] + t[1]) + (t[2] + t[3])) + ((t[4] + t[5]) + (t[6] + t[7]));
            *sum = (f64x8::load_array_ref(simd, sum) + total).to_array();
        }
        for k in 0..VECTORS {
            even[k] = twice[k].mul_sub(odd[k], even[k]);
            odd[k] = twice[k].mul_sub(even[k], odd[k]);
        }
    }
}

/// Σₐ series[a] Tₐ(u), for an even number of terms.
#[inline(always)]
fn clenshaw<S: Simd>(simd: S, u: Group<S>, series: &[f64]) -> [[f64; LANES]; VECTORS] {
    let (mut even, mut odd, mut twice) =
        ([f64x8::splat(simd, 0.0); VECTORS], [f64x8::splat(simd, 0.0); VECTORS], u);
    for v in &mut twice {
        *v += *v;
    }
    for [even_term, odd_term] in series.as_chunks().0.iter().rev() {
        for k in 0..VECTORS {
            odd[k] = twice[k].mul_sub(even[k], odd[k] - *odd_term);
            even[k] = twice[k].mul_sub(odd[k], even[k] - *even_term);
        }
    }
    let mut values = [[0.0; LANES]; VECTORS];
    for k in 0..VECTORS {
        values[k] = (even[k] - u[k] * odd[k]).to_array();
    }
    values
}
