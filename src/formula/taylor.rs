//! Encloses a formula and its derivatives of any order over a box, by Taylor arithmetic on intervals.
//!
//! For a box X and a direction e, term k of a node holds (1/k!) dᵏ/dtᵏ f(x + t e) at t = 0 for every x in X. Where a
//! function may jump or have a kink within the box, the derivatives that need not exist are the whole line.

use std::{
    f64::consts::{FRAC_2_SQRT_PI, LN_2, LN_10, PI},
    sync::Arc,
};

use super::{
    graph::{Formulas, GraphNode},
    interval::Interval,
    operators::{Binary, Unary},
    special::Special,
};

/// An evaluator with storage of its own.
#[derive(Clone)]
pub struct Taylor {
    formulas: Arc<Formulas>,
    /// The terms of each node, one node after another.
    terms: Vec<Interval>,
    length: usize,
    scratch: [Vec<Interval>; 2],
}

impl Taylor {
    pub(super) fn new(formulas: &Arc<Formulas>) -> Self {
        Self { formulas: Arc::clone(formulas), terms: Vec::new(), length: 0, scratch: Default::default() }
    }

    /// Expands to `order` over `place` along `direction`, each given by coordinate.
    pub fn expand(
        &mut self,
        order: usize,
        place: impl Fn(usize) -> Interval,
        direction: impl Fn(usize) -> Interval,
    ) {
        let length = order + 1;
        self.length = length;
        self.terms.clear();
        self.terms.resize(self.formulas.nodes.len() * length, Interval::ZERO);
        self.scratch.iter_mut().for_each(|series| series.resize(length, Interval::ZERO));
        for (index, node) in self.formulas.nodes.iter().enumerate() {
            let (earlier, rest) = self.terms.split_at_mut(index * length);
            let out = &mut rest[..length];
            let of = |node: usize| &earlier[node * length..][..length];
            match *node {
                GraphNode::Input(c) => {
                    out[0] = place(c);
                    if order > 0 {
                        out[1] = direction(c);
                    }
                }
                GraphNode::Constant(bits) => out[0] = f64::from_bits(bits).into(),
                GraphNode::Unary(op, a) => unary(op, of(a), out, &mut self.scratch[0]),
                GraphNode::Binary(Binary::Mul, a, b) if a == b => {
                    (0..length).for_each(|k| out[k] = square(of(a), k))
                }
                GraphNode::Binary(op, a, b) => binary(op, of(a), of(b), out, &mut self.scratch),
            }
        }
    }

    /// How far a function of one variable can be from some cubic over `span`.
    pub fn distance_from_cubic(&mut self, span: Interval) -> f64 {
        self.expand(4, |_| span, |_| (span.width() / 2.0).into());
        let term = |k: usize| self.outputs(k).next().unwrap_or(Interval::WHOLE);
        term(0).width().min(term(4).abs().high)
    }

    /// Term `k` of a node, from the last expansion.
    pub(super) fn term(&self, node: usize, k: usize) -> Interval {
        self.terms[node * self.length + k]
    }

    /// Term `k` of each output, from the last expansion.
    pub fn outputs(&self, k: usize) -> impl Iterator<Item = Interval> + Clone {
        self.formulas.outputs.iter().map(move |&node| self.term(node, k))
    }

    /// How many switches the formulas have: arguments of functions and divisors, whose zeros mark their features.
    pub fn switches(&self) -> usize {
        self.formulas.switches.len()
    }

    /// Term `k` of a switch, from the last expansion.
    pub fn switch(&self, index: usize, k: usize) -> Interval {
        match self.formulas.switches[index] {
            (node, None) => self.term(node, k),
            (node, Some(other)) => self.term(node, k) - self.term(other, k),
        }
    }

    /// The nodes that one expansion visits, as a measure of its cost.
    pub fn size(&self) -> usize {
        self.formulas.nodes.len()
    }
}

fn whole(k: usize) -> Interval {
    (k as f64).into()
}

/// Term `k` of a b.
fn product(a: &[Interval], b: &[Interval], k: usize) -> Interval {
    (0..=k).map(|j| a[j] * b[k - j]).sum()
}

/// Term `k` of a², with each product once.
fn square(a: &[Interval], k: usize) -> Interval {
    let half: Interval = (0..k.div_ceil(2)).map(|j| a[j] * a[k - j]).sum();
    let middle = if k.is_multiple_of(2) { a[k / 2].square() } else { Interval::ZERO };
    half + half + middle
}

/// Term `k` ≥ 1 of the series whose derivative is a′ g. It reads `g` below `k`.
fn chain(a: &[Interval], g: &[Interval], k: usize) -> Interval {
    (1..=k).map(|j| whole(j) * a[j] * g[k - j]).sum::<Interval>() / whole(k)
}

