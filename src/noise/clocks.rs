//! Brownian paths along which each particle moves at its own pace: its k-th step takes the k-th increment of its path.

use super::{BrownianIncrement, BrownianPath};
use crate::{simd::vectorised, space::Particles};

/// The steps of a page.
const PAGE: usize = 8;

/// Those of one particle. They fill a cache line, since the particles drift far apart.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Steps([f64; PAGE]);

/// The same for each part of an increment, each column and each particle.
type Page = Vec<Steps>;

/// The increments from the slowest particle's next one to the fastest's are held.
pub struct Clocks {
    path: BrownianPath,
    /// The ticks of the path in one step.
    stride: u64,
    held: Vec<Page>,
    /// For each particle, the place of its next increment among those held.
    next: Vec<u32>,
    /// The same for the particles that were read last, as it was then.
    places: Vec<u32>,
    unused: Vec<Page>,
    /// Room for a page, with one step to a column.
    by_step: Particles,
}

impl Clocks {
    /// About how many increments are held after `steps`, where each particle takes one on average in each.
    pub fn likely_held(steps: u64) -> f64 {
        (4 * PAGE) as f64 + 8.0 * (steps as f64).sqrt()
    }

    /// For `count` particles at the start of `path`.
    pub fn new(path: BrownianPath, stride: u64, count: usize) -> Self {
        let increment = path.increment(stride);
        let by_step = Particles::zeros(increment.parts().count() * increment.jump.dimension() * count, PAGE);
        let (held, unused) = (Vec::new(), Vec::new());
        Self { path, stride, held, next: vec![0; count], places: Vec::new(), unused, by_step }
    }

    fn add_page(&mut self) {
        for step in 0..PAGE {
            let mut rooms = self.by_step.column_mut(step).chunks_mut(self.next.len());
            for part in self.path.step(self.stride).parts() {
                (0..part.dimension())
                    .zip(&mut rooms)
                    .for_each(|(c, room)| room.copy_from_slice(part.column(c)));
            }
        }
        let (mut page, count) = (self.unused.pop().unwrap_or_default(), self.by_step.count());
        page.resize(count, Steps::default());
        let columns: [&[f64]; PAGE] = std::array::from_fn(|step| &self.by_step.column(step)[..count]);
        for (i, steps) in page[..count].iter_mut().enumerate() {
            for (value, column) in steps.0.iter_mut().zip(columns) {
                *value = column[i];
            }
        }
        self.held.push(page);
    }

    /// Drops the pages that every particle has taken, and holds so many `steps` more for each.
    pub fn prepare(&mut self, steps: usize) {
        let widen = |(least, most): (u32, u32), &next: &u32| (least.min(next), most.max(next));
        let (slowest, fastest) = vectorised!(_ => self.next.iter().fold((u32::MAX, 0), widen));
        let taken = slowest as usize / PAGE;
        if taken > 0 {
            self.unused.extend(self.held.drain(..taken));
            self.next.iter_mut().for_each(|next| *next -= (taken * PAGE) as u32);
        }
        while (taken + self.held.len()) * PAGE < fastest as usize + steps {
            self.add_page();
        }
    }

    /// Counts a step for each of `particles`, and writes its increment to the first of `out`. Any others get those of the
    /// steps after it.
    pub fn take(&mut self, particles: &[u32], out: &mut [BrownianIncrement]) {
        self.places.resize(particles.len(), 0);
        let (next, pages) = (&mut self.next[..], &self.held[..]);
        for (place, &i) in self.places.iter_mut().zip(particles) {
            *place = next[i as usize];
            next[i as usize] += 1;
        }
        for (later, increment) in out.iter_mut().enumerate() {
            let mut first = 0;
            for part in increment.parts_mut() {
                part.resize(particles.len());
                for c in 0..part.dimension() {
                    for ((out, &i), &place) in part.column_mut(c).iter_mut().zip(particles).zip(&self.places)
                    {
                        let place = place as usize + later;
                        *out = pages[place / PAGE][first + i as usize].0[place % PAGE];
                    }
                    first += next.len();
                }
            }
        }
    }
}
