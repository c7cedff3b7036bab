//! Runs the stages of a routine, for one track.

use super::{
    Column, Computation, Filling, Implicit, Routine, Slot, Stage,
    groups::Groups,
    newton::{Iterate, Newton, Unsolved},
};
use crate::{
    dynamics::{
        State,
        displacement::has_moved_soundly,
        step::{Failure, Step},
        terms::{NamedTerm, Terms},
    },
    formula::Machine,
    noise::BrownianIncrement,
    simd::{update, vectorised},
    space::{CHUNK, Particles},
    text::{shorten, significant},
};

/// The slots of a routine, and what it evaluates them with.
#[derive(Default)]
pub struct Workspace {
    slots: Vec<Particles>,
    /// For each slot that a formula fills, from its first use on.
    machines: Vec<Option<Machine>>,
    /// Those of this step, and of the one before.
    uniforms: Vec<f64>,
    earlier_uniforms: Vec<f64>,
    /// The slot and the time of the means that the terms hold, if that is known.
    placed: Option<(Slot, usize)>,
    newton: Newton,
}

/// The slots that no stage fills.
#[derive(Clone, Copy)]
pub(super) struct Given<'a> {
    pub x: &'a Particles,
    memory: &'a [Particles],
    jump: &'a Particles,
    bridge: &'a Particles,
}

impl<'a> Given<'a> {
    /// With `noise`, or with `silence` in its place.
    pub fn new(state: &'a State, noise: &'a BrownianIncrement, silence: Option<&'a Particles>) -> Self {
        Self {
            x: &state.x,
            memory: &state.memory,
            jump: silence.unwrap_or(&noise.jump),
            bridge: silence.or(noise.bridge.as_ref()).unwrap_or(&noise.jump),
        }
    }

    #[inline(always)]
    pub fn or(self, own: &'a [Particles], slot: Slot) -> &'a Particles {
        match slot {
            Slot::Position => self.x,
            Slot::Jump => self.jump,
            Slot::Bridge => self.bridge,
            Slot::Memory(k) => &self.memory[k],
            Slot::Own(k) => &own[k],
        }
    }
}

/// One pass over some stages.
struct Pass<'a, 'b, 'c> {
    routine: &'a Routine,
    room: &'a mut Workspace,
    given: Given<'a>,
    terms: &'a mut Terms<'b, 'c>,
    /// The consecutive particles that may feel each other.
    together: usize,
    /// That of the model.
    length: f64,
}

/// Writes the norm of each point. Its square may overflow.
fn write_norms(points: &Particles, out: &mut [f64]) {
    out.fill(0.0);
    for c in 0..points.dimension() {
        vectorised!(_ => update(out, points.column(c), |sum, own| sum + own * own));
    }
    vectorised!(_ => out.iter_mut().for_each(|square| *square = square.sqrt()));
    for (i, norm) in out.iter_mut().enumerate().filter(|(_, norm)| norm.is_infinite()) {
        *norm = (0..points.dimension()).map(|c| points.column(c)[i]).fold(0.0, f64::hypot);
    }
}

fn point_in_words(points: &Particles, i: usize) -> String {
    let numbers: Vec<String> = (0..points.dimension()).map(|c| significant(points.column(c)[i], 4)).collect();
    if let [only] = &numbers[..] { only.clone() } else { format!("({})", shorten(&numbers.join(", "))) }
}

