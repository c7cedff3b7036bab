//! Kernels of the form z g(|z|²), found from their formulas.

use std::sync::Arc;

use super::{
    Program,
    graph::{Formulas, Graph, GraphNode},
    operators::{Binary, Unary},
};

/// The g of a radial kernel.
pub struct RadialFactor {
    /// A function of s = |z|².
    pub program: Arc<Program>,
    /// Whether the last digit of s may matter, as it does at a jump.
    pub is_touchy: bool,
}

/// What a node is. The numbers are nodes of a graph in s.
#[derive(Clone, Copy)]
enum RadialForm {
    OfNorm(usize),
    /// A coordinate times a function of s.
    Along(usize, usize),
    /// The sum of the squares of the coordinates from the first up to the second.
    Squares(usize, usize),
}

/// The node of s.
const SQUARE: usize = 0;

struct Reducer {
    graph: Graph,
    dimension: usize,
}

impl Reducer {
    fn squares(&self, first: usize, end: usize) -> RadialForm {
        if end - first == self.dimension {
            RadialForm::OfNorm(SQUARE)
        } else {
            RadialForm::Squares(first, end)
        }
    }

    fn unary(&mut self, op: Unary, a: RadialForm) -> Option<RadialForm> {
        let graph = &mut self.graph;
        Some(match (op, a) {
            (_, RadialForm::OfNorm(a)) => RadialForm::OfNorm(graph.unary(op, a)),
            (Unary::Neg, RadialForm::Along(c, a)) => RadialForm::Along(c, graph.unary(op, a)),
            (Unary::Abs | Unary::Sign, RadialForm::Along(c, a)) if self.dimension == 1 => {
                let (factor, norm) = (graph.unary(op, a), graph.unary(Unary::Sqrt, SQUARE));
                match op {
                    Unary::Abs => RadialForm::OfNorm(graph.binary(Binary::Mul, factor, norm)),
                    _ => RadialForm::Along(c, graph.binary(Binary::Div, factor, norm)),
                }
            }
            _ => return None,
        })
    }

    fn binary(&mut self, op: Binary, a: RadialForm, b: RadialForm) -> Option<RadialForm> {
        use RadialForm::{Along, OfNorm, Squares};
        let (graph, is_on_a_line) = (&mut self.graph, self.dimension == 1);
        Some(match (op, a, b) {
            (_, OfNorm(a), OfNorm(b)) => OfNorm(graph.binary(op, a, b)),
            (Binary::Mul | Binary::Div, Along(c, a), OfNorm(b))
            | (Binary::Mul | Binary::Gate, OfNorm(a), Along(c, b)) => Along(c, graph.binary(op, a, b)),
            (Binary::Add | Binary::Sub, Along(c, a), Along(other, b)) if c == other => {
                Along(c, graph.binary(op, a, b))
            }
            (Binary::Mul, Along(_, a), Along(_, b)) if is_on_a_line => {
                let factor = graph.binary(op, a, b);
                OfNorm(graph.binary(op, factor, SQUARE))
            }
            (Binary::Mul, Along(c, a), Along(other, b))
                if (c, a) == (other, b) && graph.value(a) == Some(1.0) =>
            {
                self.squares(c, c + 1)
            }
            (Binary::Div, OfNorm(a), Along(c, b)) if is_on_a_line => {
                let divisor = graph.binary(Binary::Mul, b, SQUARE);
                Along(c, graph.binary(op, a, divisor))
            }
            (Binary::Add, Squares(first, middle), Squares(next, end)) if middle == next => {
                self.squares(first, end)
            }
            (Binary::Add, Squares(next, end), Squares(first, middle)) if middle == next => {
                self.squares(first, end)
            }
            _ => return None,
        })
    }
}

fn radial_factor(formulas: &Formulas) -> Option<RadialFactor> {
    let mut reducer = Reducer { graph: Graph::of_inputs(1), dimension: formulas.outputs.len() };
    let (mut forms, mut is_touchy) = (Vec::new(), false);
    for (&node, &as_written) in formulas.nodes.iter().zip(&formulas.as_written) {
        reducer.graph.is_exact = as_written;
        is_touchy |= as_written && node.value().is_none();
        forms.push(match node {
            GraphNode::Input(c) => RadialForm::Along(c, reducer.graph.constant(1.0)),
            GraphNode::Constant(bits) => RadialForm::OfNorm(reducer.graph.constant(f64::from_bits(bits))),
            GraphNode::Unary(op, a) => reducer.unary(op, forms[a])?,
            GraphNode::Binary(op, a, b) => reducer.binary(op, forms[a], forms[b])?,
        });
    }
    let factor = |c: usize| match forms[formulas.outputs[c]] {
        RadialForm::Along(along, factor) if along == c => Some(factor),
        _ => None,
    };
    let first = factor(0).filter(|&first| (1..reducer.dimension).all(|c| factor(c) == Some(first)))?;
    Some(RadialFactor { program: Arc::new(Program::from_graph(&reducer.graph, 1, &[first])), is_touchy })
}

impl RadialFactor {
    /// c and q, if it is c s^q.
    pub fn as_power(&self) -> Option<(f64, f64)> {
        let formulas = self.program.formulas.as_ref()?;
        let mut powers: Vec<(f64, f64)> = Vec::new();
        for node in &formulas.nodes {
            let raised = |a: usize, exponent: f64| (powers[a].0.powf(exponent), powers[a].1 * exponent);
            powers.push(match *node {
                GraphNode::Input(_) => (1.0, 1.0),
                GraphNode::Constant(bits) => (f64::from_bits(bits), 0.0),
                GraphNode::Unary(Unary::Neg, a) => (-powers[a].0, powers[a].1),
                GraphNode::Unary(Unary::Sqrt, a) => raised(a, 0.5),
                GraphNode::Binary(Binary::Pow, a, b) => raised(a, formulas.nodes[b].value()?),
                GraphNode::Binary(Binary::Mul, a, b) => {
                    (powers[a].0 * powers[b].0, powers[a].1 + powers[b].1)
                }
                GraphNode::Binary(Binary::Div, a, b) => {
                    (powers[a].0 / powers[b].0, powers[a].1 - powers[b].1)
                }
                _ => return None,
            });
        }
        Some(powers[formulas.outputs[0]]).filter(|(factor, _)| factor.is_finite())
    }
}

impl Program {
    /// The g with which it is z g(|z|²), if its formulas show one. On a line that may have no value at z = 0.
    pub fn radial_factor(&self) -> Option<&RadialFactor> {
        let formulas = self.formulas.as_ref().filter(|_| self.inputs == self.outputs)?;
        self.radial_factor.get_or_init(|| radial_factor(formulas).map(Arc::new)).as_deref()
    }
}
