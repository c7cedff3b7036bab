//! Lagrange interpolation within one cell of an even lattice, from equally many nodes on either side.
//!
//! A place in the cell is u, from −½ to ½ in units of the spacing. Node k of q lies at k − (q − 1)/2.

use std::sync::LazyLock;

/// The weights of one number of nodes, as polynomials in u.
pub struct Stencil {
    /// q.
    pub nodes: usize,
    /// Row m has the coefficient of uᵐ in the weight of each node.
    pub by_power: Vec<f64>,
    /// The same, with a row for each node.
    pub by_node: Vec<f64>,
}

pub static NARROW: LazyLock<Stencil> = LazyLock::new(|| Stencil::new(8));
pub static WIDE: LazyLock<Stencil> = LazyLock::new(|| Stencil::new(16));

fn place(node: usize, nodes: usize) -> f64 {
    node as f64 - (nodes - 1) as f64 / 2.0
}

impl Stencil {
    fn new(nodes: usize) -> Self {
        let weight = |node: usize| {
            let mut polynomial = vec![0.0; nodes];
            polynomial[0] = 1.0;
            for root in (0..nodes).filter(|&other| other != node).map(|other| place(other, nodes)) {
                for m in (0..nodes).rev() {
                    let shifted = if m > 0 { polynomial[m - 1] } else { 0.0 };
                    polynomial[m] = (shifted - root * polynomial[m]) / (place(node, nodes) - root);
                }
            }
            polynomial
        };
        let by_node: Vec<f64> = (0..nodes).flat_map(weight).collect();
        let by_power = (0..nodes * nodes).map(|k| by_node[k % nodes * nodes + k / nodes]).collect();
        Self { nodes, by_power, by_node }
    }

    /// Interpolating in each of so many `variables` errs by at most this, times the largest (1/q!) ∂^q f along any one
    /// of them, in units of the spacing.
    ///
    /// Both the product of the distances to the nodes and the sum of the sizes of the weights peak at u = 0. Each
    /// further variable amplifies the error so far by that sum.
    pub fn error_factor(&self, variables: usize) -> f64 {
        let distances: f64 = (0..self.nodes).map(|node| place(node, self.nodes).abs()).product();
        let lebesgue: f64 = self.by_power[..self.nodes].iter().map(|weight| weight.abs()).sum();
        distances * (0..variables).map(|k| lebesgue.powi(k as i32)).sum::<f64>()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::spaced;

    #[test]
    fn the_error_factor_is_attained_by_the_first_power_that_is_missed() {
        for stencil in [&*NARROW, &*WIDE] {
            let weights = |u: f64| {
                stencil
                    .by_node
                    .chunks(stencil.nodes)
                    .map(move |row| row.iter().rev().fold(0.0, |sum, c| sum * u + c))
            };
            let error = |u: f64, power: usize| {
                let terms =
                    weights(u).enumerate().map(|(k, w)| w * place(k, stencil.nodes).powi(power as i32));
                (terms.sum::<f64>() - u.powi(power as i32)).abs()
            };
            let worst = |of: &dyn Fn(f64) -> f64| spaced(-0.5, 0.5, 100).map(of).fold(0.0, f64::max);
            let (missed, lebesgue) =
                (worst(&|u| error(u, stencil.nodes)), worst(&|u| weights(u).map(f64::abs).sum()));
            assert!(worst(&|u| error(u, stencil.nodes - 1)) < 1e-12 * missed);
            assert!((missed * (1.0 + lebesgue) / stencil.error_factor(2) - 1.0).abs() < 1e-12);
        }
    }
}
