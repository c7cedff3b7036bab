//! The inputs on which a program depends.

use super::{
    Program,
    graph::{Formulas, GraphNode},
    program::Callback,
};

/// The points at which code is tried.
const SAMPLES: usize = 96;

/// What a program reads.
#[derive(Clone)]
pub struct Dependence {
    /// For each input, whether any output does.
    pub is_read: Vec<bool>,
    /// Whether some output reads an input with the index of another output, which is not 0.
    pub is_crossed: bool,
}

fn of_formulas(formulas: &Formulas, inputs: usize) -> Dependence {
    let counts =
        |c: usize| formulas.outputs.get(c).is_some_and(|&node| formulas.nodes[node].value() != Some(0.0));
    let mut is_read = vec![false; inputs];
    // The least and the greatest index of such an input, for each node.
    let mut spans: Vec<(usize, usize)> = Vec::new();
    for node in &formulas.nodes {
        if let GraphNode::Input(c) = *node {
            is_read[c] = true;
        }
        spans.push(match *node {
            GraphNode::Input(c) if counts(c) => (c, c),
            GraphNode::Input(_) | GraphNode::Constant(_) => (usize::MAX, 0),
            GraphNode::Unary(_, a) => spans[a],
            GraphNode::Binary(_, a, b) => (spans[a].0.min(spans[b].0), spans[a].1.max(spans[b].1)),
        });
    }
    let is_crossed =
        formulas.outputs.iter().enumerate().any(|(c, &node)| spans[node].0 < c || spans[node].1 > c);
    Dependence { is_read, is_crossed }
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

fn of_code(code: &Callback, inputs: usize, outputs: usize) -> Dependence {
    let mut found = Dependence { is_read: vec![false; inputs], is_crossed: false };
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
            for (output, (before, after)) in before.iter().zip(values(&moved)).enumerate() {
                if before.to_bits() != after.to_bits() {
                    found.is_read[input] = true;
                    found.is_crossed |= input < outputs && input != output;
                }
            }
        }
    }
    found
}

impl Program {
    /// Of code, this is what samples show.
    pub fn dependence(&self) -> &Dependence {
        self.dependence.get_or_init(|| match &self.formulas {
            Some(formulas) => of_formulas(formulas, self.inputs),
            None => of_code(&self.as_code(), self.inputs, self.outputs),
        })
    }

    /// Whether each output is the input with its index.
    pub fn is_identity(&self) -> bool {
        self.formulas.as_ref().is_some_and(|formulas| {
            formulas.outputs.iter().enumerate().all(|(c, &node)| formulas.nodes[node] == GraphNode::Input(c))
        })
    }

    /// The value of an output, if its formula is a number.
    pub fn constant(&self, output: usize) -> Option<f64> {
        let formulas = self.formulas.as_ref()?;
        formulas.nodes[formulas.outputs[output]].value()
    }
}
