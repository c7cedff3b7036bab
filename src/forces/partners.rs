//! A function of two particles, where each has one partner.

use fearless_simd::prelude::*;

use crate::{
    formula::Machine,
    model::Field,
    simd::{
        LANES,
        block::{BLOCK, Group, group, load, store_some},
        vectorised,
    },
    space::{Particles, View},
};

/// Input `c` of a function of pairs, in the order of `Input::of_pair`. The closures give a column of each particle, and
/// must be `#[inline(always)]`.
#[inline(always)]
pub(super) fn pair_input<S: Simd>(
    c: usize,
    dimension: usize,
    own: impl Fn(usize) -> Group<S>,
    other: impl Fn(usize) -> Group<S>,
) -> Group<S> {
    if c < dimension {
        let (own, other) = (own(c), other(c));
        group!(k => own[k] - other[k])
    } else if c < 2 * dimension {
        other(c - dimension)
    } else {
        own(c - 2 * dimension)
    }
}

/// An evaluator with room of its own.
pub struct Partners {
    kernel: Machine,
    /// K(−z)/K(z) for each component, if that is proved.
    signs: Option<Vec<f64>>,
    /// The coordinates of the difference that K reads, and whether each of its components is 0.
    read: Vec<usize>,
    is_zero: Vec<bool>,
    /// The differences within the pairs, or else the partner of each particle.
    gathered: Particles,
    values: Particles,
}

impl Partners {
    /// For a function of pairs.
    pub fn new(kernel: &Field) -> Self {
        let program = kernel.program();
        Self {
            kernel: kernel.machine(),
            signs: kernel.signs(),
            read: (0..kernel.dimension())
                .filter(|&c| program.is_code() || program.dependence().is_read[c])
                .collect(),
            is_zero: (0..program.outputs()).map(|c| program.constant(c) == Some(0.0)).collect(),
            gathered: Particles::zeros(0, kernel.dimension()),
            values: Particles::zeros(0, kernel.program().outputs()),
        }
    }

    /// Writes K for each particle of `x` and its partner.
    pub(super) fn sum(&mut self, x: &Particles, pairs: &[[u32; 2]], out: &mut Particles) {
        let dimension = self.gathered.dimension();
        let Some(signs) = &self.signs else {
            self.gathered.resize(x.count());
            for c in 0..dimension {
                swap(pairs, x.column(c), self.gathered.column_mut(c));
            }
            return evaluate(
                &mut self.kernel,
                dimension,
                x.all(),
                self.gathered.all(),
                &mut out.all_columns_mut(),
            );
        };
        self.gathered.resize(pairs.len());
        self.values.resize(pairs.len());
        // Two coordinates share the loads and the bounds checks of the indices.
        let (twos, last) = self.read.as_chunks();
        for &[c, d] in twos {
            let mut columns = self.gathered.all_columns_mut();
            let [z, w] = columns.get_disjoint_mut([c, d]).expect("the coordinates differ");
            let (x, y) = (x.column(c), x.column(d));
            differences_of_two(pairs, [x, y], [z, w]);
        }
        for &c in last {
            let x = x.column(c);
            each_pair(pairs, self.gathered.column_mut(c), |[i, j], z| *z = x[i] - x[j]);
        }
        self.kernel.evaluate(self.gathered.all(), &mut self.values.all_columns_mut());
        for (c, &sign) in signs.iter().enumerate() {
            let out = out.column_mut(c);
            if self.is_zero[c] {
                out.fill(0.0);
                continue;
            }
            each_pair(pairs, self.values.column_mut(c), |[i, j], value| {
                (out[i], out[j]) = (*value, sign * *value)
            });
        }
    }

    /// Writes K for each of `own` and the point of `others` with the same index.
    pub fn beside(&mut self, own: View, others: View, out: &mut [&mut [f64]]) {
        evaluate(&mut self.kernel, self.gathered.dimension(), own, others, out);
    }
}

fn evaluate(kernel: &mut Machine, dimension: usize, own: View, others: View, out: &mut [&mut [f64]]) {
    vectorised!(simd => {
        for start in (0..own.count()).step_by(BLOCK) {
            kernel.run(
                simd,
                own.count() - start,
                #[inline(always)]
                |c| {
                    pair_input(
                        c,
                        dimension,
                        #[inline(always)]
                        |c| load(simd, own.block(c, start)),
                        #[inline(always)]
                        |c| load(simd, others.block(c, start)),
                    )
                },
                #[inline(always)]
                |c, values| store_some(values, &mut out[c][start..own.count()]),
            );
        }
    });
}

fn differences_of_two(pairs: &[[u32; 2]], [x, y]: [&[f64]; 2], [of_x, of_y]: [&mut [f64]; 2]) {
    let y = &y[..x.len()];
    for (&[i, j], (of_x, of_y)) in pairs.iter().zip(of_x.iter_mut().zip(of_y)) {
        let (i, j) = (i as usize, j as usize);
        (*of_x, *of_y) = (x[i] - x[j], y[i] - y[j]);
    }
}

/// Writes for each particle the value of its partner.
pub(super) fn swap(pairs: &[[u32; 2]], values: &[f64], out: &mut [f64]) {
    let out = &mut out[..values.len()];
    for &[i, j] in pairs {
        (out[i as usize], out[j as usize]) = (values[j as usize], values[i as usize]);
    }
}

/// Runs of a fixed length are unrolled, which the bounds checks would otherwise prevent.
#[inline(always)]
pub(super) fn each_pair(pairs: &[[u32; 2]], values: &mut [f64], mut visit: impl FnMut([usize; 2], &mut f64)) {
    let (pairs, other_pairs) = pairs.as_chunks::<LANES>();
    let (values, other_values) = values.as_chunks_mut::<LANES>();
    for (pairs, values) in pairs.iter().zip(values) {
        pairs.iter().zip(values).for_each(|(&[i, j], value)| visit([i as usize, j as usize], value));
    }
    other_pairs.iter().zip(other_values).for_each(|(&[i, j], value)| visit([i as usize, j as usize], value));
}
