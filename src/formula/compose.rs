//! Programs applied to the results of others, as one graph from which new programs are cut.

use super::{
    Program,
    expr::Expr,
    graph::{Binding, Graph, GraphNode, Names, as_written},
    operators::{Binary, Unary},
};

/// A number for each point, within a [`Composition`].
#[derive(Clone, Copy, PartialEq)]
pub struct Composed(usize);

/// Its inputs have sources of the type `S`, by which the caller knows them.
pub struct Composition<S> {
    graph: Graph,
    sources: Vec<S>,
}

/// A program, and the source of each of its inputs.
pub struct FedProgram<S> {
    pub program: Program,
    pub sources: Vec<S>,
}

impl<S> Default for Composition<S> {
    fn default() -> Self {
        Self { graph: Graph::of_inputs(0), sources: Vec::new() }
    }
}

impl<S: Copy> Composition<S> {
    /// How many operations it holds.
    pub fn size(&self) -> usize {
        self.graph.nodes.len()
    }

    /// A new input.
    pub fn input(&mut self, source: S) -> Composed {
        self.sources.push(source);
        Composed(self.graph.intern(GraphNode::Input(self.sources.len() - 1)))
    }

    /// The source of `value`, if it is an input.
    pub fn source(&self, value: Composed) -> Option<S> {
        if let GraphNode::Input(k) = self.graph.nodes[value.0] { Some(self.sources[k]) } else { None }
    }

    /// Whether `value` is the same at all points.
    pub fn is_number(&self, value: Composed) -> bool {
        self.graph.value(value.0).is_some()
    }

    pub fn number(&mut self, number: f64) -> Composed {
        Composed(self.graph.constant(number))
    }

    pub fn unary(&mut self, op: Unary, a: Composed) -> Composed {
        Composed(self.graph.unary(op, a.0))
    }

    pub fn binary(&mut self, op: Binary, a: Composed, b: Composed) -> Composed {
        Composed(self.graph.binary(op, a.0, b.0))
    }

    pub fn sum(&mut self, terms: &[Composed]) -> Composed {
        Composed(self.graph.sum(terms.iter().map(|term| term.0).collect()))
    }

    /// The formula `text`, whose names stand for these values.
    pub fn formula(&mut self, text: &str, values: &[(&str, Composed)]) -> Composed {
        let names: Vec<&str> = values.iter().map(|(name, _)| *name).collect();
        let formula = Expr::parse(text, &names).expect("the formula is one of ours");
        let bind = |name: &str, _| {
            let (_, value) = values.iter().find(|(own, _)| *own == name).expect("the parser knew the name");
            Binding::Coordinate(value.0)
        };
        Composed(self.graph.lower(&formula, Names { bind: &bind, k: 0 }))
    }

    /// `value`, but NaN where any of `excesses` is above 0 by more than 10⁻²⁹⁰. It takes no comparison, which would make all
    /// that leads to it be rounded as written.
    pub fn unless_positive(&mut self, value: Composed, excesses: &[Composed]) -> Composed {
        let parts: Vec<Composed> =
            excesses.iter().map(|&own| self.formula("abs(a) + a", &[("a", own)])).collect();
        let total = self.sum(&parts);
        let zero_or_infinite = self.formula("total * 1e300 * 1e300", &[("total", total)]);
        self.formula("value + (a - a)", &[("value", value), ("a", zero_or_infinite)])
    }

    /// The outputs of `program` at `inputs`. Nothing for Rust code.
    pub fn apply(&mut self, program: &Program, inputs: &[Composed]) -> Option<Vec<Composed>> {
        let formulas = program.formulas.as_ref()?;
        let inputs: Vec<usize> = inputs.iter().map(|input| input.0).collect();
        let built = formulas.build_in(&mut self.graph, &inputs);
        self.graph.is_exact = false;
        Some(formulas.outputs.iter().map(|&node| Composed(built[node])).collect())
    }

