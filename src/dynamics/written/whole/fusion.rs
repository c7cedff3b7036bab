//! The stages of a routine, with the terms of the model written out → as few programs as the sums over particles allow.

use std::sync::Arc;

use super::{Feed, Fused, Phase, Segment};
use crate::{
    dynamics::{
        terms::NamedTerm,
        written::{Column, Computation, Filling, Implicit, Routine, Slot, Stage, lowering::index_of},
    },
    formula::{Binary, Composed, Composition, Program, Unary},
    model::{Field, Input, Model, Sigma},
};

/// A longer step would be slow to compile, and gains little.
const MOST_OPERATIONS: usize = 8192;

/// What stays the same in all steps of a track.
#[derive(Clone, Copy)]
pub struct Circumstances<'a> {
    pub model: &'a Model,
    /// τ.
    pub step: f64,
    /// The particles in a batch.
    pub size: usize,
    /// That of the model.
    pub length: f64,
}

pub struct Fusion<'a> {
    pub(super) circumstances: Circumstances<'a>,
    routine: &'a Routine,
    /// The steps of Newton's method for each equation.
    pub(super) iterations: usize,
    pub(super) composition: Composition<Feed>,
    /// What each slot holds, for the slots so far.
    pub(super) values: Vec<(Slot, Vec<Composed>)>,
    uniforms: Vec<Composed>,
    /// The slot and the time of the last means, and their columns.
    placed: Option<((Slot, usize), Vec<Composed>)>,
    fused: Fused,
}

impl<'a> Fusion<'a> {
    /// Nothing if the routine has a part that cannot be written out.
    pub fn of(routine: &'a Routine, circumstances: Circumstances<'a>, iterations: usize) -> Option<Fused> {
        let mut fusion = Self {
            circumstances,
            routine,
            iterations,
            composition: Composition::default(),
            values: Vec::new(),
            uniforms: Vec::new(),
            placed: None,
            fused: Fused::default(),
        };
        fusion.begin();
        for (index, stage) in routine.stages.iter().enumerate() {
            if let Computation::Term { term, at, time } = stage.task {
                fusion.gather(term, at, time, &routine.stages[index..]);
            }
            fusion.add(stage)?;
        }
        let results = routine.results().map(|slot| fusion.held(slot).to_vec()).collect();
        fusion.fused.results = fusion.emit(results);
        Some(fusion.fused)
    }

    fn inputs(&mut self, count: usize, source: impl Fn(usize) -> Feed) -> Vec<Composed> {
        (0..count).map(|c| self.composition.input(source(c))).collect()
    }

    /// Makes the inputs. A uniform that does not read t is a number.
    fn begin(&mut self) {
        let (Circumstances { model, step, .. }, routine) = (self.circumstances, self.routine);
        let of_particles =
            std::iter::once(Slot::Position).chain((0..routine.memories.len()).map(Slot::Memory));
        let of_noise = [Slot::Jump, Slot::Bridge].map(|slot| (slot, model.sigma.columns()));
        for (slot, width) in of_particles.map(|slot| (slot, model.dimension)).chain(of_noise) {
            let values = self.inputs(width, |c| Feed::Given(slot, c));
            self.values.push((slot, values));
        }
        let mut numbers = vec![step, 0.0];
        let mut reads_time = vec![false, true];
        for uniform in &routine.uniforms[2..] {
            numbers.push(uniform.formula.value(&|name| numbers[index_of(name)]));
            reads_time.push(uniform.formula.mentions(&|name| reads_time[index_of(name)]));
        }
        for (k, uniform) in routine.uniforms.iter().enumerate() {
            let value = match reads_time[k] {
                true => self.composition.input(Feed::Uniform(k)),
                false => self.composition.number(numbers[k]),
            };
            self.uniforms.push(value);
            self.values.extend(uniform.slot.map(|slot| (Slot::Own(slot), vec![value])));
        }
    }

    /// The latest values of `slot`.
    pub(super) fn held(&self, slot: Slot) -> &[Composed] {
        &self.values.iter().rfind(|(own, _)| *own == slot).expect("an earlier stage has filled it").1
    }

