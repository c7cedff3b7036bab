//! Elementary functions as straight-line code: range reduction and a series, as in [`crate::simd::math`], but with no
//! branch for rare arguments. `exp` and `tanh` take any. The others are used where [`takes`] says so, or else with a guard.

use std::{
    array::from_fn,
    f64::consts::{FRAC_1_PI, FRAC_1_SQRT_2, LOG2_E},
};

use super::{
    assembler::Op,
    builder::{BodyBuilder, Treatment, ValueId},
};
use crate::{
    formula::{
        graph::GraphNode,
        interval::Interval,
        operators::{Binary, Unary},
    },
    simd::math::{EXPONENT_ROUNDER, LN_2, LOG_SERIES, ROUNDER, TANH_EVEN, TANH_ODD, taylor},
};

/// π in pieces, for a reduction with fused products.
const PI: [f64; 3] = [std::f64::consts::PI, 1.224_646_799_147_353_2e-16, -2.994_769_809_718_339_7e-33];
/// Up to here the number of half turns in an angle is found to a thousandth.
const WIDEST_ANGLE: f64 = 1e12;

/// Whether `node` is a function of a limited range of arguments.
pub fn is_limited(node: GraphNode) -> bool {
    takes(node, |_| Interval::new(1.0, 1.0))
}

/// Whether `node` is a function of a limited range of arguments, and these lie in it. `range` encloses a node.
pub fn takes(node: GraphNode, range: impl Fn(usize) -> Interval) -> bool {
    match node {
        GraphNode::Unary(Unary::Sin | Unary::Cos, a) => range(a).abs().high < WIDEST_ANGLE,
        GraphNode::Unary(Unary::Log, a) | GraphNode::Binary(Binary::Pow, a, _) => {
            range(a).low >= f64::MIN_POSITIVE && range(a).high <= f64::MAX
        }
        _ => false,
    }
}

