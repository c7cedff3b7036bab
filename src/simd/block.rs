//! Blocks of points, and their way into and out of vector registers.

use fearless_simd::{f64x8, mask64x8, prelude::*};

use super::LANES;

/// Points in a block: four vectors, which fit in the registers of AVX2 with room to work.
pub const BLOCK: usize = 4 * LANES;

/// A block held in vector registers.
pub type Group<S> = [f64x8<S>; BLOCK / LANES];

/// A group from an expression in the index of a vector. It is spelt out, not a loop or a closure, so that
/// the group stays in registers.
macro_rules! group {
    ($k:pat => $value:expr) => {
        $crate::simd::block::group!(@ $k => $value; 0 1 2 3)
    };
    (@ $k:pat => $value:expr; $($index:literal)*) => {
        [$({
            let $k = $index as usize;
            $value
        }),*]
    };
}
pub(crate) use group;

/// A block from memory.
#[inline(always)]
pub fn load<S: Simd>(simd: S, block: &[f64; BLOCK]) -> Group<S> {
    group!(k => f64x8::load_array_ref(simd, &block.as_chunks().0[k]))
}

/// A block to memory.
#[inline(always)]
pub fn store<S: Simd>(values: Group<S>, block: &mut [f64; BLOCK]) {
    _ = group!(k => values[k].store_array(&mut block.as_chunks_mut().0[k]));
}

/// The start of `values` as a block, with `padding` where they are too few.
#[inline(always)]
pub fn load_some<S: Simd>(simd: S, values: &[f64], padding: f64) -> Group<S> {
    match values.first_chunk() {
        Some(block) => load(simd, block),
        None => load(simd, &padded(values, padding)),
    }
}

#[inline(always)]
fn padded(values: &[f64], padding: f64) -> [f64; BLOCK] {
    std::array::from_fn(|i| values.get(i).copied().unwrap_or(padding))
}

/// As much of a block as the start of `out` has room for.
#[inline(always)]
pub fn store_some<S: Simd>(values: Group<S>, out: &mut [f64]) {
    if let Some(block) = out.first_chunk_mut() {
        return store(values, block);
    }
    let mut block = [0.0; BLOCK];
    store(values, &mut block);
    out.copy_from_slice(&block[..out.len()]);
}

/// `values` with zeros from lane `count` on, whatever was there.
#[inline(always)]
pub fn first_lanes<S: Simd>(simd: S, values: Group<S>, count: usize) -> Group<S> {
    if count >= BLOCK {
        return values;
    }
    // One bit for each lane of the block.
    let kept = (1u64 << count) - 1;
    let zeros = f64x8::splat(simd, 0.0);
    group!(k => {
        let kept_here = (kept >> (k * LANES)) & 0xff;
        mask64x8::from_bitmask(simd, kept_here).select(values[k], zeros)
    })
}

/// The sum of the vectors of a group, in a fixed order.
#[inline(always)]
pub fn add_vectors<S: Simd>(v: Group<S>) -> f64x8<S> {
    (v[0] + v[1]) + (v[2] + v[3])
}
