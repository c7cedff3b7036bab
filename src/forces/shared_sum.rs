//! Direct sums so large that the threads share them. They are cut into blocks and added up in an order that depends on
//! the sizes alone, so no bit depends on the number of threads.

use super::pair_sum::PairSum;
use crate::{
    batch::Tiling,
    formula::WIDTH,
    simd::update,
    space::{Particles, View, pieces},
    threads::parallel,
};

/// Batches of this size or more are shared.
pub const LEAST_SHARED: usize = 4096;
/// The particles in a block.
const SIDE: usize = 1024;
/// The targets that one thread takes at a time, where the sources are other particles.
const TARGETS: usize = 64;
/// The pairs of blocks whose sums are held at once.
const WAVE: usize = 512;

/// As [`PairSum::tiles`], but large batches are shared.
pub fn tiles(pairs: &mut PairSum, x: View, first: usize, tiling: Tiling, out: &mut [&mut [f64]]) {
    if tiling.size < LEAST_SHARED {
        return pairs.tiles(x, first, tiling, out);
    }
    let batches = pieces(out.iter_mut().map(|column| &mut **column), tiling.size);
    for (k, mut batch) in batches.into_iter().enumerate() {
        let start = first + k * tiling.size;
        within(pairs, x.part(start..start + tiling.size), &mut batch);
    }
}

/// Writes the sums over all pairs of `x`.
fn within(pairs: &PairSum, x: View, out: &mut [&mut [f64]]) {
    let block = |k: usize| x.part(k * SIDE..x.count().min((k + 1) * SIDE));
    let fits_lanes = pairs.fits_lanes(&[x]);
    let outputs = out.len();
    let sum = |_, &(later, earlier): &(usize, usize)| {
        let mut own = pairs.clone();
        let (targets, sources) = (block(later), block(earlier));
        let [mut on_targets, mut on_sources] =
            [targets, sources].map(|points| Particles::zeros(points.count(), outputs));
        if later == earlier {
            own.tiles(targets, 0, Tiling::single(targets.count()), &mut on_targets.all_columns_mut());
        } else {
            own.between(
                targets,
                sources,
                fits_lanes,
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
        for (k, sums) in parallel::map(wave, sum).iter().flatten() {
            for (c, column) in out.iter_mut().enumerate() {
                update(&mut column[k * SIDE..], sums.column(c), |before, sum| before + sum);
            }
        }
    }
}

/// Writes the sum over all `sources` for each of `targets`.
pub fn from_sources(pairs: &PairSum, targets: View, sources: View, out: &mut [&mut [f64]]) {
    let fits_lanes = targets.count() > 0 && pairs.fits_lanes(&[targets, sources]);
    // Sums in lanes take whole vectors of sources.
    let whole = sources.count() - sources.count() % WIDTH;
    let parts = pieces(out.iter_mut().map(|column| &mut **column), TARGETS);
    parallel::for_each(parts, |k, mut out| {
        out.iter_mut().for_each(|column| column.fill(0.0));
        let targets = targets.part(k * TARGETS..k * TARGETS + out[0].len());
        let mut pairs = pairs.clone();
        for part in [0..whole, whole..sources.count()].into_iter().filter(|part| !part.is_empty()) {
            pairs.between(targets, sources.part(part), fits_lanes, &mut out, &mut []);
        }
    });
}