impl BodyBuilder<'_> {
    /// `a` · `factor` + `term`.
    fn scaled_plus(&mut self, a: ValueId, factor: f64, term: ValueId) -> ValueId {
        let factor = self.constant(factor);
        self.product_plus(a, factor, term)
    }

    /// `a` · `factor` + `term`, for two constants.
    fn affine(&mut self, a: ValueId, factor: f64, term: f64) -> ValueId {
        let term = self.constant(term);
        self.scaled_plus(a, factor, term)
    }

    fn with_bits(&mut self, op: Op, a: ValueId, bits: u64) -> ValueId {
        self.with_constant(op, a, f64::from_bits(bits))
    }

    /// `a`, but at most or at least `limit`. NaN stays.
    fn limited(&mut self, op: Op, a: ValueId, limit: f64) -> ValueId {
        let limit = self.constant(limit);
        self.compute(op, limit, a)
    }

    /// Σ `terms[k]` · xᵏ, by Horner's rule.
    fn polynomial(&mut self, x: ValueId, terms: &[f64]) -> ValueId {
        let mut sum = self.constant(terms[terms.len() - 1]);
        for &term in terms.iter().rev().skip(1) {
            let term = self.constant(term);
            sum = self.product_plus(sum, x, term);
        }
        sum
    }

    /// The same with even and odd terms apart: two short chains of dependent operations in place of a long one.
    fn long_polynomial(&mut self, x: ValueId, square: ValueId, terms: &[f64]) -> ValueId {
        let [even, odd] = [0, 1].map(|first| {
            let terms: Vec<f64> = terms[first..].iter().copied().step_by(2).collect();
            self.polynomial(square, &terms)
        });
        self.product_plus(odd, x, even)
    }

    /// `x` less `k` times the sum of `pieces`.
    fn less_multiple(&mut self, x: ValueId, k: ValueId, pieces: &[f64]) -> ValueId {
        pieces.iter().fold(x, |rest, piece| self.scaled_plus(k, -piece, rest))
    }

    pub fn exp(&mut self, x: ValueId) -> ValueId {
        const VANISHES: f64 = -746.0;
        let within = self.limited(Op::Max, x, VANISHES);
        let within = self.limited(Op::Min, within, 710.0);
        // x = k ln 2 + r, with |r| ≤ ½ ln 2.
        let rounded = self.affine(within, LOG2_E, EXPONENT_ROUNDER);
        let k = self.with_constant(Op::Sub, rounded, EXPONENT_ROUNDER);
        let r = self.less_multiple(within, k, &LN_2);
        let square = self.compute(Op::Mul, r, r);
        let series = self.long_polynomial(r, square, &taylor::<12>(2, 1));
        let series = self.product_plus(series, square, r);
        // 2ᵏ in two factors, since it may be out of range by itself.
        let half = self.affine(k, 0.5, EXPONENT_ROUNDER);
        let rest = self.compute(Op::Sub, rounded, half);
        let rest = self.with_constant(Op::Add, rest, EXPONENT_ROUNDER);
        let [half, rest] = [half, rest].map(|rounded| self.with_bits(Op::ShiftLeft, rounded, 52));
        // The far tail of a Gaussian kernel is common, and some processors are slow to underflow.
        let is_seen = self.with_constant(Op::Above, within, VANISHES);
        let rest = self.compute(Op::And, rest, is_seen);
        let scaled = self.product_plus(series, half, half);
        self.compute(Op::Mul, scaled, rest)
    }

    pub fn tanh(&mut self, x: ValueId) -> ValueId {
        let size = self.abs(x);
        let size = self.limited(Op::Min, size, 20.0);
        // 2|x| = k ln 2 + 2r. The rounding of ln 2 matters only where tanh is flat.
        let rounded = self.affine(size, 2.0 * LOG2_E, EXPONENT_ROUNDER - 1.0);
        let k = self.with_constant(Op::Sub, rounded, EXPONENT_ROUNDER - 1.0);
        let r = self.less_multiple(size, k, &[std::f64::consts::LN_2 / 2.0]);
        let half_scale = self.with_bits(Op::ShiftLeft, rounded, 52);
        let growth = self.with_constant(Op::Sub, half_scale, 0.5);
        let square = self.compute(Op::Mul, r, r);
        let even = self.polynomial(square, &from_fn::<_, 4, _>(|k| TANH_EVEN[k] * 4f64.powi(k as i32)));
        let odd = self.polynomial(square, &from_fn::<_, 3, _>(|k| TANH_ODD[k] * 2.0 * 4f64.powi(k as i32)));
        let odd = self.compute(Op::Mul, odd, r);
        // With e²ʳ = (even + odd)/(even − odd), both parts of the fraction hold ½ (2ᵏ − 1)(even + odd).
        let sum = self.compute(Op::Add, even, odd);
        let above = self.product_plus(growth, sum, odd);
        let below = self.product_plus(growth, sum, even);
        let size = self.compute(Op::Div, above, below);
        let sign = self.with_constant(Op::And, x, -0.0);
        self.compute(Op::Or, size, sign)
    }

    /// sin(x + `shift` · π), for a shift of 0 or ½.
    fn shifted_sin(&mut self, x: ValueId, shift: f64) -> ValueId {
        let half_turns = self.affine(x, FRAC_1_PI, shift);
        let rounded = self.with_constant(Op::Add, half_turns, ROUNDER);
        let k = self.with_constant(Op::Sub, rounded, ROUNDER);
        let k = if shift == 0.0 { k } else { self.with_constant(Op::Sub, k, shift) };
        let r = self.less_multiple(x, k, &PI);
        let square = self.compute(Op::Mul, r, r);
        let mut terms = taylor::<10>(3, 2);
        terms.iter_mut().step_by(2).for_each(|term| *term = -*term);
        let series = self.polynomial(square, &terms);
        let cube = self.compute(Op::Mul, square, r);
        let sin = self.product_plus(series, cube, r);
        // An odd number of half turns changes the sign.
        let sign = self.with_bits(Op::ShiftLeft, rounded, 63);
        // Rounding could pass 1, and leave √(1 + cos x) without a value.
        let sin = self.limited(Op::Min, sin, 1.0);
        let sin = self.limited(Op::Max, sin, -1.0);
        self.compute(Op::Xor, sin, sign)
    }

    fn log(&mut self, x: ValueId) -> ValueId {
        // x = 2ᵏ (1 + f), with 1 + f between 1/√2 and √2.
        let shifted = self.with_bits(Op::AddBits, x, 1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
        let exponent = self.with_bits(Op::ShiftRight, shifted, 52);
        let rounded = self.with_constant(Op::Or, exponent, ROUNDER);
        let k = self.with_constant(Op::Sub, rounded, EXPONENT_ROUNDER);
        let fraction = self.with_bits(Op::And, shifted, (1 << 52) - 1);
        let near_one = self.with_constant(Op::AddBits, fraction, FRAC_1_SQRT_2);
        let f = self.with_constant(Op::Sub, near_one, 1.0);
        // ln(1 + f) = f + s (s² P(s²) − f), where s = f/(2 + f).
        let divisor = self.with_constant(Op::Add, f, 2.0);
        let s = self.compute(Op::Div, f, divisor);
        let square = self.compute(Op::Mul, s, s);
        let series = self.polynomial(square, &LOG_SERIES);
        let minus_f = self.with_constant(Op::Xor, f, -0.0);
        let factor = self.product_plus(series, square, minus_f);
        let correction = self.compute(Op::Mul, s, factor);
        let small = self.scaled_plus(k, LN_2[1], correction);
        let rest = self.compute(Op::Add, f, small);
        self.scaled_plus(k, LN_2[0], rest)
    }

    /// `value`, but NaN where `a` is above `b`.
    fn unless_above(&mut self, value: ValueId, a: ValueId, b: ValueId) -> ValueId {
        let is_above = self.compute(Op::Above, a, b);
        self.compute(Op::Or, value, is_above)
    }

    /// [`Self::shifted_sin`], if the `treatment` allows it.
    pub fn treated_sin(&mut self, x: ValueId, shift: f64, treatment: Treatment) -> Option<ValueId> {
        let value = self.shifted_sin(x, shift);
        if treatment != Treatment::Guarded {
            return (treatment == Treatment::InRange).then_some(value);
        }
        let (size, widest) = (self.abs(x), self.constant(WIDEST_ANGLE));
        Some(self.unless_above(value, size, widest))
    }

    /// The same for the logarithm.
    pub fn treated_log(&mut self, x: ValueId, treatment: Treatment) -> Option<ValueId> {
        let value = self.log(x);
        if treatment != Treatment::Guarded {
            return (treatment == Treatment::InRange).then_some(value);
        }
        let [least, most] = [f64::MIN_POSITIVE, f64::MAX].map(|limit| self.constant(limit));
        let value = self.unless_above(value, least, x);
        let value = self.unless_above(value, x, most);
        Some(self.keeping_nan(value, x))
    }

    pub fn pow(&mut self, base: ValueId, power: ValueId, treatment: Treatment) -> Option<ValueId> {
        let log = self.treated_log(base, treatment)?;
        let exponent = self.compute(Op::Mul, log, power);
        Some(self.exp(exponent))
    }
}
