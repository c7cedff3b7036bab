//! The lengths at which a formula changes its behaviour, by dominant balance.
//!
//! Every node is taken to be of size C |x|ᵖ, once far out and once close in. Two terms of a sum trade places
//! where their sizes are equal, and a function starts to bend where its argument is of size 1. These lengths
//! follow the units and the offsets of the formula, so nothing that uses them has a scale of its own.

use super::{
    graph::{Formulas, GraphNode},
    operators::{Binary, Unary},
    special::Special,
};

/// C |x|ᵖ, as log C and p.
#[derive(Clone, Copy)]
struct Monomial {
    log_factor: f64,
    power: f64,
}

impl Monomial {
    const ONE: Self = Self { log_factor: 0.0, power: 0.0 };

    fn raised(self, exponent: f64) -> Self {
        Self { log_factor: self.log_factor * exponent, power: self.power * exponent }
    }

    fn times(self, other: Self) -> Self {
        Self { log_factor: self.log_factor + other.log_factor, power: self.power + other.power }
    }

    /// The log of the length at which the two are equal; not finite if there is none.
    fn balance(self, other: Self) -> f64 {
        (other.log_factor - self.log_factor) / (self.power - other.power)
    }
}

/// The logs of the lengths found with the sizes that hold far out, for a `side` of 1, or close in, for −1.
fn balances(formulas: &Formulas, side: f64) -> Vec<f64> {
    let mut sizes: Vec<Monomial> = Vec::new();
    let mut found = Vec::new();
    for node in &formulas.nodes {
        let size = match *node {
            GraphNode::Input(_) => Monomial { log_factor: 0.0, power: 1.0 },
            GraphNode::Constant(bits) => Monomial { log_factor: f64::from_bits(bits).abs().ln(), power: 0.0 },
            GraphNode::Unary(Unary::Neg | Unary::Abs, a) => sizes[a],
            GraphNode::Unary(Unary::Sqrt, a) => sizes[a].raised(0.5),
            GraphNode::Unary(Unary::Special(Special::Cbrt), a) => sizes[a].raised(1.0 / 3.0),
            GraphNode::Unary(Unary::Sign | Unary::Step, _) => Monomial::ONE,
            GraphNode::Unary(op, a) => {
                found.push(sizes[a].balance(Monomial::ONE));
                let is_small = side * sizes[a].power < 0.0;
                let follows = match op {
                    Unary::Sin | Unary::Tanh | Unary::Special(Special::Log1p | Special::Expm1) => is_small,
                    Unary::Special(function) => function.is_odd() && is_small,
                    Unary::Floor | Unary::Ceil | Unary::Round => !is_small,
                    _ => false,
                };
                if follows { sizes[a] } else { Monomial::ONE }
            }
            GraphNode::Binary(Binary::Gate, _, b) => sizes[b],
            GraphNode::Binary(Binary::Atan2, a, b) => {
                found.push(sizes[a].balance(sizes[b]));
                Monomial::ONE
            }
            GraphNode::Binary(Binary::Mul, a, b) => sizes[a].times(sizes[b]),
            GraphNode::Binary(Binary::Div, a, b) => sizes[a].times(sizes[b].raised(-1.0)),
            GraphNode::Binary(Binary::Pow, a, b) => match formulas.nodes[b] {
                GraphNode::Constant(bits) => sizes[a].raised(f64::from_bits(bits)),
                _ => {
                    found.extend([a, b].map(|node| sizes[node].balance(Monomial::ONE)));
                    Monomial::ONE
                }
            },
            GraphNode::Binary(Binary::Add | Binary::Sub | Binary::Min | Binary::Max, a, b) => {
                found.push(sizes[a].balance(sizes[b]));
                let rank = |size: Monomial| (size.log_factor.is_finite(), side * size.power, size.log_factor);
                if rank(sizes[a]) >= rank(sizes[b]) { sizes[a] } else { sizes[b] }
            }
        };
        sizes.push(size);
    }
    found
}

/// The least and the greatest of the lengths, within the range of positions; none for a pure power.
pub fn lengths(formulas: &Formulas) -> Option<(f64, f64)> {
    let logs = [balances(formulas, 1.0), balances(formulas, -1.0)].concat();
    let lengths = logs.iter().filter(|log| log.is_finite()).map(|log| log.exp().clamp(1e-120, 1e120));
    let least = lengths.clone().reduce(f64::min)?;
    let greatest = lengths.reduce(f64::max)?;
    Some((least, greatest))
}