fn is_constant(a: &[Interval]) -> bool {
    a[1..].iter().all(|term| *term == Interval::ZERO)
}

fn exp(a: &[Interval], out: &mut [Interval]) {
    out[0] = a[0].exp();
    for k in 1..out.len() {
        out[k] = chain(a, out, k);
    }
}

fn log(a: &[Interval], out: &mut [Interval]) {
    out[0] = a[0].ln();
    for k in 1..out.len() {
        let known: Interval = (1..k).map(|j| whole(j) * out[j] * a[k - j]).sum();
        out[k] = if a[0].low > 0.0 { (a[k] - known / whole(k)) / a[0] } else { Interval::WHOLE };
    }
}

/// a to a constant power, given the value of that.
fn power(a: &[Interval], exponent: Interval, value: Interval, out: &mut [Interval]) {
    out[0] = value;
    for k in 1..out.len() {
        let terms = (1..=k).map(|j| (exponent * whole(j) - whole(k - j)) * a[j] * out[k - j]);
        out[k] = terms.sum::<Interval>() / (whole(k) * a[0]);
    }
}

fn sin_and_cos(a: &[Interval], sin: &mut [Interval], cos: &mut [Interval]) {
    (sin[0], cos[0]) = (a[0].sin(), a[0].cos());
    for k in 1..a.len() {
        (sin[k], cos[k]) = (chain(a, cos, k), -chain(a, sin, k));
    }
}

/// A function that is one of two series at each place, and continuous where it changes over.
fn kink(value: Interval, slopes: Option<Interval>, out: &mut [Interval]) {
    out.fill(Interval::WHOLE);
    out[0] = value;
    if let Some(slopes) = slopes
        && out.len() > 1
    {
        out[1] = slopes;
    }
}

/// A constant that is known to its last digit.
fn rounded(value: f64) -> Interval {
    Interval::new(value.next_down(), value.next_up())
}

/// `offset` + `sign` a².
fn shifted_square(offset: f64, sign: f64, a: &[Interval]) -> Vec<Interval> {
    let mut terms: Vec<Interval> = (0..a.len()).map(|k| Interval::from(sign) * square(a, k)).collect();
    terms[0] = terms[0] + offset.into();
    terms
}

fn sinh_and_cosh(a: &[Interval], sinh: &mut [Interval], cosh: &mut [Interval]) {
    sinh[0] = a[0].monotone(|x| Special::Sinh.apply(x));
    cosh[0] = a[0].abs().monotone(|x| Special::Cosh.apply(x));
    for k in 1..a.len() {
        (sinh[k], cosh[k]) = (chain(a, cosh, k), chain(a, sinh, k));
    }
}

fn special(function: Special, a: &[Interval], out: &mut [Interval], slope: &mut [Interval]) {
    let value = a[0].monotone(|x| function.apply(x));
    let mut factor = Interval::ONE;
    match function {
        Special::Sinh => return sinh_and_cosh(a, out, slope),
        Special::Cosh => return sinh_and_cosh(a, slope, out),
        Special::Cbrt => return power(a, rounded(1.0 / 3.0), value, out),
        Special::Expm1 => exp(a, slope),
        Special::Log2 | Special::Log10 => {
            power(a, (-1.0).into(), Interval::ONE / a[0], slope);
            factor = Interval::ONE / rounded(if function == Special::Log2 { LN_2 } else { LN_10 });
        }
        Special::Log1p => {
            let shifted = [&[a[0] + Interval::ONE], &a[1..]].concat();
            power(&shifted, (-1.0).into(), Interval::ONE / shifted[0], slope);
        }
        Special::Asin | Special::Acos => {
            let inner = shifted_square(1.0, -1.0, a);
            power(&inner, (-0.5).into(), Interval::ONE / inner[0].sqrt(), slope);
            factor = if function == Special::Asin { Interval::ONE } else { -Interval::ONE };
        }
        Special::Atan => {
            let inner = shifted_square(1.0, 1.0, a);
            power(&inner, (-1.0).into(), Interval::ONE / inner[0], slope);
        }
        Special::Erf => {
            exp(&shifted_square(0.0, -1.0, a), slope);
            factor = rounded(FRAC_2_SQRT_PI);
        }
    }
    out[0] = value;
    for (k, term) in out.iter_mut().enumerate().skip(1) {
        *term = if value == Interval::WHOLE { value } else { factor * chain(a, slope, k) };
    }
}

