//! The Chebyshev recurrence over many points: the moments of a cloud, and the values of a series.
//!
//! Each runs on as many vectors at once as the registers hold. No result depends on how many that is.

#![expect(
    clippy::needless_range_loop,
    reason = "plain loops over a fixed count keep the vectors in registers"
)]

use std::array::from_fn;

use fearless_simd::{f64x8, prelude::*};

use crate::simd::{LANES, has_wide_registers};

/// The map from a cloud to [−1, 1].
#[derive(Clone, Copy)]
pub struct Window {
    pub centre: f64,
    pub scale: f64,
}

impl Window {
    /// The points mapped to [−1, 1], padded with zeros.
    #[inline(always)]
    fn load<S: Simd, const COUNT: usize>(self, simd: S, points: &[f64]) -> [f64x8<S>; COUNT] {
        let mut padded = [[self.centre; LANES]; COUNT];
        if points.len() == COUNT * LANES {
            padded.as_flattened_mut().copy_from_slice(&points[..COUNT * LANES]);
        } else {
            padded.as_flattened_mut()[..points.len()].copy_from_slice(points);
        }
        let mut mapped = [f64x8::splat(simd, 0.0); COUNT];
        for k in 0..COUNT {
            mapped[k] = (f64x8::load_array_ref(simd, &padded[k]) - self.centre) * self.scale;
        }
        mapped
    }

    /// Adds Tₐ of every point to a lane of `moments[a]`, one vector after another. Their number is even.
    #[inline(always)]
    pub fn add_moments<S: Simd>(self, simd: S, points: &[f64], moments: &mut [[f64; LANES]]) {
        if const { has_wide_registers::<S>() } {
            self.add_moments_by::<S, 8>(simd, points, moments)
        } else {
            self.add_moments_by::<S, 2>(simd, points, moments)
        }
    }

    #[inline(always)]
    fn add_moments_by<S: Simd, const COUNT: usize>(
        self,
        simd: S,
        points: &[f64],
        moments: &mut [[f64; LANES]],
    ) {
        for points in points.chunks(COUNT * LANES) {
            let mut odd = self.load::<S, COUNT>(simd, points);
            let (mut even, mut twice) = ([f64x8::splat(simd, 1.0); COUNT], odd);
            for k in 0..COUNT {
                twice[k] = odd[k] + odd[k];
                if points.len() < (k + 1) * LANES {
                    // T₀ = 0 on the padding keeps its whole recurrence at zero.
                    let ones = from_fn(|lane| f64::from(k * LANES + lane < points.len()));
                    even[k] = f64x8::load_array_ref(simd, &ones);
                }
            }
            for [even_sum, odd_sum] in moments.as_chunks_mut().0 {
                let mut sum = f64x8::load_array_ref(simd, even_sum);
                for k in 0..COUNT {
                    sum += even[k];
                    even[k] = twice[k].mul_sub(odd[k], even[k]);
                }
                sum.store_array(even_sum);
                let mut sum = f64x8::load_array_ref(simd, odd_sum);
                for k in 0..COUNT {
                    sum += odd[k];
                    odd[k] = twice[k].mul_sub(even[k], odd[k]);
                }
                sum.store_array(odd_sum);
            }
        }
    }

    /// Writes Σₐ series[a] Tₐ at every point, by Clenshaw's method, for an even number of terms.
    #[inline(always)]
    pub fn evaluate<S: Simd>(self, simd: S, points: &[f64], series: &[f64], out: &mut [f64]) {
        if const { has_wide_registers::<S>() } {
            self.evaluate_by::<S, 8>(simd, points, series, out)
        } else {
            self.evaluate_by::<S, 3>(simd, points, series, out)
        }
    }

    #[inline(always)]
    fn evaluate_by<S: Simd, const COUNT: usize>(
        self,
        simd: S,
        points: &[f64],
        series: &[f64],
        out: &mut [f64],
    ) {
        for (points, out) in points.chunks(COUNT * LANES).zip(out.chunks_mut(COUNT * LANES)) {
            let mut twice = self.load::<S, COUNT>(simd, points);
            for k in 0..COUNT {
                twice[k] = twice[k] + twice[k];
            }
            let [mut even, mut odd] = [[f64x8::splat(simd, 0.0); COUNT]; 2];
            for [even_term, odd_term] in series.as_chunks().0.iter().rev() {
                for k in 0..COUNT {
                    odd[k] = twice[k].mul_sub(even[k], odd[k] - *odd_term);
                }
                for k in 0..COUNT {
                    even[k] = twice[k].mul_sub(odd[k], even[k] - *even_term);
                }
            }
            let mut values = [[0.0; LANES]; COUNT];
            for k in 0..COUNT {
                (even[k] - twice[k] * 0.5 * odd[k]).store_array(&mut values[k]);
            }
            match out.get_mut(..COUNT * LANES) {
                Some(out) => out.copy_from_slice(values.as_flattened()),
                None => out.copy_from_slice(&values.as_flattened()[..out.len()]),
            }
        }
    }
}