    fn new_buffer(&mut self, width: usize) -> usize {
        self.fused.widths.push(width);
        self.fused.widths.len() - 1
    }

    /// Adds a segment that writes each of `vectors` to a new buffer, and returns those.
    fn emit(&mut self, vectors: Vec<Vec<Composed>>) -> std::ops::Range<usize> {
        let first = self.fused.widths.len();
        self.fused.widths.extend(vectors.iter().map(Vec::len));
        let buffers = first..self.fused.widths.len();
        if !vectors.is_empty() {
            let is_uniform = |source| matches!(source, Feed::Uniform(_));
            let (piece, hoisted) = self.composition.pieces(&vectors.concat(), &is_uniform, &Feed::Hoisted);
            let (program, sources, hoisted) = (Arc::new(piece.program), piece.sources, hoisted.map(Box::new));
            self.fused.phases.push(Phase::Segment(Segment {
                program,
                sources,
                hoisted,
                buffers: buffers.clone(),
            }));
        }
        buffers
    }

    /// Computes `at`, and all else that the `later` stages or the end of the step read. Returns the buffer of `at`, unless that
    /// is the position.
    fn flush(&mut self, at: Slot, later: &[Stage]) -> Option<usize> {
        let is_read = |slot: Slot| {
            later.iter().any(|stage| stage.reads(&|own| own == slot))
                || self.routine.results().any(|own| own == slot)
        };
        // The next means take the place of these.
        let lasts = |&value: &Composed| match self.composition.source(value) {
            Some(source) => !matches!(source, Feed::Mean(_)),
            None => self.composition.is_number(value),
        };
        let is_due = |&k: &usize| match &self.values[k] {
            (slot, _) if *slot == at => at != Slot::Position,
            (slot, values) => is_read(*slot) && !values.iter().all(lasts),
        };
        let due: Vec<usize> = (0..self.values.len()).filter(is_due).collect();
        let buffers = self.emit(due.iter().map(|&k| self.values[k].1.clone()).collect());
        let mut of_at = None;
        for (k, buffer) in due.into_iter().zip(buffers) {
            self.values[k].1 = self.inputs(self.fused.widths[buffer], |c| Feed::Buffer(buffer, c));
            of_at = of_at.or((self.values[k].0 == at).then_some(buffer));
        }
        of_at
    }

    fn has_sums(&self, term: NamedTerm) -> bool {
        matches!(term, NamedTerm::Force | NamedTerm::Interaction) && self.circumstances.model.has_kernel()
    }

    /// Finds what `term` needs of the other particles. It is the first of the `later` stages.
    fn gather(&mut self, term: NamedTerm, at: Slot, time: usize, later: &[Stage]) {
        let model = self.circumstances.model;
        let is_placed = self.placed.as_ref().is_some_and(|(place, _)| *place == (at, time));
        if !self.has_sums(term) && (is_placed || !term.reads_others(model)) {
            return;
        }
        let buffer = self.flush(at, later);
        let sums = self.has_sums(term).then(|| self.new_buffer(model.dimension));
        self.fused.phases.push(Phase::Gather { at: buffer, time, sums });
        let means = self.inputs(model.means.iter().map(|mean| mean.columns()).sum(), Feed::Mean);
        self.placed = Some(((at, time), means));
    }

    /// Gives the slot of `stage` its values.
    pub(super) fn add(&mut self, stage: &Stage) -> Option<()> {
        let values = match &stage.task {
            Computation::Formula { program, columns, filling } => {
                self.formula(program, columns, *filling, self.routine.widths[stage.out])?
            }
            Computation::Norm(slot) => vec![self.norm(*slot)],
            Computation::Numbers(each) => self.numbers(each),
            Computation::Term { term, at, time } => self.term(*term, *at, *time)?,
            Computation::Solve(equation @ Implicit { sides, is_coupled, .. }) => {
                let is_simple = self.circumstances.model.dimension == 1 && sides.is_empty() && !is_coupled;
                vec![is_simple.then(|| self.root(equation, stage.out))??]
            }
        };
        self.values.push((Slot::Own(stage.out), values));
        (self.composition.size() <= MOST_OPERATIONS).then_some(())
    }

