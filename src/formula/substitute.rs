//! A program with something else in the place of each input.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{
    Program,
    graph::{Formulas, Graph, GraphNode},
    operators::{Binary, Unary},
};
use crate::space::nearest;

/// What takes the place of an input, in terms of the new inputs.
#[derive(Clone, Copy)]
pub enum Substitution {
    /// A fixed number.
    Constant(f64),
    /// The input with this index, plus a number.
    Shifted(usize, f64),
    /// The image of an input that is nearest to 0, for this period.
    Nearest(usize, f64),
}

impl Substitution {
    fn value(self, inputs: &[f64]) -> f64 {
        match self {
            Self::Constant(value) => value,
            Self::Shifted(input, shift) => inputs[input] + shift,
            Self::Nearest(input, period) => nearest(inputs[input], period),
        }
    }

    fn node(self, graph: &mut Graph) -> usize {
        match self {
            Self::Constant(value) => graph.constant(value),
            Self::Shifted(input, 0.0) => input,
            Self::Shifted(input, shift) => {
                let shift = graph.constant(shift);
                graph.binary(Binary::Add, input, shift)
            }
            Self::Nearest(input, period) => {
                let period = graph.constant(period);
                let turns = graph.binary(Binary::Div, input, period);
                let whole_turns = graph.unary(Unary::Round, turns);
                let offset = graph.binary(Binary::Mul, whole_turns, period);
                graph.binary(Binary::Sub, input, offset)
            }
        }
    }
}

impl Graph {
    /// A `node` of other formulas, whose earlier nodes are `built` here and whose inputs are `inputs`.
    pub(super) fn rebuilt(&mut self, node: GraphNode, built: &[usize], inputs: &[usize]) -> usize {
        match node {
            GraphNode::Input(c) => inputs[c],
            GraphNode::Constant(bits) => self.constant(f64::from_bits(bits)),
            GraphNode::Unary(op, a) => self.unary(op, built[a]),
            GraphNode::Binary(op, a, b) => self.binary(op, built[a], built[b]),
        }
    }
}

impl Formulas {
    /// Builds them in `graph`, with the node `inputs[c]` for input c. Returns what each of their nodes has become.
    pub(super) fn build_in(&self, graph: &mut Graph, inputs: &[usize]) -> Vec<usize> {
        let mut built: Vec<usize> = Vec::new();
        for (node, &as_written) in self.nodes.iter().zip(&self.as_written) {
            graph.is_exact = as_written;
            built.push(graph.rebuilt(*node, &built, inputs));
        }
        built
    }
}

impl Program {
    /// A function of so many `inputs`, with one of `substitutions` for each of its own.
    pub fn substituted(&self, inputs: usize, substitutions: Vec<Substitution>) -> Self {
        if let Some(formulas) = &self.formulas {
            let mut graph = Graph::of_inputs(inputs);
            let nodes: Vec<usize> =
                substitutions.iter().map(|substitution| substitution.node(&mut graph)).collect();
            let built = formulas.build_in(&mut graph, &nodes);
            let outputs: Vec<usize> = formulas.outputs.iter().map(|&node| built[node]).collect();
            return Self::from_graph(&graph, inputs, &outputs);
        }
        let code = self.code.clone().expect("a program without formulas is code");
        let replaced = move |point: &[f64], value: &mut [f64]| {
            let point: SmallVec<[f64; 16]> =
                substitutions.iter().map(|substitution| substitution.value(point)).collect();
            code(&point, value);
        };
        Self::from_code(inputs, self.outputs, Arc::new(replaced))
    }
}
