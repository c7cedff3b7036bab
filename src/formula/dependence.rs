//! The inputs on which each output of a program depends.

use std::collections::BTreeSet;

use super::{
    Program,
    graph::{Formulas, GraphNode},
    program::Callback,
};

/// The points at which code is tried.
const SAMPLES: usize = 96;

fn of_formulas(formulas: &Formulas) -> Vec<BTreeSet<usize>> {
    let mut read: Vec<BTreeSet<usize>> = Vec::new();
    for node in &formulas.nodes {
        read.push(match *node {
            GraphNode::Input(c) => [c].into(),
            GraphNode::Constant(_) => BTreeSet::new(),
            GraphNode::Unary(_, a) => read[a].clone(),
            GraphNode::Binary(_, a, b) => &read[a] | &read[b],
        });
    }
    formulas.outputs.iter().map(|&node| read[node].clone()).collect()
}

/// Numbers from 10⁻⁴ to 10⁴ in no pattern. Half of the samples are positive, since many functions need that.
fn irregular(sample: usize, index: usize) -> f64 {
    // The later digits of a square root serve as a random number.
    let root = (((1 + sample) * (7 + index)) as f64).sqrt();
    let uniform = root * 1e3 % 1.0 + 0.013;
    let decade = (sample / 2 % 9) as i32 - 4;
    let mantissa = if sample.is_multiple_of(2) { uniform } else { 2.0 * uniform - 1.0 };
    10f64.powi(decade) * mantissa
}

fn of_code(code: &Callback, inputs: usize, outputs: usize) -> Vec<BTreeSet<usize>> {
    let mut read = vec![BTreeSet::new(); outputs];
    let values = |point: &[f64]| {
        let mut values = vec![0.0; outputs];
        code(point, &mut values);
        values
    };
    for sample in 0..SAMPLES {
        let point: Vec<f64> = (0..inputs).map(|input| irregular(sample, input)).collect();
        let before = values(&point);
        for input in 0..inputs {
            let mut moved = point.clone();
            moved[input] = irregular(sample + 2 * (sample % 5), inputs + input);
            for ((read, before), after) in read.iter_mut().zip(&before).zip(values(&moved)) {
                if before.to_bits() != after.to_bits() {
                    read.insert(input);
                }
            }
        }
    }
    read
}

impl Program {
    /// For each output, the inputs that it reads. Of code, these are the ones that samples show.
    pub fn dependence(&self) -> &[BTreeSet<usize>] {
        self.dependence.get_or_init(|| match (&self.formulas, &self.code) {
            (Some(formulas), _) => of_formulas(formulas),
            (None, Some(code)) => of_code(code, self.inputs, self.outputs),
            (None, None) => Vec::new(),
        })
    }

    /// The value of an output, if its formula is a number.
    pub fn constant(&self, output: usize) -> Option<f64> {
        let formulas = self.formulas.as_ref()?;
        formulas.nodes[formulas.outputs[output]].value()
    }
}