/// The angle of (x, y), which jumps across the negative x axis.
fn angle(y: &[Interval], x: &[Interval], out: &mut [Interval], [ratio, slope]: &mut [Vec<Interval>; 2]) {
    let (ratio, slope) = (&mut ratio[..out.len()], &mut slope[..out.len()]);
    if x[0].low > 0.0 {
        quotient(y, x, ratio);
        special(Special::Atan, ratio, out, slope);
    } else if !y[0].contains(0.0) {
        quotient(x, y, ratio);
        special(Special::Atan, ratio, out, slope);
        out.iter_mut().for_each(|term| *term = -*term);
        out[0] = out[0] + rounded((PI / 2.0).copysign(y[0].low));
    } else {
        let is_defined = x[0] != Interval::WHOLE && y[0] != Interval::WHOLE;
        kink(if is_defined { rounded(PI).hull(rounded(-PI)) } else { Interval::WHOLE }, None, out);
    }
}

fn quotient(a: &[Interval], b: &[Interval], out: &mut [Interval]) {
    for k in 0..out.len() {
        let known: Interval = (1..=k).map(|j| b[j] * out[k - j]).sum();
        out[k] = (a[k] - known) / b[0];
    }
}

fn unary(op: Unary, a: &[Interval], out: &mut [Interval], spare: &mut [Interval]) {
    // A function of a constant is constant, even at a place where it has no derivative.
    let length = if is_constant(a) { 1 } else { a.len() };
    let (a, out) = (&a[..length], &mut out[..length]);
    match op {
        Unary::Abs if a[0].low > 0.0 => out.copy_from_slice(a),
        Unary::Abs if a[0].high >= 0.0 => kink(a[0].abs(), a.get(1).map(|&slope| slope.hull(-slope)), out),
        Unary::Abs | Unary::Neg => out.iter_mut().zip(a).for_each(|(out, &a)| *out = -a),
        Unary::Exp => exp(a, out),
        Unary::Log => log(a, out),
        Unary::Sqrt => power(a, 0.5.into(), a[0].sqrt(), out),
        Unary::Sin => sin_and_cos(a, out, spare),
        Unary::Cos => sin_and_cos(a, spare, out),
        Unary::Tan => unreachable!("a graph holds it as a quotient"),
        Unary::Special(function) => special(function, a, out, &mut spare[..length]),
        Unary::Tanh => {
            out[0] = a[0].tanh();
            for k in 1..length {
                // The slope is 1 − tanh², of which this is term k − 1.
                let of_one = if k == 1 { Interval::ONE } else { Interval::ZERO };
                spare[k - 1] = of_one - square(out, k - 1);
                out[k] = chain(a, spare, k);
            }
        }
        Unary::Sign | Unary::Step | Unary::Floor | Unary::Ceil | Unary::Round => {
            let value = a[0].rising(|x| op.apply(x));
            out.fill(if value.width() == 0.0 { Interval::ZERO } else { Interval::WHOLE });
            out[0] = value;
        }
    }
}

fn binary(op: Binary, a: &[Interval], b: &[Interval], out: &mut [Interval], spare: &mut [Vec<Interval>; 2]) {
    let length = if is_constant(a) && is_constant(b) { 1 } else { a.len() };
    let out = &mut out[..length];
    match op {
        Binary::Add => (0..length).for_each(|k| out[k] = a[k] + b[k]),
        Binary::Sub => (0..length).for_each(|k| out[k] = a[k] - b[k]),
        Binary::Mul => (0..length).for_each(|k| out[k] = product(a, b, k)),
        Binary::Div => quotient(a, b, out),
        Binary::Atan2 => angle(a, b, out, spare),
        Binary::Gate if a[0] == Interval::ZERO => {}
        Binary::Gate if a[0].low > 0.0 => out.copy_from_slice(&b[..length]),
        Binary::Gate => kink(b[0].hull(Interval::ZERO), None, out),
        Binary::Pow if is_constant(b) => power(a, b[0], a[0].pow(b[0]), out),
        // A negative base has values of either sign, at whole exponents.
        Binary::Pow if a[0].low < 0.0 => out.fill(Interval::WHOLE),
        Binary::Pow => {
            let [logarithm, exponent] = spare;
            log(a, logarithm);
            (0..length).for_each(|k| exponent[k] = product(b, logarithm, k));
            exp(exponent, out);
        }
        Binary::Min | Binary::Max => {
            let (if_below, if_above) = if op == Binary::Min { (a, b) } else { (b, a) };
            if a[0].high < b[0].low {
                out.copy_from_slice(&if_below[..length]);
            } else if a[0].low > b[0].high {
                out.copy_from_slice(&if_above[..length]);
            } else {
                let slopes = a.get(1).zip(b.get(1)).map(|(a, b)| a.hull(*b));
                kink(a[0].rising_with(b[0], |a, b| op.apply(a, b)), slopes, out);
            }
        }
    }
}
