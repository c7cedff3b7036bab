//! Formulas → the bodies of the loops that evaluate them at every point of some columns.

use super::{
    assembler::{Operand, base},
    builder::{Action, Body, BodyBuilder, Treatment},
};
use crate::formula::graph::{Formulas, GraphNode};

/// The vectors that the main loop takes side by side, so that the processor need not wait for any of them.
const SIDE_BY_SIDE: usize = 4;
/// Longer formulas gain little, and would be slow to compile.
const MOST_NODES: usize = 256;

pub struct MapLoops {
    /// The inputs that they read, in the order in which they take their columns.
    pub inputs: Vec<usize>,
    /// The loops that write the values: one for several vectors at a time, and one for those that are left.
    pub writing: [Body; 2],
    /// The same for adding the values to a multiple of what is there.
    pub adding: [Body; 2],
    /// The first entries of the table.
    pub constants: Vec<f64>,
}

impl MapLoops {
    pub fn new(formulas: &Formulas) -> Option<Self> {
        if formulas.nodes.len() > MOST_NODES {
            return None;
        }
        let mut inputs = Vec::new();
        for node in &formulas.nodes {
            if let GraphNode::Input(input) = *node {
                inputs.push(input);
            }
        }
        // Nothing is known of where the points are.
        let treatments = vec![Treatment::Plain; formulas.nodes.len()];
        let mut constants = Vec::new();
        let mut body = |vectors: usize, is_added: bool| {
            BodyBuilder::new(formulas, &treatments, &mut constants).map_body(&inputs, vectors, is_added)
        };
        let writing = [body(SIDE_BY_SIDE, false)?, body(1, false)?];
        let adding = [body(SIDE_BY_SIDE, true)?, body(1, true)?];
        Some(Self { inputs, writing, adding, constants })
    }
}

impl BodyBuilder<'_> {
    /// One pass over so many `vectors` of each column.
    fn map_body(mut self, inputs: &[usize], vectors: usize, is_added: bool) -> Option<Body> {
        let known = self.evaluate_all(vectors, &|builder, input, vector| {
            let column = inputs.iter().position(|&other| other == input)?;
            Some(builder.read(Operand::Column { list: base::INPUTS, column, vector }))
        })?;
        for (column, &output) in self.formulas.outputs.iter().enumerate() {
            for (vector, known) in known.iter().enumerate() {
                let place = Operand::Column { list: base::OUTPUTS, column, vector };
                let mut value = known[output];
                if is_added {
                    let weight = self.read(Operand::Memory(base::WEIGHT, 0));
                    let before = self.read(place);
                    value = self.product_plus(weight, before, value);
                }
                self.push(Action::Write(value, place));
            }
        }
        Some(self.finish(vectors, |_| 0))
    }
}
