//! A graph as instructions on registers, with products fused into sums and its symmetry proved.

use std::sync::Arc;

use super::{
    expr::{Binary, Expr, Unary},
    graph::{Binding, Graph, Node},
    machine::Block,
};

/// How an output changes when the argument changes sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    /// f(−z) = f(z).
    Even,
    /// f(−z) = −f(z).
    Odd,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    Unary(Unary),
    Binary(Binary),
    /// a b + c
    MulAdd,
    /// a b − c
    MulSub,
    /// c − a b
    SubMul,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub operation: Operation,
    pub operands: [usize; 3],
    pub result: usize,
}

/// Fills the second half of the registers from the first, for the given number of points.
pub(super) type Code = Arc<dyn Fn(&mut [Block], usize) + Send + Sync>;

/// A function from ℝᵈ that runs on blocks of points. Its inputs are the first registers.
#[derive(Clone, Default)]
pub struct Program {
    pub(super) inputs: usize,
    pub(super) outputs: Vec<usize>,
    pub(super) registers: usize,
    pub(super) constants: Vec<(usize, f64)>,
    pub(super) instructions: Vec<Instruction>,
    pub(super) code: Option<Code>,
    parity: Option<Vec<Parity>>,
}

impl Program {
    /// Compiles one formula per output. `bind(name, k)` reads a name in formula `k`.
    pub fn compile(formulas: &[Expr], inputs: usize, bind: &dyn Fn(&str, usize) -> Binding) -> Self {
        let (graph, outputs) = Graph::new(formulas, inputs, bind);
        let parities = parities(&graph);
        let steps = fuse(&graph, &outputs);
        let mut last_read = vec![0; graph.nodes.len()];
        steps
            .iter()
            .enumerate()
            .for_each(|(k, step)| step.operands.iter().for_each(|&node| last_read[node] = k + 1));
        outputs.iter().for_each(|&node| last_read[node] = usize::MAX);

        let parity = outputs.iter().map(|&node| parities[node]).collect();
        let mut program = Self { inputs, registers: inputs, parity, ..Self::default() };
        let mut register: Vec<usize> = (0..graph.nodes.len()).collect();
        for node in (0..graph.nodes.len()).filter(|&node| last_read[node] > 0) {
            if let Some(value) = graph.value(node) {
                register[node] = program.new_register();
                program.constants.push((register[node], value));
            }
        }
        let mut free = Vec::new();
        for (k, step) in steps.iter().enumerate() {
            for node in step.operands {
                if last_read[node] == k + 1 && matches!(graph.nodes[node], Node::Unary(..) | Node::Binary(..))
                {
                    last_read[node] = 0;
                    free.push(register[node]);
                }
            }
            register[step.result] = free.pop().unwrap_or_else(|| program.new_register());
            let (operands, result) = (step.operands.map(|node| register[node]), register[step.result]);
            program.instructions.push(Instruction { operation: step.operation, operands, result });
        }
        program.outputs = outputs.iter().map(|&node| register[node]).collect();
        program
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
        let outputs = (dimension..2 * dimension).collect();
        Self {
            inputs: dimension,
            outputs,
            registers: 2 * dimension,
            code: Some(Arc::new(code)),
            ..Self::default()
        }
    }

    fn new_register(&mut self) -> usize {
        self.registers += 1;
        self.registers - 1
    }

    /// The parity of each output, if the formulas prove one for all of them.
    pub fn parity(&self) -> Option<&[Parity]> {
        self.parity.as_deref()
    }

    /// A rough time per point in nanoseconds, for estimates.
    pub fn cost(&self) -> f64 {
        let each = |step: &Instruction| match step.operation {
            Operation::Unary(Unary::Exp | Unary::Log | Unary::Sin | Unary::Cos | Unary::Tanh) => 0.5,
            Operation::Binary(Binary::Pow) => 1.0,
            Operation::Unary(Unary::Sqrt) | Operation::Binary(Binary::Div) => 0.15,
            _ => 0.04,
        };
        let body = if self.code.is_some() { 4.0 } else { self.instructions.iter().map(each).sum() };
        body + 0.08 * self.inputs as f64
    }
}

/// The instructions, on nodes, that the outputs need. A product read by one sum alone joins that sum.
fn fuse(graph: &Graph, outputs: &[usize]) -> Vec<Instruction> {
    let mut readers = vec![0; graph.nodes.len()];
    outputs.iter().for_each(|&node| readers[node] += 2);
    for node in (0..graph.nodes.len()).rev() {
        match graph.nodes[node] {
            Node::Unary(_, a) if readers[node] > 0 => readers[a] += 1,
            Node::Binary(_, a, b) if readers[node] > 0 => [a, b].into_iter().for_each(|n| readers[n] += 1),
            _ => {}
        }
    }
    let mut steps = Vec::new();
    for result in (0..graph.nodes.len()).rev() {
        if readers[result] == 0 {
            continue;
        }
        let mut absorb = |operation, product: usize, other| match graph.nodes[product] {
            Node::Binary(Binary::Mul, a, b) if readers[product] == 1 => {
                readers[product] = 0;
                Some((operation, [a, b, other]))
            }
            _ => None,
        };
        let (operation, operands) = match graph.nodes[result] {
            Node::Input(_) | Node::Constant(_) => continue,
            Node::Unary(op, a) => (Operation::Unary(op), [a; 3]),
            Node::Binary(op, a, b) => match op {
                Binary::Add => absorb(Operation::MulAdd, b, a).or_else(|| absorb(Operation::MulAdd, a, b)),
                Binary::Sub => absorb(Operation::MulSub, a, b).or_else(|| absorb(Operation::SubMul, b, a)),
                _ => None,
            }
            .unwrap_or((Operation::Binary(op), [a, b, b])),
        };
        steps.push(Instruction { operation, operands, result });
    }
    steps.reverse();
    steps
}

/// The parity of each node, by rules that hold for every argument.
fn parities(graph: &Graph) -> Vec<Option<Parity>> {
    use Parity::{Even, Odd};
    let mut known: Vec<Option<Parity>> = Vec::new();
    for node in &graph.nodes {
        known.push(match *node {
            Node::Input(_) => Some(Odd),
            Node::Constant(_) => Some(Even),
            Node::Unary(op, a) => match (op, known[a]) {
                (_, Some(Even)) | (Unary::Abs | Unary::Cos, Some(Odd)) => Some(Even),
                (Unary::Neg | Unary::Sign | Unary::Sin | Unary::Tanh, odd) => odd,
                _ => None,
            },
            Node::Binary(op, a, b) => match (op, known[a], known[b]) {
                (_, Some(Even), Some(Even)) | (Binary::Mul | Binary::Div, Some(Odd), Some(Odd)) => Some(Even),
                (Binary::Mul | Binary::Div, Some(_), Some(_)) => Some(Odd),
                (Binary::Add | Binary::Sub, Some(Odd), Some(Odd)) => Some(Odd),
                _ => None,
            },
        });
    }
    known
}
