//! The coefficients of the Runge–Kutta pair with which batches are followed.
//!
//! J. R. Dormand and P. J. Prince, "A family of embedded Runge–Kutta formulae", J. Comp. Appl. Math. 6 (1980) 19–26.

pub const STAGES: usize = 7;

/// An explicit scheme for x′ = f(t, x), with one of lower order on the same stages. With kᵢ the slope at stage i,
///
/// ```text
/// stage i = x + h Σⱼ aᵢⱼ kⱼ,  at the time t + h Σⱼ aᵢⱼ
/// ```
///
/// The last stage is the end of the step. The other scheme ends h Σᵢ errorᵢ kᵢ short of it.
pub struct EmbeddedTableau {
    /// That of the step, and that of the other scheme.
    #[cfg_attr(not(test), expect(dead_code, reason = "the tests hold the coefficients to them"))]
    pub orders: [usize; 2],
    pub a: [&'static [f64]; STAGES],
    pub error: [f64; STAGES],
}

pub const DORMAND_PRINCE: EmbeddedTableau = EmbeddedTableau {
    orders: [5, 4],
    a: [
        &[],
        &[1.0 / 5.0],
        &[3.0 / 40.0, 9.0 / 40.0],
        &[44.0 / 45.0, -56.0 / 15.0, 32.0 / 9.0],
        &[19372.0 / 6561.0, -25360.0 / 2187.0, 64448.0 / 6561.0, -212.0 / 729.0],
        &[9017.0 / 3168.0, -355.0 / 33.0, 46732.0 / 5247.0, 49.0 / 176.0, -5103.0 / 18656.0],
        &[35.0 / 384.0, 0.0, 500.0 / 1113.0, 125.0 / 192.0, -2187.0 / 6784.0, 11.0 / 84.0],
    ],
    error: [
        71.0 / 57600.0,
        0.0,
        -71.0 / 16695.0,
        71.0 / 1920.0,
        -17253.0 / 339_200.0,
        22.0 / 525.0,
        -1.0 / 40.0,
    ],
};

#[cfg(test)]
mod tests {
    use std::array::from_fn;

    use super::*;

    /// A rooted tree, as far as its order condition Σᵢ bᵢ Φᵢ = 1/γ needs it.
    #[derive(Clone, Copy)]
    struct Tree {
        /// Φ.
        weights: [f64; STAGES],
        /// γ, without the factor of the root.
        branch_density: f64,
    }

    fn dot(a: &[f64], b: &[f64]) -> f64 {
        a.iter().zip(b).map(|(a, b)| a * b).sum()
    }

    /// All trees of so many `nodes`, once for each order of their branches. Each is a smaller one with another branch.
    fn trees(nodes: usize) -> Vec<Tree> {
        if nodes == 1 {
            return vec![Tree { weights: [1.0; STAGES], branch_density: 1.0 }];
        }
        let mut found = Vec::new();
        for in_branch in 1..nodes {
            for branch in trees(in_branch) {
                found.extend(trees(nodes - in_branch).iter().map(|rest| Tree {
                    weights: from_fn(|i| rest.weights[i] * dot(DORMAND_PRINCE.a[i], &branch.weights)),
                    branch_density: rest.branch_density * branch.branch_density * in_branch as f64,
                }));
            }
        }
        found
    }

    /// The most nodes up to which the weights `b` meet the condition of every tree.
    fn order(b: [f64; STAGES]) -> usize {
        let all_hold = |&nodes: &usize| {
            let misfit = |tree: &Tree| dot(&b, &tree.weights) - 1.0 / (nodes as f64 * tree.branch_density);
            trees(nodes).iter().all(|tree| misfit(tree).abs() < 1e-14)
        };
        (1..).take_while(all_hold).count()
    }

    #[test]
    fn both_schemes_meet_the_conditions_of_their_orders_and_of_no_higher_one() {
        // Catalan's numbers count ordered trees.
        assert_eq!([1, 2, 3, 4, 5].map(|nodes| trees(nodes).len()), [1, 1, 2, 5, 14]);
        let step: [f64; STAGES] = from_fn(|i| DORMAND_PRINCE.a[STAGES - 1].get(i).copied().unwrap_or(0.0));
        let other = from_fn(|i| step[i] - DORMAND_PRINCE.error[i]);
        assert_eq!([step, other].map(order), DORMAND_PRINCE.orders);
    }
}
