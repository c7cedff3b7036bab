//! The places where a formula has its features, however narrow and however far from the origin.
//!
//! A function bends, jumps or is singular where its argument is near zero, and a quotient where its divisor is.
//! Newton's method finds those places from the formula itself.

use super::line::{SearchLine, Vector, along, axis, distance, dot, norm};
use crate::{formula::Taylor, stats::thinned};

const MOST_SWITCHES: usize = 64;
/// A double zero is approached by halves.
const MOST_STEPS: usize = 100;

/// For each feature within `reach`, the line that crosses it most steeply.
pub fn landmarks(taylor: &mut Taylor, dimension: usize, finest: f64, reach: f64) -> Vec<SearchLine> {
    // Many formulas have no gradient at the origin itself.
    let beside_origin: Vector = (0..dimension).map(|c| finest * (0.37 + 0.1 * (c as f64).sin())).collect();
    let (mut found, mut latest) = (Vec::<SearchLine>::new(), beside_origin.clone());
    for switch in thinned(taylor.switches(), MOST_SWITCHES) {
        // Going on from the last one finds where several features meet.
        for start in [beside_origin.clone(), latest.clone()] {
            let Some(line) = nearest_zero(taylor, switch, start, reach) else { continue };
            latest.clone_from(&line.origin);
            let is_known = |known: &SearchLine| {
                distance(&known.origin, &line.origin) <= 1e-9 * finest
                    && dot(&known.direction, &line.direction).abs() > 0.999
            };
            if !found.iter().any(is_known) {
                found.push(line);
            }
        }
    }
    found
}

/// Where the switch comes nearest to zero on the way down from `point`, within `radius` of the origin.
fn nearest_zero(taylor: &mut Taylor, switch: usize, mut point: Vector, radius: f64) -> Option<SearchLine> {
    let dimension = point.len();
    let mut term = |point: &[f64], order: usize, direction: &[f64]| {
        taylor.expand(order, |c| point[c].into(), |c| direction[c].into());
        taylor.switch(switch, order).middle()
    };
    let (mut value, mut crossing) = (term(&point, 0, &point), None);
    for _ in 0..MOST_STEPS {
        let gradient: Vector = (0..dimension).map(|c| term(&point, 1, &axis(dimension, c))).collect();
        if !norm(&gradient).is_normal() {
            break;
        }
        let direction = &crossing.insert(SearchLine::new(&point, &gradient)).direction;
        let newton = (-value / norm(&gradient)).clamp(-radius, radius);
        let trials = (0..60).map(|halvings| along(&point, newton / 2f64.powi(halvings), direction));
        let mut values = trials.map(|trial| (term(&trial, 0, &trial), trial));
        let Some(better) = values.find(|(next, _)| next.abs() < value.abs()) else { break };
        (value, point) = better;
    }
    Some(SearchLine { origin: point, ..crossing? }).filter(|line| norm(&line.origin) <= radius)
}
