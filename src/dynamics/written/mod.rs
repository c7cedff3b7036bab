//! Schemes that are written as lines of formulas.
//!
//! The lines become *stages*, each of which fills one *slot*: a vector, or a number, for every particle. No slot is written
//! twice, so a term that several lines name is evaluated once. What depends on τ and t alone is a *uniform*, and is computed
//! once for all particles.

mod equation;
mod groups;
mod krylov;
mod lines;
mod lowering;
mod newton;
mod noise;
mod whole;
mod workspace;

use std::sync::Arc;

pub use lines::Lines;
pub use whole::{WholeRoom, WholeStep};
pub use workspace::Workspace;

use super::terms::NamedTerm;
use crate::{
    formula::{Expr, Program},
    model::MatrixTerm,
};

/// The evaluations of its right-hand side that an equation in one number is likely to take, and one in several.
const LIKELY_TRIALS: [f64; 2] = [8.0, 20.0];

/// Where a value is kept.
#[derive(Clone, Copy, PartialEq)]
enum Slot {
    /// x at the start of the step.
    Position,
    /// dW.
    Jump,
    /// dH.
    Bridge,
    /// What the step before has left.
    Memory(usize),
    /// What a stage has computed.
    Own(usize),
}

/// One column that a formula reads.
#[derive(Clone, Copy, PartialEq)]
struct Column {
    slot: Slot,
    /// Without one, the coordinate that is being computed.
    coordinate: Option<usize>,
}

/// How a formula of one coordinate fills its slot.
#[derive(Clone, Copy, PartialEq)]
enum Filling {
    /// Each column of the slot with its own coordinate.
    Each,
    /// One coordinate, with the others copied from another slot.
    Only(usize, Slot),
    /// The one column with the sum over the coordinates.
    Summed,
}

enum Computation {
    Formula {
        program: Arc<Program>,
        columns: Vec<Column>,
        filling: Filling,
    },
    Norm(Slot),
    /// One for each coordinate.
    Numbers(Vec<f64>),
    /// `time` is the index of a uniform.
    Term {
        term: NamedTerm,
        at: Slot,
        time: usize,
    },
    Solve(Implicit),
}

struct Stage {
    task: Computation,
    /// The index of the slot that it fills.
    out: usize,
    /// That of the line that it comes from.
    line: usize,
}

/// The equation u = G(u), for the slot of its stage.
struct Implicit {
    guess: Slot,
    /// Those that depend on u.
    stages: Vec<Stage>,
    /// G(u).
    image: usize,
    /// The slots that tell on which side of the poles u lies.
    sides: Vec<usize>,
    /// Whether the equation of one particle reads the unknowns of others.
    is_coupled: bool,
}

struct UniformValue {
    /// In earlier uniforms, whose names are their indices. The first two are τ and t.
    formula: Expr,
    /// The slot that holds it for every particle, if a formula reads it.
    slot: Option<usize>,
}

/// The slots of a value that lasts from step to step.
struct Remembered {
    first: usize,
    /// Unless no line changes it.
    last: Option<usize>,
}

/// A scheme compiled for one model.
#[derive(Default)]
pub struct Routine {
    /// Its name in files.
    pub name: String,
    /// That in a report.
    pub title: String,
    /// Its lines and the constants that they use.
    pub identity: String,
    /// Whether a line names dW or dH, and so may read them where σ is 0.
    pub names_noise: bool,
    /// The text of each line.
    lines: Vec<String>,
    /// The columns of each of its own slots.
    widths: Vec<usize>,
    uniforms: Vec<UniformValue>,
    memories: Vec<Remembered>,
    /// Those that give the memories their first values.
    prelude: Vec<Stage>,
    stages: Vec<Stage>,
    /// The slot of the new position.
    result: usize,
}

impl Stage {
    fn reads(&self, test: &dyn Fn(Slot) -> bool) -> bool {
        match &self.task {
            Computation::Formula { columns, filling, .. } => {
                columns.iter().any(|column| test(column.slot))
                    || matches!(filling, Filling::Only(_, others) if test(*others))
            }
            Computation::Term {
                term: NamedTerm::OfMatrix(MatrixTerm::Product | MatrixTerm::Slope),
                at,
                ..
            } => test(*at) || test(Slot::Jump),
            Computation::Norm(slot) | Computation::Term { at: slot, .. } => test(*slot),
            Computation::Numbers(_) => false,
            Computation::Solve(Implicit { guess, stages, .. }) => {
                test(*guess) || stages.iter().any(|stage| stage.reads(test))
            }
        }
    }

    fn reads_noise(&self) -> bool {
        self.reads(&|slot| matches!(slot, Slot::Jump | Slot::Bridge))
    }
}

impl Routine {
    /// Whether it needs dH.
    pub fn reads_bridge(&self) -> bool {
        self.stages.iter().any(|stage| stage.reads(&|slot| slot == Slot::Bridge))
    }

    /// The slots of the new position, and of each memory.
    fn results(&self) -> impl Iterator<Item = Slot> {
        let of_memory = |(k, own): (usize, &Remembered)| own.last.map_or(Slot::Memory(k), Slot::Own);
        std::iter::once(Slot::Own(self.result)).chain(self.memories.iter().enumerate().map(of_memory))
    }

    /// Writes the uniforms of the step from `time` that lasts `length`.
    fn write_uniforms(&self, length: f64, time: f64, out: &mut Vec<f64>) {
        out.clear();
        out.extend([length, time]);
        for uniform in &self.uniforms[2..] {
            out.push(uniform.formula.value(&|name| out[lowering::index_of(name)]));
        }
    }

    /// Whether it has an implicit line.
    pub fn solves(&self) -> bool {
        self.stages.iter().any(|stage| matches!(stage.task, Computation::Solve(_)))
    }

    /// The sum of `each` over what a step is likely to do.
    fn likely(&self, each: &dyn Fn(&Computation) -> f64) -> f64 {
        let of_stage = |stage: &Stage| match &stage.task {
            Computation::Solve(Implicit { stages, is_coupled, .. }) => {
                let inner: f64 = stages.iter().map(|stage| each(&stage.task)).sum();
                (each(&stage.task) + inner)
                    * LIKELY_TRIALS[usize::from(*is_coupled || self.widths[stage.out] > 1)]
            }
            task => each(task),
        };
        self.stages.iter().map(of_stage).sum()
    }

    /// About how often a step evaluates the forces.
    pub fn evaluations(&self) -> f64 {
        self.likely(&|task| {
            f64::from(matches!(
                task,
                Computation::Term { term: NamedTerm::Force | NamedTerm::Interaction, .. }
            ))
        })
    }

    /// A rough time for the rest of a step, in nanoseconds for each coordinate of a particle.
    pub fn cost(&self) -> f64 {
        self.likely(&|task| match task {
            Computation::Formula { program, .. } => 0.2 + program.cost(),
            Computation::Term { term: NamedTerm::Force | NamedTerm::Interaction, .. } => 0.0,
            Computation::Norm(_) | Computation::Numbers(_) | Computation::Term { .. } => 0.5,
            Computation::Solve(_) => 4.0,
        })
    }

    /// How many numbers it keeps for each particle.
    pub fn numbers(&self) -> usize {
        let for_solving = if self.solves() { 24 } else { 0 };
        self.widths.iter().sum::<usize>() + (self.memories.len() + for_solving) * self.widths[self.result]
    }
}
