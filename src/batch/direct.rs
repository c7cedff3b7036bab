//! Partitions of systems that fit in the cache, by a Fisher–Yates shuffle that skips what it can.
//!
//! Any remaining particle may open the next batch; only the other members are drawn. From any starting
//! order, every partition then arises from (p − 1)!^(N/p) equally likely draws, and p = 2 needs just
//! N/2 random numbers.

use std::ops::Range;

use super::{Tiling, below};
use crate::{
    noise::{Key, Words},
    simd::{LANES, vectorised},
};

pub struct Direct {
    /// The particle at each place in tile order, unless that is the order of `batches`.
    order: Vec<u32>,
    /// The particles, one batch after another.
    batches: Vec<u32>,
    tiling: Tiling,
    streams: Vec<Words>,
    /// Each draw chooses among the places of `batches` from its `first` to its `last`, and swaps with the last.
    firsts: Vec<u32>,
    lasts: Vec<u32>,
    words: Vec<u32>,
    picks: Vec<u32>,
}

impl Direct {
    pub fn new(key: Key, replicas: Range<u64>, n: usize, tiling: Tiling) -> Self {
        let batches: Vec<u32> = (0..).take(n * replicas.clone().count()).collect();
        let mut order = batches.clone();
        tiling.arrange(&batches, &mut order);
        let is_random = tiling.size < n;
        let streams: Vec<_> = if is_random {
            replicas.map(|replica| Words::new(key.generator(replica, 0))).collect()
        } else {
            Vec::new()
        };
        let draws = streams.len() * (n - n / tiling.size);
        let (mut firsts, mut lasts) = (Vec::with_capacity(draws), Vec::with_capacity(draws));
        for first in (0..streams.len()).map(|replica| replica * n) {
            // Places are filled from the end. Whichever particle is at the last place of a batch opens it, without a draw.
            for k in (0..n).rev().filter(|k| (k + 1) % tiling.size != 0) {
                firsts.push(first as u32);
                lasts.push((first + k) as u32);
            }
        }
        Self { order, batches, tiling, streams, words: lasts.clone(), picks: lasts.clone(), firsts, lasts }
    }

    pub fn redraw(&mut self) {
        let Self { order, batches, tiling, streams, firsts, lasts, words, picks } = self;
        let Some(draws) = words.len().checked_div(streams.len()) else { return };
        for (stream, words) in streams.iter_mut().zip(words.chunks_exact_mut(draws)) {
            stream.fill(words);
        }
        if !vectorised!(_ => pick(words, firsts, lasts, picks)) {
            for (k, pick) in picks.iter_mut().enumerate() {
                let choices = (lasts[k] - firsts[k] + 1) as usize;
                *pick = firsts[k] + below(choices, words[k], &mut streams[k / draws]) as u32;
            }
        }
        swap(batches, picks, lasts);
        if !tiling.is_single() {
            vectorised!(_ => tiling.arrange(batches, order));
        }
    }

    /// The particle at each place in tile order.
    pub fn order(&self) -> &[u32] {
        if self.tiling.is_single() { &self.batches } else { &self.order }
    }
}

/// What [`below`] gives for every draw, unless this is false and some word may have to be rejected.
#[inline(always)]
fn pick(words: &[u32], firsts: &[u32], lasts: &[u32], picks: &mut [u32]) -> bool {
    let mut doubtful = 0u32;
    for ((pick, &word), (first, last)) in picks.iter_mut().zip(words).zip(firsts.iter().zip(lasts)) {
        let bound = last - first + 1;
        *pick = first + ((u64::from(word) * u64::from(bound)) >> 32) as u32;
        doubtful += u32::from(word.wrapping_mul(bound) < bound);
    }
    doubtful == 0
}

#[inline(never)]
fn swap(particles: &mut [u32], picks: &[u32], lasts: &[u32]) {
    // Runs of a fixed length are unrolled, which the bounds checks would otherwise prevent.
    let (picks, other_picks) = picks.as_chunks::<LANES>();
    let (lasts, other_lasts) = lasts.as_chunks::<LANES>();
    let mut run = |picks: &[u32], lasts: &[u32]| {
        picks.iter().zip(lasts).for_each(|(&a, &b)| particles.swap(a as usize, b as usize))
    };
    picks.iter().zip(lasts).for_each(|(picks, lasts)| run(picks, lasts));
    run(other_picks, other_lasts);
}
