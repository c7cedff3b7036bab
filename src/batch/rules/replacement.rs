//! Batches with replacement: a step of τ has N/p rounds, each of which draws p distinct particles afresh and moves only them.
//!
//! A round waits only for the earlier ones with which it shares a particle. So the rounds fall into a few waves, and
//! moving those one after another is the same as moving the rounds.

use std::ops::Range;

use crate::{
    batch::{BatchRule, Batching, Drawn, Tiling, Wave, below, gather},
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
    /// The particle that makes each move. A round is p moves in a row.
    movers: Vec<u32>,
    /// For each particle, the first wave that it is free for.
    free_from: Vec<u32>,
    /// The first move of each round that is in no wave yet, and the wave that it belongs to.
    waiting: Vec<[u32; 2]>,
    /// Room for the first moves of the rounds of one wave.
    due: Vec<u32>,
    /// The first `count` are those of this step.
    waves: Vec<Wave>,
    count: usize,
}

/// Moves the rounds of `wave` from `waiting` to `due`, and counts them. The others close up. It has no branch to mispredict.
fn take_due(waiting: &mut [[u32; 2]], wave: u32, due: &mut [u32]) -> usize {
    let mut taken = 0;
    for k in 0..waiting.len() {
        let round @ [first_move, own_wave] = waiting[k];
        (due[taken], waiting[k - taken]) = (first_move, round);
        taken += usize::from(own_wave == wave);
    }
    taken
}

impl Replacement {
    fn new(key: Key, replicas: Range<u64>, n: usize, size: usize) -> Self {
        let streams: Vec<Words> = replicas.map(|replica| Words::new(key.generator(replica, 1))).collect();
        let decks: Vec<u32> = (0..).take(n * streams.len()).collect();
        Self {
            n,
            tiling: Tiling::new(size),
            streams,
            movers: decks.clone(),
            free_from: decks.clone(),
            waiting: vec![[0; 2]; decks.len() / size],
            due: vec![0; decks.len() / size],
            decks,
            waves: Vec::new(),
            count: 0,
        }
    }

    fn draw_movers(&mut self) {
        let (n, size) = (self.n, self.tiling.size);
        let replicas = self.movers.chunks_exact_mut(n).zip(&mut self.streams);
        for (first, (movers, stream)) in (0..).step_by(n).zip(replicas) {
            // Each word gives way to the particle that it picks.
            stream.fill(movers);
            if size == 2 {
                for pair in movers.as_chunks_mut::<2>().0 {
                    let (i, j) = (below(n, pair[0], stream), below(n - 1, pair[1], stream));
                    *pair = [(first + i) as u32, (first + j + usize::from(j >= i)) as u32];
                }
                continue;
            }
            let deck = &mut self.decks[first..][..n];
            for batch in movers.chunks_exact_mut(size) {
                for (k, mover) in batch.iter_mut().enumerate() {
                    deck.swap(k, k + below(n - k, *mover, stream));
                    *mover = deck[k];
                }
            }
        }
    }

    /// Finds for each round the first wave that can take it.
    #[inline(always)]
    fn find_waves(&mut self, size: usize) {
        let (movers, free_from) = (&self.movers[..], &mut self.free_from[..]);
        free_from.fill(0);
        // The replicas alternate, so that the processor need not wait for the round before.
        for (round, of_replicas) in self.waiting.chunks_exact_mut(self.streams.len()).enumerate() {
            for (replica, waiting) in of_replicas.iter_mut().enumerate() {
                let first_move = replica * self.n + round * size;
                let batch = &movers[first_move..first_move + size];
                let wave = batch.iter().fold(0, |wave, &i| free_from[i as usize].max(wave));
                batch.iter().for_each(|&i| free_from[i as usize] = wave + 1);
                *waiting = [first_move as u32, wave];
            }
        }
    }

    /// Makes the next wave out of the first so many of `due`.
    fn add_wave(&mut self, rounds: usize) {
        if self.count == self.waves.len() {
            self.waves.push(Wave::default());
        }
        let Wave { members, moves } = &mut self.waves[self.count];
        moves.clear();
        for tile in self.due[..rounds].chunks(self.tiling.width) {
            for k in 0..self.tiling.size as u32 {
                moves.extend(tile.iter().map(|first_move| first_move + k));
            }
        }
        members.resize(moves.len(), 0);
        gather(&self.movers, moves, members);
        self.count += 1;
    }
}

impl Batching for Replacement {
    fn redraw(&mut self) {
        self.draw_movers();
        // Pairs are spelt out.
        match self.tiling.size {
            2 => self.find_waves(2),
            size => self.find_waves(size),
        }
        self.count = 0;
        let mut left = self.waiting.len();
        while left > 0 {
            let rounds = take_due(&mut self.waiting[..left], self.count as u32, &mut self.due);
            self.add_wave(rounds);
            left -= rounds;
        }
    }

    fn batches(&self) -> Drawn<'_> {
        Drawn::InTurn(&self.waves[..self.count])
    }
}
