//! Expressions as one graph in which equal subexpressions are one node.
//!
//! Building it folds constants, expands whole powers, and takes the square root out of even powers
//! of a norm. A division may become a product with a reciprocal, and a product may be fused into a sum. That changes the last
//! digit, so it is not done to what feeds a jump or the end of a domain: floor(x/49) is 1 at 49.

use std::collections::{HashMap, HashSet};

use super::{
    expr::Expr,
    operators::{Binary, Relation, Unary},
    special::Special,
};

/// What a name in a formula stands for.
#[derive(Clone, Copy)]
pub enum Binding {
    /// A fixed number.
    Constant(f64),
    /// One coordinate of the argument, from 0.
    Coordinate(usize),
    /// The Euclidean norm of the first so many coordinates.
    Norm(usize),
}

/// The names as the formula of coordinate `k` reads them.
#[derive(Clone, Copy)]
pub struct Names<'a> {
    pub bind: &'a dyn Fn(&str, usize) -> Binding,
    pub k: usize,
}

/// Operands are indices of earlier nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GraphNode {
    Input(usize),
    Constant(u64),
    Unary(Unary, usize),
    Binary(Binary, usize, usize),
}

impl GraphNode {
    /// That of a constant.
    pub fn value(self) -> Option<f64> {
        match self {
            Self::Constant(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }
}

/// Whether the last digit of its argument can change the value of `op` by much, or make it undefined.
fn is_touchy(op: Unary, is_of_a_difference: bool) -> bool {
    matches!(
        op,
        Unary::Sign
            | Unary::Step
            | Unary::Floor
            | Unary::Ceil
            | Unary::Special(Special::Asin | Special::Acos)
    ) || (op == Unary::Sqrt && is_of_a_difference)
}

/// For each node, whether it must be rounded exactly as it is written.
pub fn as_written(nodes: &[GraphNode], is_needed: impl Fn(usize) -> bool) -> Vec<bool> {
    let mut marked = vec![false; nodes.len()];
    for node in (0..nodes.len()).rev().filter(|&node| is_needed(node)) {
        match nodes[node] {
            GraphNode::Unary(op, a) => {
                let is_of_a_difference = matches!(nodes[a], GraphNode::Binary(Binary::Sub, ..));
                marked[a] |= marked[node] || is_touchy(op, is_of_a_difference);
            }
            GraphNode::Binary(_, a, b) if marked[node] => (marked[a], marked[b]) = (true, true),
            _ => {}
        }
    }
    marked
}

/// The nodes that some outputs need, kept for analysis once they are compiled.
pub struct Formulas {
    pub nodes: Vec<GraphNode>,
    pub outputs: Vec<usize>,
    /// How many others read each node. An output counts double.
    pub readers: Vec<usize>,
    /// See [`as_written`].
    pub as_written: Vec<bool>,
    /// The nodes, or differences of two, near whose zeros the formulas have their features.
    pub switches: Vec<(usize, Option<usize>)>,
}

impl Formulas {
    pub fn new(graph: &Graph, outputs: &[usize]) -> Self {
        let readers = graph.readers(outputs);
        let mut nodes: Vec<GraphNode> = Vec::new();
        let (mut switches, mut seen) = (Vec::new(), HashSet::new());
        // The new index of each node of the graph.
        let mut renamed = vec![0; readers.len()];
        for old in (0..readers.len()).filter(|&old| readers[old] > 0) {
            let node = match graph.nodes[old] {
                GraphNode::Unary(op, a) => GraphNode::Unary(op, renamed[a]),
                GraphNode::Binary(op, a, b) => GraphNode::Binary(op, renamed[a], renamed[b]),
                leaf => leaf,
            };
            let switch = match node {
                GraphNode::Unary(Unary::Neg, _) => None,
                GraphNode::Unary(_, a) | GraphNode::Binary(Binary::Div, _, a) => Some((a, None)),
                GraphNode::Binary(Binary::Pow, base, exponent) if nodes[base].value().is_some() => {
                    Some((exponent, None))
                }
                GraphNode::Binary(Binary::Pow, base, _) => Some((base, None)),
                GraphNode::Binary(Binary::Min | Binary::Max, a, b) => Some((a, Some(b))),
                GraphNode::Binary(Binary::Atan2, a, _) => Some((a, None)),
                _ => None,
            };
            if let Some(switch) = switch
                && seen.insert(switch)
            {
                switches.push(switch);
            }
            renamed[old] = nodes.len();
            nodes.push(node);
        }
        let outputs = outputs.iter().map(|&old| renamed[old]).collect();
        let readers = readers.into_iter().filter(|&count| count > 0).collect();
        Self { as_written: as_written(&nodes, |_| true), nodes, outputs, readers, switches }
    }
}

pub struct Graph {
    pub nodes: Vec<GraphNode>,
    known: HashMap<GraphNode, usize>,
    /// The nodes that are sums of squares, and so never negative.
    squared_norms: Vec<usize>,
    /// The sums and norms of the formulas in hand, which are the same in every coordinate. Each is known by its address.
    sums: HashMap<*const Expr, usize>,
    /// The node of `r`, once it has been read.
    norm_of_inputs: Option<usize>,
    /// Denominators that several outputs share, which are inverted once.
    shared_denominators: Vec<usize>,
    /// Whether the nodes being added keep their divisions.
    pub is_exact: bool,
    /// Whether 0 · a is 0, although a might have no value, and a + 0 is a.
    pub drops_zeros: bool,
}

impl Graph {
    /// Node c is input c.
    pub fn of_inputs(inputs: usize) -> Self {
        let mut graph = Self {
            nodes: Vec::new(),
            known: HashMap::new(),
            squared_norms: Vec::new(),
            sums: HashMap::new(),
            norm_of_inputs: None,
            shared_denominators: Vec::new(),
            is_exact: false,
            drops_zeros: false,
        };
        for c in 0..inputs {
            graph.intern(GraphNode::Input(c));
        }
        graph
    }

    /// The graph of `formulas`, of which the last serves all further `outputs`, and the node of each output. `bind(name, k)`
    /// reads a name for output `k`. If there are sums, it must know `r`, which tells how many coordinates they range over.
    pub fn new(
        formulas: &[Expr],
        outputs: usize,
        inputs: usize,
        bind: &dyn Fn(&str, usize) -> Binding,
    ) -> (Self, Vec<usize>) {
        let mut graph = Self::of_inputs(inputs);
        let lower_all = |graph: &mut Self| -> Vec<usize> {
            graph.sums.clear();
            (0..outputs)
                .map(|k| graph.lower(&formulas[k.min(formulas.len() - 1)], Names { bind, k }))
                .collect()
        };
        // The first pass only finds the denominators that occur more than once.
        lower_all(&mut graph);
        let mut divisions = vec![0; graph.nodes.len()];
        for node in &graph.nodes {
            if let GraphNode::Binary(Binary::Div, _, denominator) = *node {
                divisions[denominator] += 1;
            }
        }
        graph.shared_denominators = (0..divisions.len()).filter(|&node| divisions[node] > 1).collect();
        let outputs = lower_all(&mut graph);
        (graph, outputs)
    }

    /// How many others read each node on the way to `outputs`, which count double themselves.
    pub fn readers(&self, outputs: &[usize]) -> Vec<usize> {
        let mut readers = vec![0; self.nodes.len()];
        for &node in outputs {
            readers[node] += 2;
        }
        for node in (0..self.nodes.len()).rev() {
            if readers[node] == 0 {
                continue;
            }
            match self.nodes[node] {
                GraphNode::Unary(_, a) => readers[a] += 1,
                GraphNode::Binary(_, a, b) => {
                    readers[a] += 1;
                    readers[b] += 1;
                }
                GraphNode::Input(_) | GraphNode::Constant(_) => {}
            }
        }
        readers
    }

    /// Makes later divisions by `node` products with its reciprocal.
    pub fn share_denominator(&mut self, node: usize) {
        if let Err(place) = self.shared_denominators.binary_search(&node) {
            self.shared_denominators.insert(place, node);
        }
    }

    pub fn intern(&mut self, node: GraphNode) -> usize {
        *self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    pub fn constant(&mut self, value: f64) -> usize {
        self.intern(GraphNode::Constant(value.to_bits()))
    }

    pub fn value(&self, node: usize) -> Option<f64> {
        self.nodes[node].value()
    }

    pub fn lower(&mut self, expr: &Expr, bind: Names) -> usize {
        match expr {
            Expr::Number(value) => self.constant(*value),
            Expr::Name(name) => match (bind.bind)(name, bind.k) {
                Binding::Constant(value) => self.constant(value),
                Binding::Coordinate(c) => c,
                Binding::Norm(dimension) => {
                    let node = self.norm_of_inputs.unwrap_or_else(|| self.norm((0..dimension).collect()));
                    *self.norm_of_inputs.insert(node)
                }
            },
            Expr::Unary(op, a) => {
                let is_touchy = is_touchy(*op, matches!(**a, Expr::Binary(Binary::Sub, ..)));
                let a = if is_touchy { self.lower_as_written(a, bind) } else { self.lower(a, bind) };
                self.unary(*op, a)
            }
            Expr::Binary(op, a, b) => {
                let (a, b) = (self.lower(a, bind), self.lower(b, bind));
                self.binary(*op, a, b)
            }
            Expr::Compare(relation, a, b) => {
                let (a, b) = (self.lower_as_written(a, bind), self.lower_as_written(b, bind));
                self.compare(*relation, a, b)
            }
            Expr::Where(parts) => {
                let mut holds = self.lower_as_written(&parts[0], bind);
                if !parts[0].is_condition() {
                    holds = self.is_not_zero(holds);
                }
                let fails = self.one_minus(holds);
                let (a, b) = (self.lower(&parts[1], bind), self.lower(&parts[2], bind));
                let gated = [self.binary(Binary::Gate, holds, a), self.binary(Binary::Gate, fails, b)];
                // Without its branch of 0 a formula may still be odd.
                match (self.value(a), self.value(b)) {
                    (_, Some(0.0)) => gated[0],
                    (Some(0.0), _) => gated[1],
                    _ => self.binary(Binary::Add, gated[0], gated[1]),
                }
            }
            Expr::Sum(term) | Expr::Norm(term) => self.over_coordinates(expr, term, bind),
            Expr::Each(entries) => self.lower(&entries[bind.k], bind),
            Expr::At(a, k) => self.lower(a, Names { k: *k, ..bind }),
            Expr::Call(..) => {
                unreachable!("functions are expanded, and terms evaluated, before a formula is compiled")
            }
        }
    }

    /// `whole`, which is the sum or the norm of `term`.
    fn over_coordinates(&mut self, whole: &Expr, term: &Expr, names: Names) -> usize {
        if let Some(&node) = self.sums.get(&std::ptr::from_ref(whole)) {
            return node;
        }
        let Binding::Norm(dimension) = (names.bind)("r", 0) else { unreachable!("r is the norm") };
        let terms = (0..dimension).map(|k| self.lower(term, Names { k, ..names })).collect();
        let node = if matches!(whole, Expr::Sum(_)) { self.sum(terms) } else { self.norm(terms) };
        self.sums.insert(whole, node);
        node
    }

    fn lower_as_written(&mut self, expr: &Expr, bind: Names) -> usize {
        let was_exact = std::mem::replace(&mut self.is_exact, true);
        let node = self.lower(expr, bind);
        self.is_exact = was_exact;
        node
    }

    pub fn one_minus(&mut self, node: usize) -> usize {
        let one = self.constant(1.0);
        self.binary(Binary::Sub, one, node)
    }

    pub fn is_not_zero(&mut self, node: usize) -> usize {
        let sign = self.unary(Unary::Sign, node);
        self.unary(Unary::Abs, sign)
    }

    /// From the sign of the difference, so that no analysis needs a rule of its own for it.
    fn compare(&mut self, relation: Relation, a: usize, b: usize) -> usize {
        let (a, b) = if matches!(relation, Relation::AtMost | Relation::Greater) { (b, a) } else { (a, b) };
        let difference = match (self.value(a), self.value(b)) {
            (_, Some(0.0)) => a,
            (Some(0.0), _) => self.unary(Unary::Neg, b),
            _ => self.binary(Binary::Sub, a, b),
        };
        let holds = match relation {
            Relation::Equal | Relation::Unequal => self.is_not_zero(difference),
            _ => self.unary(Unary::Step, difference),
        };
        if matches!(relation, Relation::Less | Relation::Greater | Relation::Equal) {
            self.one_minus(holds)
        } else {
            holds
        }
    }

    pub fn sum(&mut self, terms: Vec<usize>) -> usize {
        let sum = terms.into_iter().reduce(|sum, term| self.binary(Binary::Add, sum, term));
        sum.unwrap_or_else(|| self.constant(0.0))
    }

    fn norm(&mut self, coordinates: Vec<usize>) -> usize {
        if let [only] = coordinates[..] {
            return self.unary(Unary::Abs, only);
        }
        let mut squares = self.binary(Binary::Mul, coordinates[0], coordinates[0]);
        for &node in &coordinates[1..] {
            let square = self.binary(Binary::Mul, node, node);
            squares = self.binary(Binary::Add, squares, square);
        }
        if !self.squared_norms.contains(&squares) {
            self.squared_norms.push(squares);
        }
        self.unary(Unary::Sqrt, squares)
    }

    pub fn unary(&mut self, op: Unary, a: usize) -> usize {
        match (op, self.nodes[a]) {
            (_, GraphNode::Constant(bits)) => self.constant(op.apply(f64::from_bits(bits))),
            (Unary::Neg, GraphNode::Unary(Unary::Neg, inner)) => inner,
            (Unary::Tan, _) => {
                let (sin, cos) = (self.unary(Unary::Sin, a), self.unary(Unary::Cos, a));
                self.binary(Binary::Div, sin, cos)
            }
            _ => self.intern(GraphNode::Unary(op, a)),
        }
    }

    pub fn binary(&mut self, op: Binary, a: usize, b: usize) -> usize {
        match (op, self.value(a), self.value(b), self.nodes[a]) {
            (_, Some(a), Some(b), _) => self.constant(op.apply(a, b)),
            (Binary::Mul | Binary::Gate, Some(1.0), ..) => b,
            (Binary::Gate, Some(0.0), ..) => a,
            (Binary::Mul, Some(0.0), ..) | (Binary::Add | Binary::Sub, _, Some(0.0), _)
                if self.drops_zeros =>
            {
                a
            }
            (Binary::Mul, _, Some(0.0), _) | (Binary::Add, Some(0.0), ..) if self.drops_zeros => b,
            (Binary::Mul | Binary::Div, _, Some(1.0), _) => a,
            (Binary::Pow, _, Some(power), _) if (2.0 * power).fract() == 0.0 && power.abs() <= 32.0 => {
                self.power(a, power)
            }
            (Binary::Add, _, _, GraphNode::Unary(Unary::Neg, inner)) => self.binary(Binary::Sub, b, inner),
            (Binary::Mul, _, _, GraphNode::Unary(Unary::Abs, inner)) if a == b => {
                self.binary(op, inner, inner)
            }
            (Binary::Mul, _, _, GraphNode::Unary(Unary::Sqrt, inner))
                if a == b && self.squared_norms.contains(&inner) =>
            {
                inner
            }
            (Binary::Div, ..) if self.is_exact => self.intern(GraphNode::Binary(op, a, b)),
            (Binary::Div, _, Some(divisor), _) if divisor.recip().is_normal() => {
                let factor = self.constant(divisor.recip());
                self.binary(Binary::Mul, a, factor)
            }
            (Binary::Div, ..) if self.shared_denominators.binary_search(&b).is_ok() => {
                let one = self.constant(1.0);
                let reciprocal = self.intern(GraphNode::Binary(Binary::Div, one, b));
                self.binary(Binary::Mul, a, reciprocal)
            }
            // In a fixed order, a + b and b + a are one node.
            (Binary::Add | Binary::Mul, ..) => self.intern(GraphNode::Binary(op, a.min(b), a.max(b))),
            _ => self.intern(GraphNode::Binary(op, a, b)),
        }
    }

    /// `base` to a whole or half-whole power, by squaring.
    fn power(&mut self, base: usize, power: f64) -> usize {
        let (op, a, b) = match power {
            0.0 => return self.constant(1.0),
            0.5 => return self.unary(Unary::Sqrt, base),
            1.0 => return base,
            ..0.0 => (Binary::Div, self.constant(1.0), self.power(base, -power)),
            _ if power % 2.0 == 0.0 => {
                let half = self.power(base, power / 2.0);
                (Binary::Mul, half, half)
            }
            _ => {
                let rest = if power.fract() == 0.0 { 1.0 } else { 0.5 };
                (Binary::Mul, self.power(base, power - rest), self.power(base, rest))
            }
        };
        self.binary(op, a, b)
    }
}
