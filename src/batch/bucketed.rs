//! A uniform permutation of a large system, drawn and applied in parallel and within the cache.
//!
//! Each particle draws a bucket, each bucket is shuffled, and the buckets are joined: this is sorting
//! by random keys, so it is exactly uniform. Data moves in two stages, first within each chunk of
//! particles, where it is grouped by bucket, then within each bucket. Main memory is only ever read and
//! written in order; the jumping about happens in each thread's scratch space.

use std::{cell::RefCell, ops::Range};

use super::{below, gather, scatter};
use crate::{
    noise::{Key, Words},
    threads::parallel,
};

/// More chunks and buckets than this would make their table outgrow the particles.
const MOST_PARTS: usize = 1024;

#[derive(Default)]
struct ShuffleBuffers {
    words: Vec<u32>,
    order: Vec<u32>,
    values: Vec<f64>,
}

thread_local! {
    static BUFFERS: RefCell<ShuffleBuffers> = RefCell::default();
}

/// Does `work` on every item, handing them out one by one so that no thread waits long at the end.
fn each<T: Send>(items: impl IntoIterator<Item = T>, work: impl Fn(&mut ShuffleBuffers, usize, T) + Sync) {
    parallel::for_each(items, |k, item| BUFFERS.with_borrow_mut(|buffers| work(buffers, k, item)));
}

/// A chunk of particles, or a bucket.
struct Part {
    stream: Words,
    /// Of a chunk: its particles, grouped by bucket. Of a bucket: a permutation of its groups, joined.
    order: Vec<u32>,
    /// Where each group starts, and the end.
    starts: Vec<u32>,
}

impl Part {
    fn group(&self, k: usize) -> Range<usize> {
        self.starts[k] as usize..self.starts[k + 1] as usize
    }

    /// Sets the sizes of the groups, and makes room in `buffers` for all their members.
    fn set_groups(&mut self, sizes: impl Iterator<Item = u32>, buffers: &mut ShuffleBuffers) {
        self.starts.truncate(1);
        let mut end = 0;
        for size in sizes {
            end += size;
            self.starts.push(end);
        }
        buffers.order.resize(end as usize, 0);
    }

    fn draw_words(&mut self, count: usize, buffers: &mut ShuffleBuffers) {
        buffers.words.resize(count, 0);
        self.stream.fill(&mut buffers.words);
    }

    /// Gives each particle of a chunk a bucket, and groups them by a counting sort.
    fn draw_buckets(&mut self, buckets: usize, buffers: &mut ShuffleBuffers) {
        self.draw_words(self.order.len(), buffers);
        // The number of buckets is a power of two. The second mask changes nothing, but spares a bounds check.
        let bucket = |word: u32| word as usize & (buckets - 1) & (MOST_PARTS - 1);
        let mut next = [0u32; MOST_PARTS];
        for &word in &buffers.words {
            next[bucket(word)] += 1;
        }
        self.set_groups(next[..buckets].iter().copied(), buffers);
        next[..buckets].copy_from_slice(&self.starts[..buckets]);
        let order = &mut buffers.order[..];
        for (&word, particle) in buffers.words.iter().zip(0..) {
            order[next[bucket(word)] as usize] = particle;
            next[bucket(word)] += 1;
        }
        self.order.copy_from_slice(order);
    }

    /// Draws the permutation of a bucket, whose groups have these `sizes`, by an inside-out Fisher–Yates shuffle.
    fn shuffle(&mut self, sizes: impl Iterator<Item = u32>, buffers: &mut ShuffleBuffers) {
        self.set_groups(sizes, buffers);
        self.draw_words(buffers.order.len(), buffers);
        let order = &mut buffers.order[..];
        for (i, &word) in buffers.words.iter().enumerate() {
            let pick = below(i + 1, word, &mut self.stream);
            order[i] = order[pick];
            order[pick] = i as u32;
        }
        self.order.clear();
        self.order.extend_from_slice(order);
    }
}

pub struct Bucketed {
    chunk_size: usize,
    chunks: Vec<Part>,
    buckets: Vec<Part>,
}

impl Bucketed {
    pub fn new(key: Key, replica: u64, n: usize, least_chunk: usize) -> Self {
        let chunk_size = least_chunk.max(n.div_ceil(MOST_PARTS));
        let chunks = n.div_ceil(chunk_size);
        let buckets = chunks.next_power_of_two();
        let part = |label: usize, order| Part {
            stream: Words::new(key.generator(replica, label as u64)),
            order,
            starts: vec![0],
        };
        // Chunks take the even streams, and buckets the odd ones. A bucket has room for a tenth more than its share.
        let chunk = |k: usize| part(2 * k, vec![0; chunk_size.min(n - k * chunk_size)]);
        let bucket = |b: usize| part(2 * b + 1, Vec::with_capacity(n / buckets * 11 / 10));
        Self {
            chunk_size,
            chunks: (0..chunks).map(chunk).collect(),
            buckets: (0..buckets).map(bucket).collect(),
        }
    }

    pub fn redraw(&mut self) {
        each(self.chunks.iter_mut(), |buffers, _, chunk| chunk.draw_buckets(self.buckets.len(), buffers));
        each(self.buckets.iter_mut(), |buffers, b, bucket| {
            bucket.shuffle(self.chunks.iter().map(|chunk| chunk.group(b).len() as u32), buffers)
        });
    }

    fn by_bucket<'a>(&self, mut column: &'a mut [f64]) -> Vec<&'a mut [f64]> {
        self.buckets.iter().filter_map(|bucket| column.split_off_mut(..bucket.order.len())).collect()
    }

    pub fn sort(&self, x: &[f64], sorted: &mut [f64], grouped: &mut [f64]) {
        each(grouped.chunks_mut(self.chunk_size), |ShuffleBuffers { values, .. }, k, grouped| {
            values.clear();
            values.extend_from_slice(&x[k * self.chunk_size..][..grouped.len()]);
            gather(values, &self.chunks[k].order, grouped);
        });
        each(self.by_bucket(sorted), |ShuffleBuffers { values, .. }, b, sorted| {
            values.clear();
            for (chunk, grouped) in self.chunks.iter().zip(grouped.chunks(self.chunk_size)) {
                values.extend_from_slice(&grouped[chunk.group(b)]);
            }
            gather(values, &self.buckets[b].order, sorted);
        });
    }

    /// Overwrites `sorted`.
    pub fn unsort(&self, sorted: &mut [f64], x: &mut [f64]) {
        let mut buckets = self.by_bucket(sorted);
        each(buckets.iter_mut(), |ShuffleBuffers { values, .. }, b, bucket| {
            values.clear();
            values.extend_from_slice(bucket);
            scatter(values, &self.buckets[b].order, bucket);
        });
        each(x.chunks_mut(self.chunk_size), |ShuffleBuffers { values, .. }, k, x| {
            values.clear();
            for (bucket, joined) in self.buckets.iter().zip(&buckets) {
                values.extend_from_slice(&joined[bucket.group(k)]);
            }
            // Filling it in order brings it into the cache.
            x.fill(0.0);
            scatter(values, &self.chunks[k].order, x);
        });
    }
}
