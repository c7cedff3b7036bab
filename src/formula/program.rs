//! A compiled function: its instructions, and what is known about it.

use std::sync::{Arc, OnceLock};

use super::{
    expr::{Binary, Expr, Unary},
    graph::{Binding, Formulas, Graph},
    instruction::{Block, Call, Instruction, Listing, Operation},
    lengths::lengths,
    native::{self, RowSum},
    schedule::schedule,
    symmetry::{Parity, parities},
    taylor::Taylor,
};

/// Fills the second d registers from the first d, for the given number of points.
pub(super) type Code = Arc<dyn Fn(&mut [Block], usize) + Send + Sync>;

/// A function from ℝᵈ that runs on blocks of points.
#[derive(Clone, Default)]
pub struct Program {
    pub(super) inputs: usize,
    pub(super) outputs: usize,
    pub(super) listing: Listing,
    pub(super) code: Option<Code>,
    pub(super) parity: Option<Vec<Parity>>,
    pub(super) formulas: Option<Arc<Formulas>>,
    /// Made on first use, since only a kernel needs it.
    pub(super) native: OnceLock<Option<Arc<native::Code>>>,
}

impl Program {
    /// Compiles one formula per output. `bind(name, k)` reads a name in formula `k`.
    pub fn compile(formulas: &[Expr], inputs: usize, bind: &dyn Fn(&str, usize) -> Binding) -> Self {
        let (graph, outputs) = Graph::new(formulas, inputs, bind);
        let parities = parities(&graph);
        let parity = outputs.iter().map(|&node| parities[node]).collect();
        let formulas = Some(Arc::new(Formulas::new(&graph, &outputs)));
        Self {
            inputs,
            outputs: outputs.len(),
            parity,
            formulas,
            listing: schedule(&graph, &outputs),
            ..Self::default()
        }
    }

    /// Wraps Rust code that maps one point of ℝᵈ to another.
    pub fn from_code(dimension: usize, field: impl Fn(&[f64], &mut [f64]) + Send + Sync + 'static) -> Self {
        let code = move |registers: &mut [Block], count: usize| {
            let mut buffer = smallvec::SmallVec::<[f64; 16]>::from_elem(0.0, 2 * dimension);
            let (point, value) = buffer.split_at_mut(dimension);
            for i in 0..count {
                point.iter_mut().zip(&*registers).for_each(|(x, register)| *x = register.0[i]);
                value.fill(0.0);
                field(point, value);
                value.iter().zip(&mut registers[dimension..]).for_each(|(v, register)| register.0[i] = *v);
            }
        };
        let step =
            |operation, operand: usize, keep| Instruction { operation, operands: [operand as u32; 2], keep };
        let inputs = (0..dimension).map(|c| step(Operation::Input(c as u16), 0, Some(c as u32)));
        let outputs = (0..dimension).flat_map(|c| {
            [Operation::Load, Operation::Output(c as u16)]
                .map(|operation| step(operation, dimension + c, None))
        });
        let instructions =
            inputs.chain([step(Operation::Call(Call::Code), 0, None)]).chain(outputs).collect();
        Self {
            inputs: dimension,
            outputs: dimension,
            listing: Listing { registers: 2 * dimension, constants: Vec::new(), instructions },
            code: Some(Arc::new(code)),
            ..Self::default()
        }
    }

    /// The parity of each output, if the formulas prove one for all of them.
    pub fn parity(&self) -> Option<&[Parity]> {
        self.parity.as_deref()
    }

    /// f(−z)/f(z) for each output, likewise.
    pub fn signs(&self) -> Option<Vec<f64>> {
        self.parity().map(|parities| parities.iter().map(Parity::sign).collect())
    }

    /// An evaluator over intervals; code has none.
    pub fn taylor(&self) -> Option<Taylor> {
        self.formulas.as_ref().map(Taylor::new)
    }

    /// Machine code that sums it over a row of pairs, if there is any for these formulas on this processor.
    pub fn row_sum(&self) -> Option<RowSum> {
        self.native().map(RowSum::new)
    }

    /// Whether [`Self::row_sum`] gives any.
    pub fn has_row_sum(&self) -> bool {
        self.native().is_some()
    }

    fn native(&self) -> Option<&Arc<native::Code>> {
        let compile = || native::Code::new(self.formulas.as_ref()?, self.parity()).map(Arc::new);
        self.native.get_or_init(compile).as_ref()
    }

    /// Whether it is Rust code, of which only samples can be known.
    pub fn is_code(&self) -> bool {
        self.formulas.is_none()
    }

    /// The least and the greatest length at which the formulas change their behaviour; none for a pure power or code.
    pub fn lengths(&self) -> Option<(f64, f64)> {
        lengths(self.formulas.as_ref()?)
    }

    /// A rough time per point in nanoseconds, for estimates.
    pub fn cost(&self) -> f64 {
        let each = |step: &Instruction| match step.operation {
            Operation::Call(Call::Unary(Unary::Exp | Unary::Log | Unary::Sin | Unary::Cos | Unary::Tanh)) => {
                0.5
            }
            Operation::Call(Call::Binary(Binary::Pow)) => 1.0,
            Operation::Call(Call::Code) => 4.0,
            Operation::Call(_) | Operation::Div | Operation::DivInto => 0.12,
            _ => 0.03,
        };
        self.listing.instructions.iter().map(each).sum()
    }
}
