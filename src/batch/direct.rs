//! Partitions of systems that fit in the cache, by drawing without replacement.
//!
//! Any remaining particle may open the next batch; only the other members are drawn. Every partition
//! then arises from (p − 1)!^(N/p) equally likely draws, and p = 2 needs just N/2 random numbers.

use std::ops::Range;

use super::{Tiling, below};
use crate::{
    noise::{Key, Words},
    simd::vectorised,
};

pub struct Direct {
    /// The particle at each place in tile order.
    pub order: Vec<u32>,
    size: usize,
    places: Vec<(u32, u32)>,
    streams: Vec<Words>,
    words: Vec<u32>,
    pool: Vec<u32>,
}

impl Direct {
    pub fn new(key: Key, replicas: Range<u64>, n: usize, tiling: Tiling) -> Self {
        let (size, count) = (tiling.size, n * replicas.clone().count());
        let places: Vec<_> =
            tiling.places(count / size).map(|(first, gap)| (first as u32, gap as u32)).collect();
        let mut order = vec![0; count];
        for (i, particle) in (0..count).zip(0..) {
            let (first, gap) = places[i / size];
            order[first as usize + i % size * gap as usize] = particle;
        }
        let streams = replicas.filter(|_| size < n).map(|r| Words::new(key.generator(r, 0))).collect();
        Self { order, size, places, streams, words: vec![0; n - n / size], pool: vec![0; count] }
    }

    pub fn redraw(&mut self) {
        if self.streams.is_empty() {
            return;
        }
        let pool = &mut self.pool;
        vectorised!(_ => pool.iter_mut().enumerate().for_each(|(i, slot)| *slot = i as u32));
        // A constant size lets the compiler drop the inner loop.
        if self.size == 2 { self.deal(2) } else { self.deal(self.size) }
    }

    #[inline(always)]
    fn deal(&mut self, size: usize) {
        let n = self.pool.len() / self.streams.len();
        let order = &mut self.order[..];
        let replicas = self.pool.chunks_exact_mut(n).zip(self.places.chunks_exact(n / size));
        for (stream, (mut pool, places)) in self.streams.iter_mut().zip(replicas) {
            stream.fill(&mut self.words);
            for (&(first, gap), words) in places.iter().zip(self.words.chunks_exact(size - 1)) {
                let (mut place, mut left) = (first as usize, pool.len() - 1);
                order[place] = pool[left];
                for &word in words {
                    let pick = below(left as u32, word, || stream.next_word()) as usize;
                    left -= 1;
                    place += gap as usize;
                    order[place] = pool[pick];
                    pool[pick] = pool[left];
                }
                pool = &mut pool[..left];
            }
        }
    }
}
