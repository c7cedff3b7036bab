//! Proves a formula even or odd, which halves the work of a pair sum, or periodic.

use std::f64::consts::TAU;

use super::{
    graph::{Formulas, Graph, GraphNode},
    operators::{Binary, Unary},
    special::Special,
};

/// How an output changes when the argument changes sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    /// f(−z) = f(z).
    Even,
    /// f(−z) = −f(z).
    Odd,
}

/// The parity of each node, by rules that hold for every argument.
pub fn parities(graph: &Graph) -> Vec<Option<Parity>> {
    use Parity::{Even, Odd};
    let mut known: Vec<Option<Parity>> = Vec::new();
    for node in &graph.nodes {
        known.push(match *node {
            GraphNode::Input(_) => Some(Odd),
            GraphNode::Constant(_) => Some(Even),
            GraphNode::Unary(op, a) => match (op, known[a]) {
                (_, Some(Even)) | (Unary::Abs | Unary::Cos | Unary::Special(Special::Cosh), Some(Odd)) => {
                    Some(Even)
                }
                (Unary::Neg | Unary::Sign | Unary::Sin | Unary::Tanh | Unary::Round, odd) => odd,
                (Unary::Special(function), odd) if function.is_odd() => odd,
                _ => None,
            },
            GraphNode::Binary(op, a, b) => match (op, known[a], known[b]) {
                (Binary::Gate, Some(Even), gated) => gated,
                (_, Some(Even), Some(Even)) | (Binary::Mul | Binary::Div, Some(Odd), Some(Odd)) => Some(Even),
                (Binary::Mul | Binary::Div, Some(_), Some(_)) => Some(Odd),
                (Binary::Add | Binary::Sub, Some(Odd), Some(Odd)) => Some(Odd),
                _ => None,
            },
        });
    }
    known
}

impl Parity {
    /// f(−z)/f(z).
    pub fn sign(&self) -> f64 {
        if *self == Self::Odd { -1.0 } else { 1.0 }
    }
}

/// Whether `input` enters only through sines and cosines that repeat after `period`.
pub fn has_period(formulas: &Formulas, input: usize, period: f64) -> bool {
    // Each node is a periodic function plus the input times this slope, if it is of that form.
    let mut slopes: Vec<Option<f64>> = Vec::new();
    let number = |node: usize| formulas.nodes[node].value();
    let repeats = |slope: f64| {
        let turns = slope * period / TAU;
        (turns - turns.round()).abs() <= 4.0 * f64::EPSILON * turns.abs()
    };
    for node in &formulas.nodes {
        slopes.push(match *node {
            GraphNode::Input(c) => Some(f64::from(c == input)),
            GraphNode::Constant(_) => Some(0.0),
            GraphNode::Unary(Unary::Neg, a) => slopes[a].map(|slope| -slope),
            GraphNode::Unary(Unary::Sin | Unary::Cos, a) => {
                slopes[a].filter(|&slope| repeats(slope)).map(|_| 0.0)
            }
            GraphNode::Unary(_, a) => slopes[a].filter(|&slope| slope == 0.0),
            GraphNode::Binary(op, a, b) => {
                slopes[a].zip(slopes[b]).and_then(|(of_a, of_b)| match (op, number(a), number(b)) {
                    (Binary::Add, ..) => Some(of_a + of_b),
                    (Binary::Sub, ..) => Some(of_a - of_b),
                    (Binary::Mul, Some(factor), _) => Some(factor * of_b),
                    (Binary::Mul, _, Some(factor)) => Some(factor * of_a),
                    _ => (of_a == 0.0 && of_b == 0.0).then_some(0.0),
                })
            }
        });
    }
    formulas.outputs.iter().all(|&node| slopes[node] == Some(0.0))
}