impl Pass<'_, '_, '_> {
    fn run(&mut self, stages: &[Stage]) -> Result<(), Failure> {
        for stage in stages {
            let mut out = std::mem::take(&mut self.room.slots[stage.out]);
            let outcome = self.fill(stage, &mut out);
            self.room.slots[stage.out] = out;
            outcome?;
        }
        Ok(())
    }

    fn fill(&mut self, stage: &Stage, out: &mut Particles) -> Result<(), Failure> {
        let (Workspace { slots, machines, uniforms, placed, .. }, given) = (&mut *self.room, self.given);
        let slots = &slots[..];
        match stage.task {
            Computation::Formula { ref program, ref columns, filling } => {
                let machine = machines[stage.out].get_or_insert_with(|| Machine::new(program));
                out.for_pieces(CHUNK, machine, |machine, first, out| {
                    let count = out[0].len();
                    let part = |slot, c| &given.or(slots, slot).column(c)[first..][..count];
                    let mut evaluate = |c: usize, weight, out: &mut [f64]| {
                        let column = |k: usize| part(columns[k].slot, columns[k].coordinate.unwrap_or(c));
                        machine.over_columns(&column, weight, &mut [out]);
                    };
                    for (c, out) in out.iter_mut().enumerate() {
                        match filling {
                            Filling::Only(own, others) if own != c => out.copy_from_slice(part(others, c)),
                            Filling::Each | Filling::Only(..) => evaluate(c, None, out),
                            Filling::Summed => {
                                (0..given.x.dimension())
                                    .for_each(|c| evaluate(c, (c > 0).then_some(1.0), out));
                            }
                        }
                    }
                    true
                });
            }
            Computation::Norm(slot) => write_norms(given.or(slots, slot), out.column_mut(0)),
            Computation::Numbers(ref each) => {
                out.all_columns_mut().into_iter().zip(each).for_each(|(column, &number)| column.fill(number));
            }
            Computation::Term { term, at, time } => {
                let is_placed = *placed == Some((at, time));
                if self.terms.evaluate(
                    term,
                    [given.or(slots, at), given.jump],
                    uniforms[time],
                    is_placed,
                    self.length,
                    out,
                ) {
                    *placed = Some((at, time));
                }
            }
            Computation::Solve(ref equation) => return self.solve(stage, equation, out),
        }
        Ok(())
    }

    fn solve(&mut self, stage: &Stage, equation: &Implicit, out: &mut Particles) -> Result<(), Failure> {
        out.copy_from(self.given.or(&self.room.slots, equation.guess));
        let groups = Groups { size: if equation.is_coupled { self.together } else { 1 } };
        let (mut newton, length) = (std::mem::take(&mut self.room.newton), self.length);
        let outcome = newton.solve(out, groups, length, !equation.sides.is_empty(), &mut |point| {
            self.try_point(stage.out, equation, point);
        });
        (self.room.newton, self.room.placed) = (newton, None);
        if let Err(Unsolved::NoValue) = outcome {
            return Err(self.line_without_value(&equation.stages).unwrap_or(Failure::BlowUp));
        }
        // A trial may well lie where a term has no value.
        self.terms.forget_undefined();
        let Err(Unsolved::NoRoot { particle, residual }) = outcome else { return Ok(()) };
        Err(Failure::OfLine(format!(
            "Newton's method found no solution of `{}` for a particle at x = {}. It stopped at {}, where the two sides differ by \
             {}. There may be none, as across a jump of the force or where that grows too fast: use a smaller tau, or smooth the force",
            shorten(&self.routine.lines[stage.line]),
            point_in_words(self.given.x, particle),
            point_in_words(out, particle),
            significant(residual, 3),
        )))
    }

    /// Writes the residual of `point`, and its sides.
    fn try_point(&mut self, unknown: usize, equation: &Implicit, point: &mut Iterate) {
        std::mem::swap(&mut self.room.slots[unknown], &mut point.u);
        self.room.placed = None;
        self.run(&equation.stages).expect("no equation has another within it");
        let slots = &mut self.room.slots;
        std::mem::swap(&mut slots[unknown], &mut point.u);
        point.set_image(&slots[equation.image], equation.sides.iter().map(|&sides| &slots[sides]));
    }

    /// The first formula among `stages` that has no value at finite numbers.
    fn line_without_value(&self, stages: &[Stage]) -> Option<Failure> {
        stages.iter().find_map(|stage| {
            let Computation::Formula { program, columns, .. } = &stage.task else { return None };
            let (slots, out) = (&self.room.slots, &self.room.slots[stage.out]);
            let is_bad = |c: usize| Some((c, out.column(c).iter().position(|value| !value.is_finite())?));
            let (c, i) = (0..out.dimension()).find_map(is_bad)?;
            let value = |&Column { slot, coordinate }: &Column| {
                let points = self.given.or(slots, slot);
                // The slot of an unknown is away while its equation is being solved.
                if points.count() == 0 { f64::NAN } else { points.column(coordinate.unwrap_or(c))[i] }
            };
            let cause = program.why_undefined(&columns.iter().map(value).collect::<Vec<_>>())?;
            Some(Failure::OfLine(format!(
                "`{}` has no value for a particle at x = {}: {cause}",
                shorten(&self.routine.lines[stage.line]),
                point_in_words(self.given.x, i)
            )))
        })
    }
}