    fn numbers(&mut self, each: &[f64]) -> Vec<Composed> {
        each.iter().map(|&number| self.composition.number(number)).collect()
    }

    fn formula(
        &mut self,
        program: &Program,
        columns: &[Column],
        filling: Filling,
        width: usize,
    ) -> Option<Vec<Composed>> {
        let dimension = self.circumstances.model.dimension;
        let mut values = Vec::new();
        for c in 0..if filling == Filling::Summed { dimension } else { width } {
            values.push(match filling {
                Filling::Only(own, others) if own != c => self.held(others)[c],
                _ => {
                    let input = |column: &Column| self.held(column.slot)[column.coordinate.unwrap_or(c)];
                    let inputs: Vec<Composed> = columns.iter().map(input).collect();
                    self.composition.apply_dropping_zeros(program, &inputs)?[0]
                }
            });
        }
        Some(if filling == Filling::Summed { vec![self.composition.sum(&values)] } else { values })
    }

    /// It is NaN if its square overflows.
    fn norm(&mut self, slot: Slot) -> Composed {
        let coordinates = self.held(slot).to_vec();
        let composition = &mut self.composition;
        let squares: Vec<Composed> =
            coordinates.iter().map(|&x| composition.binary(Binary::Mul, x, x)).collect();
        let square = composition.sum(&squares);
        let (norm, zero_if_finite) =
            (composition.unary(Unary::Sqrt, square), composition.binary(Binary::Sub, square, square));
        composition.binary(Binary::Add, norm, zero_if_finite)
    }

    /// The inputs of `field`. Means that it does not read may be anything.
    fn site(&self, field: &Field, at: Slot, time: usize) -> Vec<Composed> {
        let x = self.held(at);
        let value = |input: &Input| match *input {
            Input::Own(c) => x[c],
            Input::Mean(k) => self.placed.as_ref().map_or(x[0], |(_, means)| means[k]),
            _ => self.uniforms[time],
        };
        field.inputs().iter().map(value).collect()
    }

    /// The mean of K, from the sums that were gathered last.
    fn interaction(&mut self) -> Vec<Composed> {
        let (buffer, Circumstances { model, size, .. }) = (self.fused.widths.len() - 1, self.circumstances);
        let weight = self.composition.number(1.0 / (size - 1) as f64);
        let mean = |c: usize| match model.interaction.program().constant(c) {
            Some(value) => self.composition.number(value),
            None => {
                let sum = self.composition.input(Feed::Buffer(buffer, c));
                self.composition.binary(Binary::Mul, weight, sum)
            }
        };
        (0..model.dimension).map(mean).collect()
    }

    fn term(&mut self, term: NamedTerm, at: Slot, time: usize) -> Option<Vec<Composed>> {
        let Circumstances { model, length, .. } = self.circumstances;
        let field = match (term, &model.sigma) {
            (NamedTerm::Interaction, _) => return Some(self.interaction()),
            (NamedTerm::Sigma, Sigma::Constant(each)) => return Some(self.numbers(each)),
            (NamedTerm::Force | NamedTerm::Drift | NamedTerm::DriftSlope, _) => &model.drift,
            (NamedTerm::Sigma | NamedTerm::SigmaSlope | NamedTerm::OfMatrix(_), sigma) => sigma.field()?,
            (NamedTerm::Sides, _) => return None,
        };
        let mut inputs = self.site(field, at, time);
        match term {
            NamedTerm::SigmaSlope | NamedTerm::DriftSlope => {
                // A slope counts as 0 where there is none, which no formula can say.
                let slopes =
                    Some(field.program().own_slopes(length)).filter(|own| !own.may_be_undefined())?;
                self.composition.apply(&slopes, &inputs)
            }
            NamedTerm::OfMatrix(term) => {
                inputs.extend(self.held(Slot::Jump).repeat(2));
                self.composition.apply(model.sigma.matrix()?.program(term), &inputs)
            }
            _ => {
                let mut values = self.composition.apply(field.program(), &inputs)?;
                if self.has_sums(term) {
                    for (value, pull) in values.iter_mut().zip(self.interaction()) {
                        *value = self.composition.binary(Binary::Add, *value, pull);
                    }
                }
                Some(values)
            }
        }
    }
}
