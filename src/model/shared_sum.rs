//! Direct sums so large that the threads share them. They are cut into blocks and added up in an order that depends on
//! the sizes alone, so no bit depends on the number of threads.

use rayon::prelude::*;

use super::pair_sum::PairSum;
use crate::{
    batch::Tiling,
    particles::{Particles, View},
    simd::update,
};

/// Batches of this size or more are shared.
pub const LEAST_SHARED: usize = 4096;
/// The particles in a block.
const SIDE: usize = 1024;
/// The pairs of blocks whose sums are held at once.
const WAVE: usize = 512;

/// Writes the sums over all pairs of `x`.
pub fn within(pairs: &PairSum, x: View, out: &mut [&mut [f64]]) {
    let block = |k: usize| x.part(k * SIDE..x.count().min((k + 1) * SIDE));
    let may_compile = pairs.is_compiled_for(x);
    let sum = |own: &mut PairSum, &(later, earlier): &(usize, usize)| {
        let (targets, sources) = (block(later), block(earlier));
        let [mut on_targets, mut on_sources] =
            [targets, sources].map(|points| Particles::zeros(points.count(), x.dimension()));
        if later == earlier {
            own.tiles(targets, 0, Tiling::single(targets.count()), &mut on_targets.all_columns_mut());
        } else {
            own.between(
                targets,
                sources,
                may_compile,
                &mut on_targets.all_columns_mut(),
                &mut on_sources.all_columns_mut(),
            );
        }
        [(later, on_targets), (earlier, on_sources)]
    };
    out.iter_mut().for_each(|column| column.fill(0.0));
    let blocks = x.count().div_ceil(SIDE);
    let meetings: Vec<_> =
        (0..blocks).flat_map(|later| (0..=later).map(move |earlier| (later, earlier))).collect();
    for wave in meetings.chunks(WAVE) {
        let sums: Vec<_> = wave.par_iter().with_max_len(1).map_init(|| pairs.clone(), sum).collect();
        for (k, sums) in sums.iter().flatten() {
            for (c, column) in out.iter_mut().enumerate() {
                update(&mut column[k * SIDE..], sums.column(c), |before, sum| before + sum);
            }
        }
    }
}
