//! The sums in batches of two, where each particle has one partner. Only the differences are brought together.

use super::Field;
use crate::{formula::Machine, particles::Particles, simd::LANES};

pub struct Partners {
    kernel: Machine,
    /// K(−z)/K(z) for each component, if that is proved.
    signs: Option<Vec<f64>>,
    differences: Particles,
    values: Particles,
}

impl Partners {
    pub fn new(kernel: &Field) -> Self {
        let signs = kernel.program().signs();
        Self {
            kernel: kernel.machine(),
            signs,
            differences: Particles::default(),
            values: Particles::default(),
        }
    }

    /// Writes K(xⁱ − xʲ) for each particle i and its partner j.
    pub fn sum(&mut self, x: &Particles, pairs: &[[u32; 2]], out: &mut Particles) {
        if self.values.count() != pairs.len() {
            [self.differences, self.values] = [(); 2].map(|()| Particles::zeros(pairs.len(), x.dimension()));
        }
        for c in 0..x.dimension() {
            let x = x.column(c);
            each_pair(pairs, self.differences.column_mut(c), |[i, j], z| *z = x[i] - x[j]);
        }
        self.kernel.evaluate(self.differences.all(), &mut self.values.all_columns_mut());
        for c in 0..x.dimension() {
            let (out, sign) = (out.column_mut(c), self.signs.as_ref().map_or(0.0, |signs| signs[c]));
            each_pair(pairs, self.values.column_mut(c), |[i, j], value| {
                (out[i], out[j]) = (*value, sign * *value)
            });
        }
        if self.signs.is_none() {
            (0..x.dimension()).for_each(|c| self.differences.column_mut(c).iter_mut().for_each(|z| *z = -*z));
            self.kernel.evaluate(self.differences.all(), &mut self.values.all_columns_mut());
            for c in 0..x.dimension() {
                let out = out.column_mut(c);
                each_pair(pairs, self.values.column_mut(c), |[_, j], value| out[j] = *value);
            }
        }
    }
}

/// Runs of a fixed length are unrolled, which the bounds checks would otherwise prevent.
#[inline(always)]
fn each_pair(pairs: &[[u32; 2]], values: &mut [f64], mut visit: impl FnMut([usize; 2], &mut f64)) {
    let ((pairs, other_pairs), (values, other_values)) =
        (pairs.as_chunks::<LANES>(), values.as_chunks_mut::<LANES>());
    for (pairs, values) in pairs.iter().zip(values) {
        pairs.iter().zip(values).for_each(|(&[i, j], value)| visit([i as usize, j as usize], value));
    }
    other_pairs.iter().zip(other_values).for_each(|(&[i, j], value)| visit([i as usize, j as usize], value));
}