    /// The same, but a product with 0 is 0 even where the other factor has no value, which is then not computed.
    pub fn apply_dropping_zeros(&mut self, program: &Program, inputs: &[Composed]) -> Option<Vec<Composed>> {
        self.graph.drops_zeros = true;
        let outputs = self.apply(program, inputs);
        self.graph.drops_zeros = false;
        outputs
    }

    /// The program of `outputs`, and the values that are its inputs. It reaches back to inputs, or to values that are cut.
    pub fn cut_out(
        &self,
        outputs: &[Composed],
        is_cut: &dyn Fn(Composed) -> bool,
    ) -> (Program, Vec<Composed>) {
        let nodes = &self.graph.nodes;
        let (mut is_needed, mut divisions) = (vec![false; nodes.len()], vec![0; nodes.len()]);
        outputs.iter().for_each(|output| is_needed[output.0] = true);
        let mut inputs = Vec::new();
        for node in (0..nodes.len()).rev() {
            match nodes[node] {
                _ if !is_needed[node] => {}
                GraphNode::Constant(_) => {}
                GraphNode::Unary(_, a) if !is_cut(Composed(node)) => is_needed[a] = true,
                GraphNode::Binary(op, a, b) if !is_cut(Composed(node)) => {
                    (is_needed[a], is_needed[b]) = (true, true);
                    divisions[b] += usize::from(op == Binary::Div);
                }
                _ => inputs.push(Composed(node)),
            }
        }
        // Every program has a first input.
        if inputs.is_empty() {
            let first = nodes.iter().position(|node| matches!(node, GraphNode::Input(_)));
            inputs.push(Composed(first.expect("there is an input")));
        }
        inputs.reverse();
        let (mut graph, mut built) = (Graph::of_inputs(inputs.len()), vec![usize::MAX; nodes.len()]);
        inputs.iter().enumerate().for_each(|(k, input)| built[input.0] = k);
        // A jump that is not part of this program may read it.
        let as_written = as_written(nodes, |_| true);
        for node in (0..nodes.len()).filter(|&node| is_needed[node]) {
            if built[node] == usize::MAX {
                graph.is_exact = as_written[node];
                built[node] = graph.rebuilt(nodes[node], &built, &[]);
            }
            if divisions[node] > 1 {
                graph.share_denominator(built[node]);
            }
        }
        let outputs: Vec<usize> = outputs.iter().map(|output| built[output.0]).collect();
        (Program::from_graph(&graph, inputs.len(), &outputs), inputs)
    }

    /// The program of `outputs`. Each part of it that reads only sources that are `uniform`, the same at all points, becomes an
    /// input with the source `hoisted(k)`. Those parts are the outputs k of the second piece.
    pub fn pieces(
        &self,
        outputs: &[Composed],
        uniform: &dyn Fn(S) -> bool,
        hoisted: &dyn Fn(usize) -> S,
    ) -> (FedProgram<S>, Option<FedProgram<S>>) {
        let mut is_uniform: Vec<bool> = Vec::new();
        for node in &self.graph.nodes {
            is_uniform.push(match *node {
                GraphNode::Input(k) => uniform(self.sources[k]),
                GraphNode::Constant(_) => true,
                GraphNode::Unary(_, a) => is_uniform[a],
                GraphNode::Binary(_, a, b) => is_uniform[a] && is_uniform[b],
            });
        }
        let source = |value: Composed| self.source(value).expect("what is not cut is an input");
        let (program, inputs) = self.cut_out(outputs, &|value| is_uniform[value.0]);
        let (mut sources, mut parts) = (Vec::new(), Vec::new());
        for input in inputs {
            if is_uniform[input.0] {
                sources.push(hoisted(parts.len()));
                parts.push(input);
            } else {
                sources.push(source(input));
            }
        }
        let of_parts = (!parts.is_empty()).then(|| {
            let (program, inputs) = self.cut_out(&parts, &|_| false);
            FedProgram { program, sources: inputs.into_iter().map(source).collect() }
        });
        (FedProgram { program, sources }, of_parts)
    }
}
