//! Formulas → straight-line code on values that are each written once.

use std::{collections::HashMap, ops::Range};

use super::assembler::{Op, Operand, base};
use crate::{
    formula::{
        graph::{Formulas, GraphNode},
        operators::{Binary, Unary},
    },
    stats::sorting::ranking,
};

/// A factor of this size keeps the quotients of a shared division far from overflow.
const MODERATE: Range<f64> = 1e-30..1e30;

/// The index of a value in a body.
pub type ValueId = usize;

/// From a builder, the index of an input and that of a point to the value.
type InputOfPoint<'a, B> = dyn Fn(&mut B, usize, usize) -> Option<ValueId> + 'a;

#[derive(Clone, Copy)]
pub enum Action {
    /// A value that is in memory already.
    Read(Operand),
    /// `op` on a and b, onto `third` if it is fused.
    Compute {
        op: Op,
        a: ValueId,
        b: ValueId,
        third: Option<ValueId>,
    },
    Write(ValueId, Operand),
    /// Adds a value to the running sum with this index, or subtracts it.
    Accumulate(Op, ValueId, usize),
    /// The same for a product, with a fused operation.
    AccumulateProduct(Op, [ValueId; 2], usize),
}

/// The code for some points at a time.
pub struct Body {
    pub points: usize,
    pub actions: Vec<Action>,
}

/// What the range of a node's arguments allows.
#[derive(Clone, Copy, PartialEq)]
pub enum Treatment {
    Plain,
    /// Two quotients may share one division.
    SharesDivision,
    /// A function that does not take every argument takes these.
    InRange,
    /// Such a function gives NaN for those that it does not take.
    Guarded,
}

pub struct BodyBuilder<'a> {
    pub formulas: &'a Formulas,
    /// For each node.
    treatments: &'a [Treatment],
    constants: &'a mut Vec<f64>,
    pub actions: Vec<Action>,
    reads: HashMap<Operand, ValueId>,
    /// When each action is due. Points that are evaluated side by side run through the same times, and so take turns.
    times: Vec<usize>,
    now: usize,
}

impl Action {
    fn renumbered(self, new: &[ValueId]) -> Self {
        match self {
            Self::Read(_) => self,
            Self::Compute { op, a, b, third } => {
                Self::Compute { op, a: new[a], b: new[b], third: third.map(|third| new[third]) }
            }
            Self::Write(value, place) => Self::Write(new[value], place),
            Self::Accumulate(op, value, sum) => Self::Accumulate(op, new[value], sum),
            Self::AccumulateProduct(op, [a, b], sum) => Self::AccumulateProduct(op, [new[a], new[b]], sum),
        }
    }
}

impl<'a> BodyBuilder<'a> {
    pub fn new(formulas: &'a Formulas, treatments: &'a [Treatment], constants: &'a mut Vec<f64>) -> Self {
        Self {
            formulas,
            treatments,
            constants,
            actions: Vec::new(),
            reads: HashMap::new(),
            times: Vec::new(),
            now: 0,
        }
    }

    /// The actions in the order of their `stage`, and within that of their time.
    pub fn finish(self, points: usize, stage: impl Fn(ValueId) -> usize) -> Body {
        let rank = |old: ValueId| match self.actions[old] {
            // A read emits nothing, and must come before all that use it.
            Action::Read(_) => -1.0,
            _ => (stage(old) * (self.now + 1) + self.times[old]) as f64,
        };
        let ranks: Vec<f64> = (0..self.actions.len()).map(rank).collect();
        let order = ranking(&ranks);
        let mut new_ids = vec![0; order.len()];
        for (new, &old) in order.iter().enumerate() {
            new_ids[old] = new;
        }
        let actions = order.iter().map(|&old| self.actions[old].renumbered(&new_ids)).collect();
        Body { points, actions }
    }

    pub fn push(&mut self, action: Action) -> ValueId {
        if !matches!(action, Action::Read(_)) {
            self.now += 1;
        }
        self.times.push(self.now);
        self.actions.push(action);
        self.actions.len() - 1
    }

    pub fn read(&mut self, place: Operand) -> ValueId {
        if let Some(&known) = self.reads.get(&place) {
            return known;
        }
        let value = self.push(Action::Read(place));
        self.reads.insert(place, value);
        value
    }