impl Routine {
    /// Makes room for `count` particles, and computes the uniforms of the step from `time` that lasts `length`.
    fn prepare(&self, room: &mut Workspace, count: usize, length: f64, time: f64) {
        if room.slots.is_empty() {
            room.slots = self.widths.iter().map(|&width| Particles::zeros(0, width)).collect();
            room.machines = vec![None; self.widths.len()];
            room.uniforms = vec![f64::NAN; self.uniforms.len()];
        }
        let is_resized = room.slots[self.result].count() != count;
        room.slots.iter_mut().for_each(|slot| slot.resize(count));
        std::mem::swap(&mut room.uniforms, &mut room.earlier_uniforms);
        self.write_uniforms(length, time, &mut room.uniforms);
        for (k, (uniform, &value)) in self.uniforms.iter().zip(&room.uniforms).enumerate() {
            if let Some(slot) = uniform.slot.filter(|_| is_resized || room.earlier_uniforms[k] != value) {
                room.slots[slot].column_mut(0).fill(value);
            }
        }
        room.placed = None;
    }

    /// Calls `work` for a pass with the noise of `step`, or with `silence` in its place.
    fn with_pass<T>(
        &self,
        step: &mut Step,
        silence: Option<&Particles>,
        work: impl FnOnce(&mut Pass) -> T,
    ) -> T {
        let given = Given::new(step.state, step.noises[0], silence);
        let (together, length) = (step.together, step.scale.length);
        work(&mut Pass {
            routine: self,
            room: step.workspace,
            given,
            terms: &mut step.terms,
            together,
            length,
        })
    }

    /// Gives the particles whose memories are still NaN their first values.
    fn begin_memories(&self, step: &mut Step) -> Result<(), Failure> {
        step.state.make_memories(self.memories.len());
        if !std::mem::take(&mut step.state.has_new_memories) {
            return Ok(());
        }
        self.with_pass(step, None, |pass| {
            pass.run(&self.prelude)?;
            pass.line_without_value(&self.prelude).map_or(Ok(()), Err)
        })?;
        for (memory, own) in step.state.memory.iter_mut().zip(&self.memories) {
            for c in 0..memory.dimension() {
                let first = step.workspace.slots[own.first].column(c);
                update(memory.column_mut(c), first, |kept, first| if kept.is_nan() { first } else { kept });
            }
        }
        Ok(())
    }

    /// The memories that each particle has.
    pub fn memories(&self) -> usize {
        self.memories.len()
    }

    /// The stages before the first that reads the noise, and the rest.
    fn halves(&self) -> (&[Stage], &[Stage]) {
        self.stages.split_at(self.stages.iter().position(Stage::reads_noise).unwrap_or(self.stages.len()))
    }

    /// Does what comes before the noise. `aim` gets where the step would lead without any.
    pub(in crate::dynamics) fn begin(
        &self,
        step: &mut Step,
        aim: Option<&mut Particles>,
    ) -> Result<(), Failure> {
        self.prepare(step.workspace, step.state.x.count(), step.length, step.time);
        self.begin_memories(step)?;
        let (before, after) = self.halves();
        self.with_pass(step, None, |pass| pass.run(before))?;
        if let Some(aim) = aim {
            aim.fill(0.0);
            step.workspace.placed = None;
            self.with_pass(step, Some(aim), |pass| pass.run(after))?;
            step.workspace.placed = None;
            aim.copy_from(&step.workspace.slots[self.result]);
        }
        Ok(())
    }

    /// Does the rest.
    pub(in crate::dynamics) fn finish(&self, step: &mut Step) -> Result<(), Failure> {
        let (length, scale) = (step.length, step.scale);
        self.with_pass(step, None, |pass| {
            pass.run(self.halves().1)?;
            let slots = &pass.room.slots;
            let is_force = |stage: &&Stage| {
                matches!(stage.task, Computation::Term { term: NamedTerm::Force | NamedTerm::Drift, .. })
            };
            let force = self.stages.iter().find(is_force).map(|stage| &slots[stage.out]);
            match has_moved_soundly(pass.given.x, &slots[self.result], length, force, scale) {
                true => Ok(()),
                false => Err(pass.line_without_value(&self.stages).unwrap_or(Failure::BlowUp)),
            }
        })?;
        let slots = &mut step.workspace.slots;
        std::mem::swap(&mut step.state.x, &mut slots[self.result]);
        step.state.x.wrap(&scale.periods);
        for (memory, own) in step.state.memory.iter_mut().zip(&self.memories) {
            own.last.into_iter().for_each(|last| std::mem::swap(memory, &mut slots[last]));
        }
        Ok(())
    }
}
