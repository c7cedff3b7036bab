//! One standard Brownian path per particle, made a step at a time and summed into coarser steps.

use std::{collections::BTreeSet, ops::Range};

use super::{Key, Purpose, streams::Normals};
use crate::{
    simd::{runs, update, vectorised},
    space::{CHUNK, LARGEST_SERIAL, Particles},
    threads::parallel,
};

/// The noise of one step from t to t + h.
#[derive(Clone)]
pub struct BrownianIncrement {
    /// W(t + h) − W(t).
    pub jump: Particles,
    /// The mean of W(s) − W(t) over the step, less half the jump. It is independent of the jump,
    /// with variance h/12. Only schemes above order one need it.
    pub bridge: Option<Particles>,
}

impl BrownianIncrement {
    /// The bridge, of a step for which it was asked.
    pub fn bridge(&self) -> &Particles {
        self.bridge.as_ref().expect("the scheme asks its path for bridges")
    }

    /// The jump, and the bridge if there is one.
    pub fn parts(&self) -> impl Iterator<Item = &Particles> {
        std::iter::once(&self.jump).chain(&self.bridge)
    }

    /// The same, to be changed.
    pub fn parts_mut(&mut self) -> impl Iterator<Item = &mut Particles> {
        std::iter::once(&mut self.jump).chain(&mut self.bridge)
    }

    /// Makes the `columns` of this the increment of `done` fine steps followed by `fine`.
    fn extend(&mut self, fine: &Self, done: u64, columns: &[usize]) {
        for &c in columns {
            let (jump, fine_jump) = (self.jump.column_mut(c), fine.jump.column(c));
            let bridges =
                self.bridge.as_mut().zip(fine.bridge.as_ref()).map(|(a, b)| (a.column_mut(c), b.column(c)));
            if done == 0 {
                jump.copy_from_slice(fine_jump);
                if let Some((bridge, fine_bridge)) = bridges {
                    bridge.copy_from_slice(fine_bridge);
                }
                continue;
            }
            if let Some((bridge, fine_bridge)) = bridges {
                vectorised!(_ => join_bridges(bridge, jump, fine_bridge, fine_jump, done as f64));
            }
            vectorised!(_ => update(jump, fine_jump, |jump, fine| jump + fine));
        }
    }
}

/// Makes `bridge`, that of `done` fine steps, the bridge of those and one more. Each part counts by its share of the time.
#[inline(always)]
fn join_bridges(bridge: &mut [f64], jump: &[f64], fine_bridge: &[f64], fine_jump: &[f64], done: f64) {
    let (old, new) = (done / (done + 1.0), 1.0 / (done + 1.0));
    for ((bridge, jump), (fine_bridge, fine_jump)) in
        bridge.iter_mut().zip(jump).zip(fine_bridge.iter().zip(fine_jump))
    {
        *bridge = old * (*bridge - 0.5 * fine_jump) + new * (fine_bridge + 0.5 * jump);
    }
}

/// Normal streams for some replicas: one each, or one per chunk of a large replica.
struct ReplicaStreams {
    streams: Vec<Normals>,
    particles_per_stream: usize,
}

impl ReplicaStreams {
    fn new(key: Key, replicas: Range<u64>, n: usize, deviation: f64) -> Self {
        let particles_per_stream = if n > LARGEST_SERIAL { CHUNK } else { n };
        let parts = n.div_ceil(particles_per_stream) as u64;
        let mut streams = Vec::new();
        for replica in replicas {
            streams.extend((0..parts).map(|part| Normals::new(key.generator(replica, part), deviation)));
        }
        Self { streams, particles_per_stream }
    }

    /// Fills each of the `columns`.
    fn fill(&mut self, out: &mut Particles, columns: &[usize]) {
        let is_large = out.count() > LARGEST_SERIAL;
        for &c in columns {
            let column = out.column_mut(c);
            let parts = self.streams.iter_mut().zip(column.chunks_mut(self.particles_per_stream));
            if is_large {
                parallel::for_each(parts, |_, (stream, part)| stream.fill(part));
            } else {
                parts.for_each(|(stream, part)| stream.fill(part));
            }
        }
    }

    /// The same with one number for all particles of a replica, from streams for one particle each.
    fn fill_alike(&mut self, out: &mut Particles, columns: &[usize]) {
        let mut numbers = vec![0.0; self.streams.len()];
        for &c in columns {
            self.streams
                .iter_mut()
                .zip(numbers.chunks_mut(1))
                .for_each(|(stream, number)| stream.fill(number));
            vectorised!(simd => runs::fill(simd, out.column_mut(c), &numbers));
        }
    }
}

