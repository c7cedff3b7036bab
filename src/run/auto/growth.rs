//! More replicas, where they narrow the undecided lines most.

use super::{NextLook, range::Moves, wish::Wish};
use crate::{experiment::MOST_REPLICAS, run::study::Study};

/// A look divides the variance of a line by at least the first of these. A cheap line gets more, up to the second.
const GROWTH: (f64, f64) = (4.0, 64.0);
/// No ensemble grows by more than so many times that factor.
const MOST_OVER_GROWTH: f64 = 4.0;
/// Ensembles that matter little to a slope grow with the others while that adds at most this share to the cost.
const SHARE_OF_MINOR: f64 = 0.1;
/// A look that the budget cuts down is still worth it with this factor.
const LEAST_GROWTH: f64 = 1.5;

/// The factor on the replicas of each ensemble that divides the variance of a line by `growth` at the least cost. `parts`
/// has the cost of each, and its part of that variance if it is known.
///
/// With n replicas of cost c and variance v each, the best n is in proportion to √(v / c).
fn allocate(parts: &[(f64, Option<f64>)], growth: f64) -> Vec<f64> {
    let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
        parts.iter().map(|&(cost, variance)| term(cost, variance.unwrap_or(f64::NAN))).sum()
    };
    let (roots, variance) = (sum(&|cost, variance| (cost * variance).sqrt()), sum(&|_, variance| variance));
    let scale = growth * roots / variance;
    if !scale.is_finite() {
        return vec![growth; parts.len()];
    }
    let for_minor = SHARE_OF_MINOR * scale * roots / parts.len() as f64;
    let factor = |&(cost, variance): &(f64, Option<f64>)| {
        let best = scale * (variance.unwrap_or(0.0) / cost).sqrt();
        best.max(growth.min(for_minor / cost)).clamp(1.0, MOST_OVER_GROWTH * growth)
    };
    parts.iter().map(factor).collect()
}

/// `count` with its three leading bits only, which is a whole number of blocks of replicas.
fn rounded(count: f64) -> u64 {
    let count = (count as u64).clamp(1, MOST_REPLICAS);
    let dropped = count.ilog2().saturating_sub(2);
    count >> dropped << dropped
}

/// The next look with more replicas for `wishes`, if a useful one takes at most `left` seconds.
pub fn grow(study: &Study, moves: &Moves, wishes: &[&Wish], left: f64) -> Option<NextLook> {
    let (budget, ensembles) = (study.case.budget?, &study.case.ensembles);
    let levels: Vec<_> = study.ensembles.iter().map(|settled| settled.level).collect();
    let cost = |index: usize| {
        ensembles[index].replicas as f64 * levels[index].seconds_per_replica(&ensembles[index])
    };
    let mut factors = vec![1.0f64; ensembles.len()];
    for wish in wishes.iter().filter(|wish| wish.replicas.is_some()) {
        let parts: Vec<_> =
            wish.ensembles.iter().map(|(&index, &variance)| (cost(index), variance)).collect();
        let of_line: f64 = parts.iter().map(|(cost, _)| cost).sum();
        let growth = (budget.for_a_look() / of_line).clamp(GROWTH.0, GROWTH.1);
        for (&index, factor) in wish.ensembles.keys().zip(allocate(&parts, growth)) {
            factors[index] = factors[index].max(factor);
        }
    }
    let wanted: f64 = factors.iter().enumerate().map(|(index, factor)| (factor - 1.0) * cost(index)).sum();
    let afforded = (left / wanted).min(1.0);
    let (mut case, mut seconds, mut is_useful) = (study.case.clone(), 0.0, false);
    for (index, factor) in factors.into_iter().enumerate() {
        let before = ensembles[index].replicas;
        let replicas = rounded(before as f64 * (1.0 + afforded * (factor - 1.0))).max(before);
        case.set_replicas(index, replicas);
        seconds += (replicas - before) as f64 / before as f64 * cost(index);
        is_useful |= replicas as f64 >= LEAST_GROWTH * before as f64;
    }
    is_useful.then(|| NextLook { case, levels, seconds, moves: moves.clone() })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn replicas_go_where_they_narrow_a_line_most() {
        // Costs of 1 and 16 with equal variances: the least cost for a quarter of the variance is 4 (1 + 4)² / 2 = 50.
        assert_eq!(allocate(&[(1.0, Some(1.0)), (16.0, Some(1.0))], 4.0), [10.0, 2.5]);
        assert_eq!(allocate(&[(1.0, None), (16.0, None)], 4.0), [4.0, 4.0]);
    }
}
