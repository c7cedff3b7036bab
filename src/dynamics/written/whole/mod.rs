//! A whole step as one program, or as one for each stretch between two sums over the particles.
//!
//! It knows only the usual case. A particle to which it gives no number, or one far from the start, takes its value from the
//! scheme's own stages, which can also say what went wrong. The others keep theirs, so no replica depends on its pack.

mod fusion;
mod root;

use std::{
    ops::Range,
    sync::{Arc, OnceLock},
};

use fusion::{Circumstances, Fusion};
use smallvec::SmallVec;

use super::{Lines, Routine, Slot, workspace::Given};
use crate::{
    dynamics::{
        Failure, Scheme,
        displacement::{are_all_near, is_near},
        step::Step,
    },
    formula::{FedProgram, Machine, Program},
    space::{CHUNK, Columns, LARGEST_SERIAL, Particles, pieces},
    threads::parallel,
};

/// The steps of Newton's method in the first attempt at an implicit step, and in the second.
const ITERATIONS: [usize; 2] = [3, 8];

/// Where an input of a program comes from.
#[derive(Clone, Copy)]
enum Feed {
    /// A coordinate of a slot that no stage fills.
    Given(Slot, usize),
    /// A coordinate of what an earlier phase has written.
    Buffer(usize, usize),
    /// A column of the means that were gathered last.
    Mean(usize),
    /// One of the routine's.
    Uniform(usize),
    /// A part in uniforms alone, which is computed once for all particles.
    Hoisted(usize),
}

struct Segment {
    program: Arc<Program>,
    sources: Vec<Feed>,
    hoisted: Option<Box<FedProgram<Feed>>>,
    /// Those that its outputs fill.
    buffers: Range<usize>,
}

enum Phase {
    Segment(Segment),
    /// Finds the means, and the sums of K if there is a buffer for those. The particles are at the buffer `at`, or else at x.
    Gather {
        at: Option<usize>,
        time: usize,
        sums: Option<usize>,
    },
}

/// One attempt at a step.
#[derive(Default)]
struct Fused {
    phases: Vec<Phase>,
    /// The columns of each buffer.
    widths: Vec<usize>,
    /// The buffers of the new position, and of each memory.
    results: Range<usize>,
}

/// The attempts, and the routine that they were made from.
struct Attempts {
    routine: Arc<Routine>,
    each: Vec<Fused>,
}

/// The compiled step of one track, made at its first step. All packs of a run share it.
#[derive(Clone, Default)]
pub struct WholeStep(Arc<OnceLock<Option<Attempts>>>);

/// What one pack needs to run an attempt.
struct AttemptRoom {
    buffers: Vec<Particles>,
    /// For each segment, with the columns of its hoisted parts.
    machines: Vec<(Machine, Particles)>,
}

/// That for all attempts.
#[derive(Default)]
pub struct WholeRoom {
    each: Vec<AttemptRoom>,
    uniforms: Vec<f64>,
}

impl Attempts {
    fn new(scheme: &Scheme, step: &Step) -> Option<Self> {
        let model = step.terms.model;
        let routine = match scheme {
            Scheme::Written(routine) => Arc::clone(routine),
            Scheme::Coded(coded) => Arc::new(Lines::of_one(model, (coded.line)(model)?)),
        };
        let size = step.terms.batches.tiling.size;
        let circumstances = Circumstances { model, step: step.length, size, length: step.scale.length };
        let iterations = ITERATIONS.into_iter().take(if routine.solves() { 2 } else { 1 });
        let each =
            iterations.map(|count| Fusion::of(&routine, circumstances, count)).collect::<Option<_>>()?;
        Some(Self { routine, each })
    }
}

impl Segment {
    fn run(
        &self,
        step: &Step,
        uniforms: &[f64],
        (machine, hoisted): &mut (Machine, Particles),
        buffers: &mut [Particles],
    ) {
        if let Some(FedProgram { program, sources }) = self.hoisted.as_deref() {
            let uniform = |source: &Feed| if let Feed::Uniform(k) = *source { uniforms[k] } else { f64::NAN };
            let mut values = SmallVec::<[f64; 8]>::from_elem(0.0, program.outputs());
            program.write_at(&sources.iter().map(uniform).collect::<SmallVec<[_; 8]>>(), &mut values);
            values.into_iter().enumerate().for_each(|(k, value)| hoisted.column_mut(k).fill(value));
        }
        let (earlier, own) = buffers[..self.buffers.end].split_at_mut(self.buffers.start);
        let (given, sites) = (Given::new(step.state, step.noises[0], None), step.terms.sites());
        let column = |k: usize| match self.sources[k] {
            Feed::Given(slot, c) => given.or(&[], slot).column(c),
            Feed::Buffer(buffer, c) => earlier[buffer].column(c),
            Feed::Mean(k) => sites.mean(k),
            Feed::Uniform(k) | Feed::Hoisted(k) => hoisted.column(k),
        };
        let mut out = Columns::new();
        own.iter_mut().for_each(|buffer| buffer.push_columns(0..given.x.count(), &mut out));
        if given.x.count() <= LARGEST_SERIAL {
            return machine.over_columns(&column, None, &mut out);
        }
        parallel::for_each(pieces(out, CHUNK), |piece, mut out| {
            machine.clone().over_columns(&|k| &column(k)[piece * CHUNK..], None, &mut out);
        });
    }
}