    pub fn constant(&mut self, value: f64) -> ValueId {
        let known = self.constants.iter().position(|other| other.to_bits() == value.to_bits());
        let index = known.unwrap_or_else(|| {
            self.constants.push(value);
            self.constants.len() - 1
        });
        self.read(Operand::Memory(base::TABLE, index))
    }

    pub fn compute(&mut self, op: Op, a: ValueId, b: ValueId) -> ValueId {
        self.push(Action::Compute { op, a, b, third: None })
    }

    pub fn product_plus(&mut self, a: ValueId, b: ValueId, term: ValueId) -> ValueId {
        self.push(Action::Compute { op: Op::AddProduct, a, b, third: Some(term) })
    }

    pub fn abs(&mut self, a: ValueId) -> ValueId {
        self.with_constant(Op::And, a, f64::from_bits(u64::MAX >> 1))
    }

    pub fn with_constant(&mut self, op: Op, a: ValueId, constant: f64) -> ValueId {
        let b = self.constant(constant);
        self.compute(op, a, b)
    }

    /// `result`, but NaN where `a` is.
    pub fn keeping_nan(&mut self, result: ValueId, a: ValueId) -> ValueId {
        let is_nan = self.compute(Op::Unordered, a, a);
        self.compute(Op::Or, result, is_nan)
    }

    fn unary(&mut self, op: Unary, a: ValueId, treatment: Treatment) -> Option<ValueId> {
        Some(match op {
            Unary::Neg => self.with_constant(Op::Xor, a, -0.0),
            Unary::Abs => self.abs(a),
            Unary::Exp => self.exp(a),
            Unary::Tanh => self.tanh(a),
            Unary::Log => self.treated_log(a, treatment)?,
            Unary::Sin => self.treated_sin(a, 0.0, treatment)?,
            Unary::Cos => self.treated_sin(a, 0.5, treatment)?,
            Unary::Sqrt => self.compute(Op::Sqrt, a, a),
            Unary::Round => self.compute(Op::Round, a, a),
            Unary::Step => {
                let is_on = self.with_constant(Op::AtLeast, a, 0.0);
                let value = self.with_constant(Op::And, is_on, 1.0);
                self.keeping_nan(value, a)
            }
            Unary::Sign => {
                let size = self.abs(a);
                let is_on = self.with_constant(Op::Above, size, 0.0);
                let size = self.with_constant(Op::And, is_on, 1.0);
                let sign = self.with_constant(Op::And, a, -0.0);
                let value = self.compute(Op::Or, size, sign);
                self.keeping_nan(value, a)
            }
            _ => return None,
        })
    }

    /// Two quotients with one division. Numerators, unless both are 1, are multiplied while it is under way.
    /// It also applies their common `factor`, at no cost.
    fn quotients(
        &mut self,
        factor: f64,
        numerators: Option<[ValueId; 2]>,
        [a, b]: [ValueId; 2],
    ) -> [ValueId; 2] {
        // u/a = u b/(a b), and v/b = v a/(a b).
        let factor = self.constant(factor);
        let product = self.compute(Op::Mul, a, b);
        let scaled = match numerators {
            Some([u, v]) => [self.compute(Op::Mul, u, b), self.compute(Op::Mul, v, a)],
            None => [b, a],
        };
        let inverse = self.compute(Op::Div, factor, product);
        scaled.map(|value| self.compute(Op::Mul, value, inverse))
    }

    /// `node` as a moderate constant times another node, or times 1.
    fn split_constant(&self, node: usize) -> (f64, Option<usize>) {
        let moderate =
            |node: usize| self.formulas.nodes[node].value().filter(|value| MODERATE.contains(&value.abs()));
        if let Some(value) = moderate(node) {
            return (value, None);
        }
        if let Some((a, b)) = self.factors(node) {
            for (factor, rest) in [(a, b), (b, a)] {
                if let Some(value) = moderate(factor) {
                    return (value, Some(rest));
                }
            }
        }
        (1.0, Some(node))
    }

    fn may_be_fused(&self, node: usize) -> bool {
        self.formulas.readers[node] == 1 && !self.formulas.as_written[node]
    }

    /// The factors of `node`, if it is a product that nothing else needs.
    fn factors(&self, node: usize) -> Option<(usize, usize)> {
        match self.formulas.nodes[node] {
            GraphNode::Binary(Binary::Mul, a, b) if self.may_be_fused(node) => Some((a, b)),
            _ => None,
        }
    }

