//! The places where a formula has its features, however narrow and however far from the origin.
//!
//! A function bends, jumps or is singular where its argument is near zero, and a quotient where its divisor is.
//! Newton's method finds those places from the formula itself.

use super::line::{SearchLine, Vector, along, axis, distance, norm};
use crate::{formula::Taylor, stats::thinned};

const MOST_SWITCHES: usize = 64;
/// A double zero is approached by halves.
const MOST_STEPS: usize = 100;
/// A step that does not come nearer to zero is halved, so many times at most.
const MOST_HALVINGS: i32 = 60;

/// For each feature within `reach`, the line that crosses it most steeply.
pub fn landmarks(taylor: &mut Taylor, dimension: usize, finest: f64, reach: f64) -> Vec<SearchLine> {
    // Many formulas have no gradient at the origin itself.
    let beside_origin: Vector = (0..dimension).map(|c| finest * (0.37 + 0.1 * (c as f64).sin())).collect();
    let is_at = |a: &SearchLine, b: &SearchLine| distance(&a.origin, &b.origin) <= 1e-9 * finest;
    let mut found: Vec<SearchLine> = Vec::new();
    let mut latest = beside_origin.clone();
    for switch in thinned(taylor.switches(), MOST_SWITCHES) {
        // Going on from the last one finds where several features meet.
        for start in [beside_origin.clone(), latest.clone()] {
            let Some(line) = nearest_zero(taylor, switch, start, reach) else { continue };
            latest.clone_from(&line.origin);
            if !found.iter().any(|known| known.is_parallel_to(&line) && is_at(known, &line)) {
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
    let mut value = term(&point, 0, &point);
    let mut steepest = None;
    for _ in 0..MOST_STEPS {
        let gradient: Vector = (0..dimension).map(|c| term(&point, 1, &axis(dimension, c))).collect();
        let slope = norm(&gradient);
        if !slope.is_normal() {
            break;
        }
        let direction = SearchLine::new(&point, &gradient).direction;
        let newton_step = (-value / slope).clamp(-radius, radius);
        let better = (0..MOST_HALVINGS).find_map(|halvings| {
            let trial = along(&point, newton_step / 2f64.powi(halvings), &direction);
            let at_trial = term(&trial, 0, &trial);
            (at_trial.abs() < value.abs()).then_some((trial, at_trial))
        });
        steepest = Some(direction);
        let Some(better) = better else { break };
        (point, value) = better;
    }
    let direction = steepest?;
    (norm(&point) <= radius).then_some(SearchLine { origin: point, direction })
}