impl Fused {
    fn room(&self, count: usize) -> AttemptRoom {
        let of_segment = |phase: &Phase| {
            let Phase::Segment(Segment { program, hoisted, .. }) = phase else { return None };
            let parts = hoisted.as_ref().map_or(0, |piece| piece.program.outputs());
            Some((Machine::new(program), Particles::zeros(count, parts)))
        };
        AttemptRoom {
            buffers: self.widths.iter().map(|&width| Particles::zeros(count, width)).collect(),
            machines: self.phases.iter().filter_map(of_segment).collect(),
        }
    }

    /// Returns the new position, and then each memory.
    fn run<'a>(&self, step: &mut Step, uniforms: &[f64], room: &'a mut AttemptRoom) -> &'a mut [Particles] {
        let mut machines = room.machines.iter_mut();
        for phase in &self.phases {
            match *phase {
                Phase::Segment(ref segment) => {
                    let machine = machines.next().expect("each segment has a machine");
                    segment.run(step, uniforms, machine, &mut room.buffers);
                }
                Phase::Gather { at, time, sums } => {
                    let (earlier, rest) = room.buffers.split_at_mut(sums.unwrap_or(self.widths.len()));
                    let x = at.map_or(&step.state.x, |buffer| &earlier[buffer]);
                    step.terms.gather(x, uniforms[time], rest.first_mut());
                }
            }
        }
        &mut room.buffers[self.results.clone()]
    }
}

/// Whether all of `results` can stand.
fn are_settled(results: &[Particles], step: &Step) -> bool {
    are_all_near(&results[0], step.scale) && results[1..].iter().all(Particles::is_finite)
}

/// Gives the particles of `results` that cannot stand the values of `others`.
fn settle<'a>(results: &mut [Particles], others: impl Iterator<Item = &'a Particles>, step: &Step) {
    let is_finite =
        |points: &Particles, i: usize| (0..points.dimension()).all(|c| points.column(c)[i].is_finite());
    let stands =
        |i: usize| is_near(&results[0], i, step.scale) && results[1..].iter().all(|own| is_finite(own, i));
    let open: Vec<usize> = (0..results[0].count()).filter(|&i| !stands(i)).collect();
    for (own, other) in results.iter_mut().zip(others) {
        for c in 0..own.dimension() {
            let (own, other) = (own.column_mut(c), other.column(c));
            open.iter().for_each(|&i| own[i] = other[i]);
        }
    }
}

/// Does `work`, which repeats a step, without counting its forces again.
fn uncounted<T>(step: &mut Step, work: impl FnOnce(&mut Step) -> T) -> T {
    let counted = step.terms.work.to_vec();
    let outcome = work(step);
    step.terms.work.copy_from_slice(&counted);
    outcome
}

impl WholeStep {
    /// Takes a `step` of `scheme`, for a discrete method whose batches move together.
    pub(in crate::dynamics) fn take(
        &self,
        scheme: &Scheme,
        step: &mut Step,
        rooms: &mut WholeRoom,
    ) -> Result<(), Failure> {
        let in_stages = |step: &mut Step| scheme.begin(step, None).and_then(|()| scheme.finish(step));
        let attempts = self.0.get_or_init(|| Attempts::new(scheme, step)).as_ref();
        let has_memories = |own: &&Attempts| step.state.memory.len() >= own.routine.memories();
        let Some(Attempts { routine, each }) = attempts.filter(has_memories) else { return in_stages(step) };
        if rooms.each.is_empty() {
            rooms.each = each.iter().map(|attempt| attempt.room(step.state.x.count())).collect();
        }
        let uniforms = &mut rooms.uniforms;
        routine.write_uniforms(step.length, step.time, uniforms);

        let (first, later) = rooms.each.split_at_mut(1);
        let results = each[0].run(step, uniforms, &mut first[0]);
        let mut later = each[1..].iter().zip(later);
        while !are_settled(results, step) {
            let Some((attempt, room)) = later.next() else {
                uncounted(step, in_stages)?;
                settle(results, std::iter::once(&step.state.x).chain(&step.state.memory), step);
                break;
            };
            let others = uncounted(step, |step| attempt.run(step, uniforms, room));
            settle(results, others.iter(), step);
        }
        for (own, new) in std::iter::once(&mut step.state.x).chain(&mut step.state.memory).zip(results) {
            std::mem::swap(own, new);
        }
        step.state.x.wrap(&step.scale.periods);
        Ok(())
    }
}
