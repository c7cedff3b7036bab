//! Proves a formula even or odd, which halves the work of a pair sum.

use super::{
    expr::{Binary, Unary},
    graph::{Graph, Node},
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

impl Parity {
    /// f(−z)/f(z).
    pub fn sign(&self) -> f64 {
        if *self == Self::Odd { -1.0 } else { 1.0 }
    }
}
