//! Exponentials and high powers that round to 0, and whether a formula can tell.

use super::{
    Program,
    graph::{Graph, GraphNode},
    operators::{Binary, Unary},
    special::Special,
};

/// What stands in for a positive number too small to hold. It leaves room for a modest factor.
const TINY: f64 = 1e-300;
/// A power can underflow for a base of ordinary size if its exponent is beyond this.
const HIGH_POWER: f64 = 16.0;

/// What underflow can do in a formula.
#[derive(Clone, Copy, Default)]
pub struct Exposure {
    /// An output may be 0 by underflow.
    pub may_vanish: bool,
    /// It divides by such a number, or takes its logarithm, its sign or a power of it.
    pub magnifies: bool,
}

fn can_underflow(node: GraphNode, nodes: &[GraphNode]) -> bool {
    match node {
        GraphNode::Unary(op, _) => op == Unary::Exp,
        GraphNode::Binary(Binary::Pow, _, power) => {
            nodes[power].value().is_none_or(|power| power.abs() > HIGH_POWER)
        }
        _ => false,
    }
}

impl Program {
    /// Its exposure, where the inputs that pass `is_exposed` may be 0 by underflow. Nothing is known of code.
    pub fn exposure(&self, is_exposed: impl Fn(usize) -> bool) -> Exposure {
        let Some(formulas) = &self.formulas else { return Exposure::default() };
        let is_sizeable =
            |node: usize| formulas.nodes[node].value().is_some_and(|value| value.abs() > 1e10 * TINY);
        let (mut vanishes, mut magnifies) = (Vec::<bool>::new(), false);
        for &node in &formulas.nodes {
            magnifies |= match node {
                GraphNode::Unary(Unary::Log | Unary::Sign | Unary::Step | Unary::Ceil, a)
                | GraphNode::Unary(Unary::Special(Special::Log2 | Special::Log10), a)
                | GraphNode::Binary(Binary::Div, _, a)
                | GraphNode::Binary(Binary::Pow | Binary::Atan2, a, _) => vanishes[a],
                _ => false,
            };
            let inherits = match node {
                GraphNode::Input(c) => is_exposed(c),
                GraphNode::Constant(_) => false,
                GraphNode::Unary(_, a) => vanishes[a],
                GraphNode::Binary(Binary::Add | Binary::Sub, a, b) if is_sizeable(a) || is_sizeable(b) => {
                    false
                }
                GraphNode::Binary(_, a, b) => vanishes[a] || vanishes[b],
            };
            vanishes.push(inherits || can_underflow(node, &formulas.nodes));
        }
        Exposure { may_vanish: formulas.outputs.iter().any(|&node| vanishes[node]), magnifies }
    }

    /// The same function, in which an exponential or a power that is positive is never 0.
    pub fn without_underflow(&self) -> Self {
        let Some(formulas) = &self.formulas else { return self.clone() };
        let (mut graph, mut built) = (Graph::of_inputs(self.inputs), Vec::<usize>::new());
        let inputs: Vec<usize> = (0..self.inputs).collect();
        for (&node, &as_written) in formulas.nodes.iter().zip(&formulas.as_written) {
            graph.is_exact = as_written;
            let mut own = graph.rebuilt(node, &built, &inputs);
            if let GraphNode::Unary(_, a) | GraphNode::Binary(_, a, _) = node
                && can_underflow(node, &formulas.nodes)
            {
                // exp(−∞) and a power of 0 are truly 0, as in a cut-off.
                let least = if matches!(node, GraphNode::Unary(..)) { f64::MIN } else { f64::MIN_POSITIVE };
                let [least, tiny] = [least, TINY].map(|value| graph.constant(value));
                let margin = graph.binary(Binary::Sub, built[a], least);
                let is_positive = graph.unary(Unary::Step, margin);
                let lift = graph.binary(Binary::Mul, is_positive, tiny);
                own = graph.binary(Binary::Add, own, lift);
            }
            built.push(own);
        }
        let outputs: Vec<usize> = formulas.outputs.iter().map(|&node| built[node]).collect();
        Self::from_graph(&graph, self.inputs, &outputs)
    }
}
