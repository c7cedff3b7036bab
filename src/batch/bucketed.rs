//! A uniform permutation of a large system, drawn and applied in parallel and within the cache.
//!
//! Each particle draws a bucket, each bucket is shuffled, and the buckets are joined: this is sorting
//! by random keys, so it is exactly uniform. Data moves in two stages, first within each chunk of
//! particles, where it is grouped by bucket, then within each bucket.

use rayon::prelude::*;

use super::{below, gather, scatter};
use crate::noise::{Key, Words};

/// More chunks and buckets than this would make their table outgrow the particles.
const MOST_PARTS: usize = 1024;

struct Chunk {
    stream: Words,
    /// The chunk's particles, grouped by bucket.
    order: Vec<u32>,
    /// Where each bucket's group starts in `order`, and the end.
    starts: Vec<u32>,
}

struct Bucket {
    stream: Words,
    /// A permutation of the groups of all chunks, joined.
    order: Vec<u32>,
    /// Where each chunk's group starts among the joined groups.
    starts: Vec<u32>,
}

pub struct Bucketed {
    chunk_size: usize,
    chunks: Vec<Chunk>,
    buckets: Vec<Bucket>,
}

impl Chunk {
    fn group(&self, bucket: usize) -> std::ops::Range<usize> {
        self.starts[bucket] as usize..self.starts[bucket + 1] as usize
    }

    fn redraw(&mut self, words: &mut Vec<u32>) {
        let mask = self.starts.len() - 2;
        words.resize(self.order.len(), 0);
        self.stream.fill(words);
        let mut next = [0u32; MOST_PARTS];
        words.iter().for_each(|&word| next[word as usize & mask & (MOST_PARTS - 1)] += 1);
        for (bucket, next) in next.iter_mut().enumerate().take(mask + 1) {
            self.starts[bucket + 1] = self.starts[bucket] + *next;
            *next = self.starts[bucket];
        }
        for (&word, particle) in words.iter().zip(0..) {
            let next = &mut next[word as usize & mask & (MOST_PARTS - 1)];
            self.order[*next as usize] = particle;
            *next += 1;
        }
    }
}

impl Bucket {
    fn redraw(&mut self, sizes: impl Iterator<Item = usize>, words: &mut Vec<u32>) {
        let mut count = 0;
        self.starts.clear();
        for size in sizes {
            self.starts.push(count as u32);
            count += size;
        }
        words.resize(count, 0);
        self.stream.fill(words);
        self.order.resize(count, 0);
        let order = &mut self.order[..];
        for (i, &word) in words.iter().enumerate() {
            let pick = below(i as u32 + 1, word, || self.stream.next_word()) as usize;
            order[i] = order[pick];
            order[pick] = i as u32;
        }
    }
}

impl Bucketed {
    pub fn new(key: Key, replica: u64, n: usize, least_chunk: usize) -> Self {
        let chunk_size = least_chunk.max(n.div_ceil(MOST_PARTS));
        let buckets = n.div_ceil(chunk_size).next_power_of_two();
        let stream = |part: usize| Words::new(key.generator(replica, part as u64));
        let chunk = |k: usize| Chunk {
            stream: stream(2 * k),
            order: vec![0; chunk_size.min(n - k * chunk_size)],
            starts: vec![0; buckets + 1],
        };
        let bucket = |b: usize| Bucket {
            stream: stream(2 * b + 1),
            order: Vec::with_capacity(n / buckets * 11 / 10),
            starts: Vec::new(),
        };
        Self {
            chunk_size,
            chunks: (0..n.div_ceil(chunk_size)).map(chunk).collect(),
            buckets: (0..buckets).map(bucket).collect(),
        }
    }

    pub fn redraw(&mut self) {
        self.chunks.par_iter_mut().for_each_init(Vec::new, |words, chunk| chunk.redraw(words));
        self.buckets.par_iter_mut().enumerate().for_each_init(Vec::new, |words, (b, bucket)| {
            bucket.redraw(self.chunks.iter().map(|chunk| chunk.group(b).len()), words);
        });
    }

    fn by_bucket<'a>(&self, mut column: &'a mut [f64]) -> Vec<&'a mut [f64]> {
        self.buckets.iter().filter_map(|bucket| column.split_off_mut(..bucket.order.len())).collect()
    }

    fn bucket_starts(&self) -> Vec<usize> {
        self.buckets
            .iter()
            .scan(0, |start, bucket| Some(std::mem::replace(start, *start + bucket.order.len())))
            .collect()
    }

    pub fn sort(&self, x: &[f64], sorted: &mut [f64], grouped: &mut [f64]) {
        let chunks =
            grouped.par_chunks_mut(self.chunk_size).zip(x.par_chunks(self.chunk_size)).zip(&self.chunks);
        chunks.for_each(|((grouped, x), chunk)| gather(x, &chunk.order, grouped));
        self.by_bucket(sorted).into_par_iter().enumerate().for_each_init(Vec::new, |joined, (b, sorted)| {
            joined.clear();
            for (chunk, grouped) in self.chunks.iter().zip(grouped.chunks(self.chunk_size)) {
                joined.extend_from_slice(&grouped[chunk.group(b)]);
            }
            gather(joined, &self.buckets[b].order, sorted);
        });
    }

    pub fn unsort(&self, sorted: &[f64], x: &mut [f64], joined: &mut [f64]) {
        let starts = self.bucket_starts();
        self.by_bucket(joined).into_par_iter().zip(&self.buckets).zip(&starts).for_each(
            |((joined, bucket), &start)| {
                scatter(&sorted[start..][..joined.len()], &bucket.order, joined);
            },
        );
        x.par_chunks_mut(self.chunk_size).zip(&self.chunks).enumerate().for_each_init(
            Vec::new,
            |grouped, (k, (x, chunk))| {
                grouped.clear();
                for (b, (bucket, start)) in self.buckets.iter().zip(&starts).enumerate() {
                    grouped.extend_from_slice(
                        &joined[start + bucket.starts[k] as usize..][..chunk.group(b).len()],
                    );
                }
                scatter(grouped, &chunk.order, x);
            },
        );
    }
}