    /// The factors of each term of `node`, if it is a sum of products that nothing else needs, as r² is.
    fn products(&self, node: usize) -> Option<Vec<(usize, usize)>> {
        match self.formulas.nodes[node] {
            GraphNode::Binary(Binary::Add, a, b) if self.may_be_fused(node) => {
                // The last term first, so that a long sum of other terms is given up at once.
                let later = self.products(b)?;
                let mut all = self.products(a)?;
                all.extend(later);
                Some(all)
            }
            _ => Some(vec![self.factors(node)?]),
        }
    }

    /// `node` at one point, from the values of the earlier nodes. A product that is fused here is left unused.
    fn evaluate(&mut self, node: usize, known: &[ValueId]) -> Option<ValueId> {
        let treatment = self.treatments[node];
        let (op, a, b) = match self.formulas.nodes[node] {
            GraphNode::Input(_) => return None,
            GraphNode::Constant(bits) => return Some(self.constant(f64::from_bits(bits))),
            GraphNode::Unary(op, a) => return self.unary(op, known[a], treatment),
            GraphNode::Binary(op, a, b) => (op, a, b),
        };
        if op == Binary::Add {
            // One product goes before a sum of them, which each further term would else compute again.
            let is_one_product_first = self.factors(a).is_some() && self.factors(b).is_none();
            for (sum, other) in if is_one_product_first { [(a, b), (b, a)] } else { [(b, a), (a, b)] } {
                let Some(products) = self.products(sum) else { continue };
                let mut total = known[other];
                for (u, v) in products {
                    total = self.product_plus(known[u], known[v], total);
                }
                return Some(total);
            }
        }
        Some(match (op, self.factors(b)) {
            (Binary::Sub, Some((u, v))) => self.push(Action::Compute {
                op: Op::SubProduct,
                a: known[u],
                b: known[v],
                third: Some(known[a]),
            }),
            (Binary::Add, _) => self.compute(Op::Add, known[a], known[b]),
            (Binary::Sub, _) => self.compute(Op::Sub, known[a], known[b]),
            (Binary::Mul, _) => self.compute(Op::Mul, known[a], known[b]),
            (Binary::Div, _) => self.compute(Op::Div, known[a], known[b]),
            (Binary::Min | Binary::Max, _) => {
                let op = if op == Binary::Min { Op::Min } else { Op::Max };
                let value = self.compute(op, known[a], known[b]);
                self.keeping_nan(value, known[a])
            }
            (Binary::Gate, _) => {
                let is_open = self.with_constant(Op::Above, known[a], 0.0);
                let value = self.compute(Op::And, is_open, known[b]);
                self.keeping_nan(value, known[a])
            }
            (Binary::Pow, _)
                if treatment != Treatment::Plain && self.formulas.nodes[b].value() == Some(0.25) =>
            {
                let root = self.compute(Op::Sqrt, known[a], known[a]);
                self.compute(Op::Sqrt, root, root)
            }
            (Binary::Pow, _) => self.pow(known[a], known[b], treatment)?,
            (Binary::Atan2, _) => return None,
        })
    }

    /// The value of every node at each of `count` points.
    pub fn evaluate_all(&mut self, count: usize, input: &InputOfPoint<Self>) -> Option<Vec<Vec<ValueId>>> {
        let mut known = vec![Vec::new(); count];
        for _ in 0..self.formulas.nodes.len() {
            self.evaluate_next(&mut known, input)?;
        }
        Some(known)
    }

    /// Adds the value of one more node to those `known` at each point.
    pub fn evaluate_next(&mut self, known: &mut [Vec<ValueId>], input: &InputOfPoint<Self>) -> Option<()> {
        let index = known[0].len();
        let node = self.formulas.nodes[index];
        if self.treatments[index] == Treatment::SharesDivision
            && let GraphNode::Binary(_, a, b) = node
            && let [first, second] = known
        {
            let of = |node: usize| [first[node], second[node]];
            let (factor, rest) = self.split_constant(a);
            let quotients = self.quotients(factor, rest.map(of), of(b));
            first.push(quotients[0]);
            second.push(quotients[1]);
            return Some(());
        }
        let start = self.now;
        for (point, known) in known.iter_mut().enumerate() {
            self.now = start;
            let value = match node {
                GraphNode::Input(index) => input(self, index, point)?,
                _ => self.evaluate(index, known)?,
            };
            known.push(value);
        }
        Some(())
    }
}
