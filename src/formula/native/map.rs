//! Formulas → the bodies of the loops that evaluate them at every point of some columns.

use std::collections::HashMap;

use super::{
    assembler::{Operand, base},
    builder::{Action, Body, BodyBuilder, Treatment},
    elementary::is_limited,
};
use crate::formula::graph::{Formulas, GraphNode};

/// The vectors that the main loop takes side by side, so that the processor need not wait for any of them.
const SIDE_BY_SIDE: usize = 4;
/// Longer formulas would be slow to compile, and their code would leave the caches.
const MOST_NODES: usize = 8192;

pub struct MapLoops {
    /// The inputs that they read, in the order in which they take their columns.
    pub inputs: Vec<usize>,
    /// The loops that write the values: one for several vectors at a time, and one for those that are left.
    pub writing: [Body; 2],
    /// The same for adding the values to a multiple of what is there.
    pub adding: [Body; 2],
    /// The first entries of the table.
    pub constants: Vec<f64>,
    /// Whether a function may give NaN for an argument at which it has a value.
    pub is_guarded: bool,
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
        let treatment = |(&node, &as_written): (&GraphNode, &bool)| match is_limited(node) && !as_written {
            true => Treatment::Guarded,
            false => Treatment::Plain,
        };
        let treatments: Vec<_> = formulas.nodes.iter().zip(&formulas.as_written).map(treatment).collect();
        let is_guarded = treatments.contains(&Treatment::Guarded);
        let mut constants = Vec::new();
        let mut body = |vectors: usize, is_added: bool| {
            BodyBuilder::new(formulas, &treatments, &mut constants).map_body(&inputs, vectors, is_added)
        };
        let writing = [body(SIDE_BY_SIDE, false)?, body(1, false)?];
        let adding = [body(SIDE_BY_SIDE, true)?, body(1, true)?];
        Some(Self { inputs, writing, adding, constants, is_guarded })
    }
}

impl BodyBuilder<'_> {
    /// One pass over so many `vectors` of each column.
    fn map_body(mut self, inputs: &[usize], vectors: usize, is_added: bool) -> Option<Body> {
        let columns: HashMap<usize, usize> = inputs.iter().copied().zip(0..).collect();
        let input = |builder: &mut Self, input: usize, vector: usize| {
            Some(builder.read(Operand::Column { list: base::INPUTS, column: columns[&input], vector }))
        };
        // Each output is written as soon as it is known, which frees its register.
        let mut outputs_of = vec![Vec::new(); self.formulas.nodes.len()];
        for (column, &node) in self.formulas.outputs.iter().enumerate() {
            outputs_of[node].push(column);
        }
        let mut known = vec![Vec::new(); vectors];
        for (node, outputs) in outputs_of.into_iter().enumerate() {
            self.evaluate_next(&mut known, &input)?;
            for column in outputs {
                for (vector, known) in known.iter().enumerate() {
                    let place = Operand::Column { list: base::OUTPUTS, column, vector };
                    let mut value = known[node];
                    if is_added {
                        let weight = self.read(Operand::Memory(base::WEIGHT, 0));
                        let before = self.read(place);
                        value = self.product_plus(weight, before, value);
                    }
                    self.push(Action::Write(value, place));
                }
            }
        }
        Some(self.finish(vectors, |_| 0))
    }
}
