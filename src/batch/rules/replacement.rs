//! Batches with replacement: a step of τ has N/p rounds, each of which draws p distinct particles afresh and moves only them.
//!
//! A round waits only for the earlier ones with which it shares a particle. So the rounds fall into a few waves, and
//! moving those one after another is the same as moving the rounds.

use std::ops::Range;

use crate::{
    batch::{BatchRule, Batching, Drawn, Tiling, Wave, below},
    noise::{Key, Words},
};

pub const RULE: BatchRule = BatchRule {
    name: "replacement",
    about: "N/p rounds in each step, each of which draws p particles afresh and advances only them.",
    takes_turns: true,
    start: |key, replicas, n, size| Box::new(Replacement::new(key, replicas, n, size)),
};

struct Replacement {
    n: usize,
    tiling: Tiling,
    streams: Vec<Words>,
    /// The particles of each replica in some order, from which batches larger than pairs are drawn.
    decks: Vec<u32>,
    /// The members of each round, one replica after another.
    rounds: Vec<u32>,
    /// For each particle, the first wave that it is free for.
    free_from: Vec<u32>,
    /// The batches of each wave, one after another.
    queues: Vec<Vec<u32>>,
    /// The first `count` are those of this step.
    waves: Vec<Wave>,
    count: usize,
}

impl Replacement {
    fn new(key: Key, replicas: Range<u64>, n: usize, size: usize) -> Self {
        let streams: Vec<Words> = replicas.map(|replica| Words::new(key.generator(replica, 1))).collect();
        let decks: Vec<u32> = (0..).take(n * streams.len()).collect();
        Self {
            n,
            tiling: Tiling::new(size),
            streams,
            rounds: decks.clone(),
            free_from: decks.clone(),
            decks,
            queues: Vec::new(),
            waves: Vec::new(),
            count: 0,
        }
    }

    fn draw_rounds(&mut self) {
        let (n, size) = (self.n, self.tiling.size);
        let replicas = self.rounds.chunks_exact_mut(n).zip(&mut self.streams);
        for (first, (rounds, stream)) in (0..).step_by(n).zip(replicas) {
            // Each word gives way to the member that it picks.
            stream.fill(rounds);
            if size == 2 {
                for pair in rounds.as_chunks_mut::<2>().0 {
                    let (i, j) = (below(n, pair[0], stream), below(n - 1, pair[1], stream));
                    *pair = [(first + i) as u32, (first + j + usize::from(j >= i)) as u32];
                }
                continue;
            }
            let deck = &mut self.decks[first..][..n];
            for batch in rounds.chunks_exact_mut(size) {
                for (k, member) in batch.iter_mut().enumerate() {
                    deck.swap(k, k + below(n - k, *member, stream));
                    *member = deck[k];
                }
            }
        }
    }

    /// Adds each round to the first wave that can take it.
    #[inline(always)]
    fn queue_rounds(&mut self, size: usize) {
        let (rounds, free_from) = (&self.rounds[..], &mut self.free_from[..]);
        free_from.fill(0);
        // The replicas alternate, so that the processor need not wait for the round before.
        for round in (0..self.n).step_by(size) {
            for own in rounds.chunks_exact(self.n) {
                let batch = &own[round..][..size];
                let wave = batch.iter().fold(0, |wave, &i| free_from[i as usize].max(wave));
                batch.iter().for_each(|&i| free_from[i as usize] = wave + 1);
                match self.queues.get_mut(wave as usize) {
                    Some(queue) => queue.extend_from_slice(batch),
                    None => self.queues.push(batch.to_vec()),
                }
            }
        }
    }
}

impl Batching for Replacement {
    fn redraw(&mut self) {
        self.draw_rounds();
        self.queues.iter_mut().for_each(Vec::clear);
        // Pairs are spelt out.
        match self.tiling.size {
            2 => self.queue_rounds(2),
            size => self.queue_rounds(size),
        }
        self.count = self.queues.partition_point(|queue| !queue.is_empty());
        self.waves.resize_with(self.queues.len(), Wave::new);
        for (queue, wave) in self.queues.iter().zip(&mut self.waves) {
            wave.resize(queue.len(), 0);
            self.tiling.arrange(queue, wave);
        }
    }

    fn batches(&self) -> Drawn<'_> {
        Drawn::InTurn(&self.waves[..self.count])
    }
}
