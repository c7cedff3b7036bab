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
    /// The particles of each replica in some order, from which the rounds draw.
    decks: Vec<u32>,
    words: Vec<u32>,
    /// For each particle, the first wave that it is free for.
    free_from: Vec<u32>,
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
            words: vec![0; n],
            free_from: decks.clone(),
            decks,
            waves: Vec::new(),
            count: 0,
        }
    }

    /// Draws the rounds of one replica, and adds each to the first wave that can take it.
    #[inline(always)]
    fn draw_rounds(&mut self, replica: usize, size: usize) {
        let n = self.n;
        let (deck, stream) = (&mut self.decks[replica * n..][..n], &mut self.streams[replica]);
        stream.fill(&mut self.words);
        for words in self.words.chunks_exact(size) {
            for (k, &word) in words.iter().enumerate() {
                deck.swap(k, k + below(n - k, word, stream));
            }
            let batch = &deck[..size];
            let wave = batch.iter().map(|&i| self.free_from[i as usize] as usize).max().unwrap_or(0);
            batch.iter().for_each(|&i| self.free_from[i as usize] = wave as u32 + 1);
            if wave == self.waves.len() {
                self.waves.push(Wave::default());
            }
            let Wave { members, replicas } = &mut self.waves[wave];
            batch.iter().for_each(|&i| members.push(i));
            replicas.push(replica as u32);
            self.count = self.count.max(wave + 1);
        }
    }
}

impl Batching for Replacement {
    fn redraw(&mut self) {
        self.free_from.fill(0);
        for wave in &mut self.waves[..self.count] {
            wave.members.clear();
            wave.replicas.clear();
        }
        self.count = 0;
        for replica in 0..self.streams.len() {
            // Pairs are spelt out.
            match self.tiling.size {
                2 => self.draw_rounds(replica, 2),
                size => self.draw_rounds(replica, size),
            }
        }
        for wave in &mut self.waves[..self.count] {
            let in_turn = wave.members.clone();
            self.tiling.arrange(&in_turn, &mut wave.members);
        }
    }

    fn batches(&self) -> Drawn<'_> {
        Drawn::InTurn(&self.waves[..self.count])
    }
}
