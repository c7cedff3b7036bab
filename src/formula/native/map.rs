//! Formulas → the body of the loop that evaluates them at every point of some columns.

use super::{
    builder::{Action, Body, BodyBuilder, Treatment},
    encode::{Base, Operand},
};
use crate::formula::graph::{Formulas, GraphNode};

/// The vectors that the main loop takes side by side, so that the processor need not wait for any of them.
const SIDE_BY_SIDE: usize = 4;
/// Longer formulas gain little, and would be slow to compile.
const MOST_NODES: usize = 256;

pub struct MapLoops {
    /// The inputs that it reads, in the order in which it takes their columns.
    pub inputs: Vec<usize>,
    /// The loops that write the values, and those that add them to a multiple of what is there. The last of each takes one vector.
    pub loops: [[Body; 2]; 2],
    /// The first entries of the table.
    pub constants: Vec<f64>,
}

impl MapLoops {
    pub fn new(formulas: &Formulas) -> Option<Self> {
        if formulas.nodes.len() > MOST_NODES {
            return None;
        }
        let input = |node: &GraphNode| if let GraphNode::Input(input) = *node { Some(input) } else { None };
        let inputs: Vec<usize> = formulas.nodes.iter().filter_map(input).collect();
        // Nothing is known of where the points are.
        let (treatments, mut constants) = (vec![Treatment::Plain; formulas.nodes.len()], Vec::new());
        let mut body = |is_added: bool, vectors: usize| {
            let mut builder = BodyBuilder::new(formulas, &treatments, &mut constants);
            let known = builder.evaluate_all(vectors, &|builder, input, vector| {
                let column = inputs.iter().position(|&other| other == input)?;
                Some(builder.read(Operand::Column(Base::INPUTS, column, vector)))
            })?;
            for (c, &output) in formulas.outputs.iter().enumerate() {
                for (vector, known) in known.iter().enumerate() {
                    let (place, mut value) = (Operand::Column(Base::OUTPUTS, c, vector), known[output]);
                    if is_added {
                        let (a, b) = (builder.read(Operand::Memory(Base::WEIGHT, 0)), builder.read(place));
                        value = builder.product_plus(a, b, value);
                    }
                    builder.push(Action::Write(value, place));
                }
            }
            Some(builder.finish(vectors, |_| 0))
        };
        let mut both = |is_added: bool| Some([body(is_added, SIDE_BY_SIDE)?, body(is_added, 1)?]);
        let loops = [both(false)?, both(true)?];
        Some(Self { inputs, loops, constants })
    }
}
