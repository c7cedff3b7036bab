//! One program out of the outputs of several.

use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::{
    Program,
    graph::{Formulas, Graph, GraphNode},
    program::Callback,
};

/// Room for the numbers that code works on.
pub(super) type Numbers = SmallVec<[f64; 16]>;

impl Formulas {
    /// The value of each node, in scalar arithmetic.
    pub(super) fn values_at(&self, point: &[f64]) -> Numbers {
        let mut values = Numbers::new();
        for node in &self.nodes {
            values.push(match *node {
                GraphNode::Input(c) => point[c],
                GraphNode::Constant(bits) => f64::from_bits(bits),
                GraphNode::Unary(op, a) => op.apply(values[a]),
                GraphNode::Binary(op, a, b) => op.apply(values[a], values[b]),
            });
        }
        values
    }

    fn write_at(&self, point: &[f64], out: &mut [f64]) {
        let values = self.values_at(point);
        out.iter_mut().zip(&self.outputs).for_each(|(out, &node)| *out = values[node]);
    }
}

impl Program {
    /// The same function, of one point at a time.
    pub(super) fn as_code(&self) -> Callback {
        let Some(formulas) = self.formulas.clone() else {
            return self.code.clone().expect("a program without formulas is code");
        };
        Arc::new(move |point, out| formulas.write_at(point, out))
    }

    /// Writes its outputs at one `point`, in scalar arithmetic.
    pub fn write_at(&self, point: &[f64], out: &mut [f64]) {
        match (&self.formulas, &self.code) {
            (Some(formulas), _) => formulas.write_at(point, out),
            (None, code) => code.as_ref().expect("a program without formulas is code")(point, out),
        }
    }

    /// The outputs of `parts` are numbered one after another, and each of `sums` lists those that one new output adds up. The
    /// inputs of each part are the first of the new ones.
    pub fn combined(parts: &[&Self], sums: Vec<Vec<usize>>) -> Self {
        let inputs = parts.iter().map(|part| part.inputs).max().unwrap_or(0);
        let Some(formulas) = parts.iter().map(|part| part.formulas.as_ref()).collect::<Option<Vec<_>>>()
        else {
            let codes: Vec<_> =
                parts.iter().map(|part| (part.as_code(), part.inputs, part.outputs)).collect();
            let outputs = sums.len();
            let code = move |point: &[f64], out: &mut [f64]| {
                let mut all = Numbers::new();
                for (code, inputs, outputs) in &codes {
                    let mut own: Numbers = smallvec![0.0; *outputs];
                    code(&point[..*inputs], &mut own);
                    all.extend(own);
                }
                out.iter_mut().zip(&sums).for_each(|(out, terms)| *out = terms.iter().map(|&k| all[k]).sum());
            };
            return Self::from_code(inputs, outputs, Arc::new(code));
        };
        let (mut graph, mut all) = (Graph::of_inputs(inputs), Vec::new());
        for formulas in formulas {
            let built = formulas.build_in(&mut graph, &(0..inputs).collect::<Vec<_>>());
            all.extend(formulas.outputs.iter().map(|&node| built[node]));
        }
        let outputs: Vec<usize> =
            sums.iter().map(|terms| graph.sum(terms.iter().map(|&k| all[k]).collect())).collect();
        Self::from_graph(&graph, inputs, &outputs)
    }
}