/// Those of the jumps, and of the bridges if it `is_bridged`.
fn streams(
    key: Key,
    replicas: Range<u64>,
    n: usize,
    deviation: f64,
    is_bridged: bool,
) -> Vec<ReplicaStreams> {
    let parts = [(Purpose::Brownian, deviation), (Purpose::Bridge, deviation / 12f64.sqrt())];
    let new = |(purpose, deviation)| ReplicaStreams::new(key.to(purpose), replicas.clone(), n, deviation);
    parts.into_iter().take(1 + usize::from(is_bridged)).map(new).collect()
}

/// Columns whose numbers come from the same streams.
pub struct Motions {
    /// That of the streams.
    pub key: Key,
    /// Increasing.
    pub columns: Vec<usize>,
    /// Whether all particles of a replica share them.
    pub are_common: bool,
}

/// The increment of a step of several ticks.
struct CoarseStep {
    stride: u64,
    /// The shorter step whose increments it adds up, if not those of the ticks.
    made_of: Option<usize>,
    increment: BrownianIncrement,
}

/// The paths of all particles of some replicas. Only the current steps are held.
pub struct BrownianPath {
    /// Each with its streams for the jumps, and for the bridges if there are any.
    motions: Vec<(Motions, Vec<ReplicaStreams>)>,
    fine: BrownianIncrement,
    /// From the shortest step to the longest.
    coarse: Vec<CoarseStep>,
    ticks: u64,
}

impl BrownianPath {
    /// Paths for `n` particles per replica, laid out like `shape`, in ticks that last `tick`.
    /// Each of `steps` is a length in ticks, and whether its bridge is needed. A column that none of `motions` has stays 0.
    pub fn new(
        motions: Vec<Motions>,
        replicas: Range<u64>,
        shape: &Particles,
        tick: f64,
        steps: &[(u64, bool)],
    ) -> Self {
        let n = shape.count() / replicas.clone().count();
        let deviation = tick.sqrt();
        let increment = |bridged: bool| BrownianIncrement {
            jump: shape.zeros_like(),
            bridge: bridged.then(|| shape.zeros_like()),
        };
        let strides: BTreeSet<u64> =
            steps.iter().map(|&(stride, _)| stride).filter(|&stride| stride > 1).collect();
        let mut coarse: Vec<CoarseStep> = Vec::new();
        for stride in strides {
            let is_bridged = steps.contains(&(stride, true));
            let divides = |step: &CoarseStep| stride.is_multiple_of(step.stride);
            // A shorter step may have no bridge to build on, so bridges are joined from those of the ticks.
            let made_of = if is_bridged { None } else { coarse.iter().rposition(divides) };
            coarse.push(CoarseStep { stride, made_of, increment: increment(is_bridged) });
        }
        let bridged = steps.iter().any(|&(_, is_bridged)| is_bridged);
        let with_streams = |own: Motions| {
            let streams =
                streams(own.key, replicas.clone(), if own.are_common { 1 } else { n }, deviation, bridged);
            (own, streams)
        };
        let motions = motions.into_iter().filter(|own| !own.columns.is_empty()).map(with_streams).collect();
        Self { motions, fine: increment(bridged), coarse, ticks: 0 }
    }

    /// Extends the paths by one tick.
    pub fn advance(&mut self) {
        for (Motions { columns, are_common, .. }, streams) in &mut self.motions {
            for (streams, part) in streams.iter_mut().zip(self.fine.parts_mut()) {
                if *are_common { streams.fill_alike(part, columns) } else { streams.fill(part, columns) }
            }
        }
        self.ticks += 1;
        for k in 0..self.coarse.len() {
            let (shorter, rest) = self.coarse.split_at_mut(k);
            let CoarseStep { stride, made_of, increment } = &mut rest[0];
            let (length, part) = match *made_of {
                Some(k) => (shorter[k].stride, &shorter[k].increment),
                None => (1, &self.fine),
            };
            if self.ticks.is_multiple_of(length) {
                let ticks_into_step = (self.ticks - length) % *stride;
                for (Motions { columns, .. }, _) in &self.motions {
                    increment.extend(part, ticks_into_step / length, columns);
                }
            }
        }
    }

    /// Extends the paths by `stride` ticks, and gives the increment over those.
    pub fn step(&mut self, stride: u64) -> &BrownianIncrement {
        for _ in 0..stride {
            self.advance();
        }
        self.increment(stride)
    }

    /// The increment over the last `stride` ticks, when the ticks so far are a multiple of `stride`.
    pub fn increment(&self, stride: u64) -> &BrownianIncrement {
        self.coarse.iter().find(|step| step.stride == stride).map_or(&self.fine, |step| &step.increment)
    }
}
