//! A compiled function: its instructions, and what is known about it.

use std::sync::{Arc, OnceLock};

use super::{
    dependence::Dependence,
    expr::Expr,
    graph::{Binding, Formulas, Graph},
    instruction::{Call, Instruction, Listing, Operation},
    lengths::lengths,
    native::{Map, RowSum},
    operators::{Binary, Unary},
    radial::RadialFactor,
    schedule::schedule,
    separate::ProductForm,
    symmetry::{Parity, has_period, parities},
    taylor::Taylor,
};

/// Rust code that writes the value at its first argument into its second.
pub type Callback = Arc<dyn Fn(&[f64], &mut [f64]) + Send + Sync>;

/// A function of several numbers that runs on blocks of points.
#[derive(Clone, Default)]
pub struct Program {
    pub(super) inputs: usize,
    pub(super) outputs: usize,
    pub(super) listing: Listing,
    pub(super) code: Option<Callback>,
    pub(super) parity: Option<Vec<Parity>>,
    pub(super) formulas: Option<Arc<Formulas>>,
    pub(super) dependence: OnceLock<Dependence>,
    pub(super) cost: OnceLock<f64>,
    pub(super) may_be_undefined: OnceLock<bool>,
    pub(super) separation: OnceLock<Option<Arc<ProductForm>>>,
    pub(super) radial_factor: OnceLock<Option<Arc<RadialFactor>>>,
    /// Machine code is made on first use, since most programs need none.
    pub(super) row_sum: OnceLock<Option<RowSum>>,
    pub(super) map: OnceLock<Option<Map>>,
    /// Kept so that its machine code is made once, and not for each pack of replicas.
    pub(super) slopes: OnceLock<Arc<Self>>,
}

impl Program {
    /// Compiles one formula per output. `bind(name, k)` reads a name in formula `k`.
    pub fn compile(formulas: &[Expr], inputs: usize, bind: &dyn Fn(&str, usize) -> Binding) -> Self {
        Self::with_outputs(formulas, formulas.len(), inputs, bind)
    }

    /// The same with so many `outputs`. The last formula serves those that have none.
    pub fn with_outputs(
        formulas: &[Expr],
        outputs: usize,
        inputs: usize,
        bind: &dyn Fn(&str, usize) -> Binding,
    ) -> Self {
        let (graph, outputs) = Graph::new(formulas, outputs, inputs, bind);
        Self::from_graph(&graph, inputs, &outputs)
    }

    pub(super) fn from_graph(graph: &Graph, inputs: usize, outputs: &[usize]) -> Self {
        let parities = parities(graph);
        let parity = outputs.iter().map(|&node| parities[node]).collect();
        let formulas = Some(Arc::new(Formulas::new(graph, outputs)));
        Self {
            inputs,
            outputs: outputs.len(),
            parity,
            formulas,
            listing: schedule(graph, outputs),
            ..Self::default()
        }
    }

    /// Wraps Rust code. Its inputs take the first registers, and its outputs the next.
    pub fn from_code(inputs: usize, outputs: usize, code: Callback) -> Self {
        let mut instructions = Vec::new();
        let mut push = |operation, register: usize, keep| {
            instructions.push(Instruction { operation, operands: [register as u32; 2], keep });
        };
        for c in 0..inputs {
            push(Operation::Input(c as u16), 0, Some(c as u32));
        }
        push(Operation::Call(Call::Code), 0, None);
        for c in 0..outputs {
            push(Operation::Load, inputs + c, None);
            push(Operation::Output(c as u16), inputs + c, None);
        }
        Self {
            inputs,
            outputs,
            listing: Listing { registers: inputs + outputs, constants: Vec::new(), instructions },
            code: Some(code),
            ..Self::default()
        }
    }

    /// The numbers that it gives.
    pub fn outputs(&self) -> usize {
        self.outputs
    }

    /// The parity of each output, if the formulas prove one for all of them.
    pub fn parity(&self) -> Option<&[Parity]> {
        self.parity.as_deref()
    }

    /// f(−z)/f(z) for each output, likewise.
    pub fn signs(&self) -> Option<Vec<f64>> {
        self.parity().map(|parities| parities.iter().map(Parity::sign).collect())
    }

    /// Whether the formulas are proved to have this period in one input.
    pub fn has_period(&self, input: usize, period: f64) -> bool {
        self.formulas.as_ref().is_some_and(|formulas| has_period(formulas, input, period))
    }

    /// An evaluator over intervals; code has none.
    pub fn taylor(&self) -> Option<Taylor> {
        self.formulas.as_ref().map(Taylor::new)
    }

    /// Machine code that sums it over a row of pairs, if there is any for these formulas on this processor. Its inputs are a
    /// difference, and may go on with the other point and the point itself, each with as many coordinates as there are outputs.
    pub fn row_sum(&self) -> Option<&RowSum> {
        let compile = || RowSum::new(self.formulas.as_ref()?, self.inputs == self.outputs, self.parity());
        self.row_sum.get_or_init(compile).as_ref()
    }

    /// Machine code that evaluates it at many points, likewise.
    pub fn map(&self) -> Option<&Map> {
        self.map.get_or_init(|| Map::new(self.formulas.as_ref()?)).as_ref()
    }

    /// Whether it is Rust code, of which only samples can be known.
    pub fn is_code(&self) -> bool {
        self.formulas.is_none()
    }

    /// The least and the greatest length at which the formulas change their behaviour; none for a pure power or code.
    pub fn lengths(&self) -> Option<(f64, f64)> {
        lengths(self.formulas.as_ref()?)
    }

    /// The name of each operation of the interpreter, in order.
    pub fn operations(&self) -> impl Iterator<Item = String> {
        self.listing.instructions.iter().map(|step| format!("{:?}", step.operation))
    }

    /// A rough time per point in nanoseconds, for estimates.
    pub fn cost(&self) -> f64 {
        let each = |step: &Instruction| match step.operation {
            Operation::Call(Call::Unary(Unary::Exp | Unary::Log | Unary::Sin | Unary::Cos | Unary::Tanh)) => {
                0.8
            }
            Operation::Call(Call::Binary(Binary::Pow | Binary::Atan2) | Call::Unary(Unary::Special(_))) => {
                1.6
            }
            Operation::Call(Call::Code) => 4.0,
            Operation::Call(Call::ScalarBinary(_) | Call::ScalarUnary(_)) => 8.0,
            Operation::Call(_) | Operation::Div | Operation::DivInto => 0.12,
            _ => 0.03,
        };
        *self.cost.get_or_init(|| self.listing.instructions.iter().map(each).sum())
    }
}
