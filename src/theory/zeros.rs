//! The points at which the drift vanishes: its wells, and the passes between them.

use super::{
    line::{Vector, along, distance, dot, norm},
    matrix::solve,
    probe::{NEAR, Probe, SearchSite},
};
use crate::stats::{bisect, mean, sorting::sort_by_number, thinned};

/// The most changes of sign that are followed up.
const MOST_STARTS: usize = 64;
const MOST_NEWTON_STEPS: usize = 30;
/// A step of Newton's that does not lower the drift is halved, so many times at most.
const MOST_HALVINGS: i32 = 20;

/// The distinct zeros found: where the drift along a line changes sign, and from there by Newton's method.
pub fn zeros(drift: &mut Probe) -> Vec<Vector> {
    let brackets = changes_of_sign(drift);
    let mut found: Vec<Vector> = Vec::new();
    for k in thinned(brackets.len(), MOST_STARTS) {
        let (from, to) = &brackets[k];
        let sign = speed(drift, from, 0.0).signum();
        let length = distance(&from.line.origin, &to.line.origin);
        let t = bisect(0.0, length, |t| sign * speed(drift, from, t) > 0.0);
        let Some(zero) = newton(drift, from.line.at(t)) else { continue };
        if found.iter().all(|known| distance(known, &zero) > 1e-3 * drift.finest) {
            found.push(zero);
        }
    }
    found
}

/// The neighbouring sites between which the drift along their line changes sign.
fn changes_of_sign(drift: &mut Probe) -> Vec<(SearchSite, SearchSite)> {
    let mut brackets = Vec::new();
    for mut sites in drift.sites() {
        sites.retain(|site| norm(&site.line.origin) <= NEAR * drift.widest);
        let speeds: Vec<f64> = sites.iter().map(|site| speed(drift, site, 0.0)).collect();
        for k in 1..sites.len() {
            // A site that is itself a zero ends one bracket, and starts none.
            if speeds[k - 1] != 0.0 && speeds[k - 1].signum() * speeds[k] <= 0.0 {
                brackets.push((sites[k - 1].clone(), sites[k].clone()));
            }
        }
    }
    brackets
}

/// The drift along the line of `site`, at the distance `t` from it.
fn speed(drift: &mut Probe, site: &SearchSite, t: f64) -> f64 {
    dot(&site.line.direction, &drift.at(&site.line.at(t)))
}

fn newton(drift: &mut Probe, mut point: Vector) -> Option<Vector> {
    let mut value = drift.at(&point);
    for _ in 0..MOST_NEWTON_STEPS {
        let jacobian = drift.jacobian(&point, 1e-3 * drift.finest);
        let Some(step) = solve(jacobian, &value) else { break };
        let better = (0..MOST_HALVINGS).find_map(|halvings| {
            let trial = along(&point, -0.5f64.powi(halvings), &step);
            let at_trial = drift.at(&trial);
            (norm(&at_trial) < norm(&value)).then_some((trial, at_trial))
        });
        let Some(better) = better else { break };
        (point, value) = better;
    }
    // On the line, the change of sign itself is proof.
    if point.len() == 1 {
        return Some(point);
    }
    let beside: Vector = point.iter().map(|x| x + drift.finest).collect();
    let is_zero = norm(&value) <= 1e-6 * norm(&drift.at(&beside));
    is_zero.then_some(point)
}

/// The first of `points` with the least `cost`.
fn cheapest(points: &[Vector], mut cost: impl FnMut(&Vector) -> f64) -> Vector {
    let costed = points.iter().map(|point| (cost(point), point));
    let (_, point) = costed.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a point");
    point.clone()
}

/// The zero in the midst of the others, or else the site of the weakest drift.
pub fn centre(drift: &mut Probe, zeros: &[Vector]) -> Vector {
    if let Some(first) = zeros.first() {
        let middle: Vector = (0..first.len()).map(|c| mean(zeros.iter().map(|zero| zero[c]))).collect();
        return cheapest(zeros, |zero| distance(zero, &middle));
    }
    let mut points: Vec<Vector> = drift.sites().into_iter().flatten().map(|site| site.line.origin).collect();
    points.retain(|point| norm(point) <= NEAR * drift.widest);
    // Among equals the nearest to the origin wins, and `min` makes NaN the greatest.
    sort_by_number(&mut points, |point| norm(point));
    cheapest(&points, |point| norm(&drift.at(point)).min(f64::MAX))
}
