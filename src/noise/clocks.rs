//! Brownian paths along which each particle moves at its own pace: its k-th step takes the k-th increment of its path.

use std::collections::VecDeque;

use super::{BrownianIncrement, BrownianPath};

/// The steps of a page. Those of one particle fill a cache line, since the particles drift far apart.
const PAGE: usize = 8;

/// For each part of an increment, each column and each particle, its next few steps.
type Page = Vec<[f64; PAGE]>;

/// The increments from the slowest particle's next one to the fastest's are held.
pub struct Clocks {
    path: BrownianPath,
    /// The ticks of the path in one step.
    stride: u64,
    held: VecDeque<Page>,
    /// For each particle, the place of its next increment among those held.
    next: Vec<u32>,
    unused: Vec<Page>,
}

impl Clocks {
    /// About how many increments are held after `steps`, where each particle takes one on average in each.
    pub fn likely_held(steps: u64) -> f64 {
        (2 * PAGE) as f64 + 8.0 * (steps as f64).sqrt()
    }

    /// For `count` particles at the start of `path`.
    pub fn new(path: BrownianPath, stride: u64, count: usize) -> Self {
        Self { path, stride, held: VecDeque::new(), next: vec![0; count], unused: Vec::new() }
    }

    fn add_page(&mut self) {
        let (mut page, count) = (self.unused.pop().unwrap_or_default(), self.next.len());
        for step in 0..PAGE {
            let increment = self.path.step(self.stride);
            page.resize(increment.parts().count() * increment.jump.dimension() * count, [0.0; PAGE]);
            let columns = increment.parts().flat_map(|part| (0..part.dimension()).map(|c| part.column(c)));
            for (column, lines) in columns.zip(page.chunks_mut(count)) {
                lines.iter_mut().zip(column).for_each(|(line, &value)| line[step] = value);
            }
        }
        self.held.push_back(page);
    }

    /// Writes for each of `particles` its next increment, or the one so many steps `later`.
    pub fn read(&mut self, particles: &[u32], later: usize, out: &mut BrownianIncrement) {
        let farthest = particles.iter().map(|&i| self.next[i as usize] as usize).max().unwrap_or(0) + later;
        while self.held.len() <= farthest / PAGE {
            self.add_page();
        }
        let (pages, mut first) = (&*self.held.make_contiguous(), 0);
        for part in out.parts_mut() {
            part.resize(particles.len());
            for c in 0..part.dimension() {
                for (out, &i) in part.column_mut(c).iter_mut().zip(particles) {
                    let place = self.next[i as usize] as usize + later;
                    *out = pages[place / PAGE][first + i as usize][place % PAGE];
                }
                first += self.next.len();
            }
        }
    }

    /// Counts a step for each of `particles`.
    pub fn advance(&mut self, particles: &[u32]) {
        particles.iter().for_each(|&i| self.next[i as usize] += 1);
    }

    /// Drops the pages that every particle has taken.
    pub fn release(&mut self) {
        let taken = self.next.iter().copied().min().unwrap_or(0) / PAGE as u32;
        if taken > 0 {
            self.unused.extend(self.held.drain(..taken as usize));
            self.next.iter_mut().for_each(|next| *next -= taken * PAGE as u32);
        }
    }
}
