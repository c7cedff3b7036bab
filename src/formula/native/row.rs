//! Formulas → the body of the loop over a row.
//!
//! Two pairs are evaluated side by side, and share one division: 1/a and 1/b are b/(ab) and a/(ab). That is done
//! only for divisors that interval arithmetic keeps far from overflow and from zero.

use std::{ops::Range, sync::Arc};

use super::{
    builder::{Body, Builder, Step, Value},
    encode::{Base, Op, Place},
};
use crate::{
    formula::{
        expr::Binary,
        graph::{Formulas, Node},
        lengths::lengths,
        symmetry::Parity,
        taylor::Taylor,
    },
    interval::Interval,
};

/// Divisions are shared for differences up to this many times the widest length of the kernel.
const REACH: f64 = 1e9;
/// The product of two divisors in this range is a normal number, and so is its reciprocal.
const SAFE_DIVISORS: [f64; 2] = [1e-70, 1e70];
/// The groups of two pairs in the main loop. With fewer, the processor waits for divisions.
const GROUPS: usize = 4;

pub struct Kernel {
    pub dimension: usize,
    /// For several groups of points that share a division, for one group, and for one point.
    pub bodies: [Body; 3],
    /// The first entries of the table.
    pub constants: Vec<f64>,
    pub reach: f64,
}

impl Kernel {
    pub fn new(formulas: &Arc<Formulas>, parity: Option<&[Parity]>) -> Option<Self> {
        let reach = lengths(formulas).map_or(f64::MAX, |(_, widest)| REACH * widest);
        let mut taylor = Taylor::new(formulas);
        taylor.expand(0, |_| Interval::new(-reach, reach), |_| Interval::ZERO);
        let is_safe = |size: Interval| SAFE_DIVISORS[0] < size.low && size.high < SAFE_DIVISORS[1];
        let size = |node: usize| taylor.term(node, 0).abs();
        let shares = |node: &Node| matches!(*node, Node::Binary(Binary::Div, a, b) if is_safe(size(b)) && size(a).high < SAFE_DIVISORS[1]);
        let shares_division: Vec<bool> = formulas
            .nodes
            .iter()
            .zip(&formulas.as_written)
            .map(|(node, as_written)| shares(node) && !as_written)
            .collect();

        let (dimension, mut constants) = (formulas.outputs.len(), Vec::new());
        let mut body = |points: usize, groups: usize| {
            let (shares_division, constants) = (&shares_division[..], &mut constants);
            Builder { formulas, shares_division, constants, steps: Vec::new() }.body(points, groups, parity)
        };
        // Without a parity, one point makes two pairs.
        let points = if parity.is_some() { 2 } else { 1 };
        let bodies = [body(points, GROUPS)?, body(points, 1)?, body(1, 1)?];
        let reach = if shares_division.contains(&true) { reach } else { f64::INFINITY };
        Some(Self { dimension, bodies, constants, reach })
    }
}

impl Builder<'_> {
    /// A coordinate of the difference, of the other point, or of the point itself.
    fn input(&mut self, input: usize, (source, is_mirrored): (usize, bool)) -> Option<Value> {
        let dimension = self.formulas.outputs.len();
        let c = input % dimension;
        let ends = [self.read(Base::Target, c), self.read(Base::Sources, source * dimension + c)];
        let [own, other] = if is_mirrored { [ends[1], ends[0]] } else { ends };
        match input / dimension {
            0 => Some(self.compute(Op::Sub, own, other)),
            1 => Some(other),
            2 => Some(own),
            _ => None,
        }
    }

    /// The value of every node for each pair. A pair is a source, and whether the target is taken from it.
    fn evaluate_all(&mut self, pairs: &[(usize, bool)]) -> Option<Vec<Vec<Value>>> {
        let (formulas, mut known) = (self.formulas, vec![Vec::new(); pairs.len()]);
        for (index, &node) in formulas.nodes.iter().enumerate() {
            let values: Vec<Value> = match node {
                Node::Input(input) => {
                    pairs.iter().map(|&pair| self.input(input, pair)).collect::<Option<_>>()?
                }
                Node::Binary(Binary::Div, a, b) if self.shares_division[index] && pairs.len() == 2 => {
                    let of = |node: usize| [known[0][node], known[1][node]];
                    let (factor, rest) = self.split_constant(a);
                    self.quotients(factor, rest.map(of), of(b))
                }
                _ => known.iter().map(|known| self.evaluate(node, known)).collect::<Option<_>>()?,
            };
            known.iter_mut().zip(values).for_each(|(known, value)| known.push(value));
        }
        Some(known)
    }

    /// `sum` + `term`, or `sum` − `term`. A product is fused into it.
    fn with_term(&mut self, sum: Value, is_subtracted: bool, term: Value) -> Value {
        let (plain, fused) =
            if is_subtracted { (Op::Sub, Op::SubProduct) } else { (Op::Add, Op::AddProduct) };
        match self.steps[term] {
            Step::Compute { op: Op::Mul, a, b, .. } => {
                self.push(Step::Compute { op: fused, a, b, third: Some(sum) })
            }
            _ => self.compute(plain, sum, term),
        }
    }

    /// The steps for `sources`, whose pairs share their divisions.
    fn group(&mut self, sources: Range<usize>, parity: Option<&[Parity]>) -> Option<()> {
        let sides: &[bool] = if parity.is_some() { &[false] } else { &[false, true] };
        let pairs: Vec<_> =
            sources.clone().flat_map(|source| sides.iter().map(move |&side| (source, side))).collect();
        let known = self.evaluate_all(&pairs)?;
        let outputs = &self.formulas.outputs;
        for (c, &output) in outputs.iter().enumerate() {
            let (is_odd, mut total) = (parity.is_some_and(|parity| parity[c] == Parity::Odd), None);
            for (source, sides) in sources.clone().zip(known.chunks(sides.len())) {
                let (own, mirrored) = (sides[0][output], sides[sides.len() - 1][output]);
                let index = source * outputs.len() + c;
                let before = self.read(Base::SourceSums, index);
                let after = if total.is_none() && own == mirrored {
                    // The first term is needed by itself, to start the total.
                    self.compute(if is_odd { Op::Sub } else { Op::Add }, before, own)
                } else {
                    self.with_term(before, is_odd, mirrored)
                };
                self.push(Step::Write(after, Place::Memory(Base::SourceSums, index)));
                total = Some(total.map_or(own, |total| self.with_term(total, false, own)));
            }
            self.push(Step::Accumulate(total?, c));
        }
        Some(())
    }

    /// Groups of `points` sources. Each begins while the last waits for its division.
    fn body(mut self, points: usize, groups: usize, parity: Option<&[Parity]>) -> Option<Body> {
        let mut turns = Vec::new();
        for group in 0..groups {
            let first = self.steps.len();
            self.group(group * points..(group + 1) * points, parity)?;
            let mut turn = 2 * group;
            for step in &self.steps[first..] {
                turns.push(if matches!(step, Step::Read(_)) { 0 } else { turn });
                if matches!(step, Step::Compute { op: Op::Div | Op::Sqrt, .. }) {
                    turn = 2 * (group + 1) + 1;
                }
            }
        }
        let mut order: Vec<Value> = (0..turns.len()).collect();
        order.sort_by_key(|&old| turns[old]);
        let mut new = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &old)| new[old] = place);
        let steps = order.iter().map(|&old| self.steps[old].renumbered(&new)).collect();
        Some(Body { points: (points * groups) as u8, steps })
    }
}
