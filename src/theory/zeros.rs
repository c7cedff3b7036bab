//! The points at which the drift vanishes: its wells, and the passes between them.

use super::{
    line::{Vector, along, distance, dot, norm},
    matrix::solve,
    probe::{NEAR, Probe, SearchSite},
};
use crate::stats::{bisect, mean, sorting::sort_by_number, thinned};

/// The most changes of sign that are followed up.
const MOST_STARTS: usize = 64;

/// The distinct zeros found: where the drift along a line changes sign, and from there by Newton's method.
pub fn zeros(drift: &mut Probe) -> Vec<Vector> {
    let mut brackets = Vec::new();
    for mut line in drift.sites() {
        line.retain(|site| norm(&site.line.origin) <= NEAR * drift.widest);
        let speeds: Vec<f64> = line.iter().map(|site| speed(drift, site, 0.0)).collect();
        let changes = |k: &usize| speeds[k - 1] != 0.0 && speeds[k - 1].signum() * speeds[*k] <= 0.0;
        brackets.extend((1..line.len()).filter(changes).map(|k| (line[k - 1].clone(), line[k].clone())));
    }
    let mut found: Vec<Vector> = Vec::new();
    for (from, to) in thinned(brackets.len(), MOST_STARTS).into_iter().map(|k| &brackets[k]) {
        let sign = speed(drift, from, 0.0).signum();
        let t =
            bisect(0.0, distance(&from.line.origin, &to.line.origin), |t| sign * speed(drift, from, t) > 0.0);
        let zero = newton(drift, from.line.at(t));
        found.extend(
            zero.filter(|zero| found.iter().all(|known| distance(known, zero) > 1e-3 * drift.finest)),
        );
    }
    found
}

fn speed(drift: &mut Probe, site: &SearchSite, t: f64) -> f64 {
    dot(&site.line.direction, &drift.at(&site.line.at(t)))
}

fn newton(drift: &mut Probe, mut point: Vector) -> Option<Vector> {
    let mut value = drift.at(&point);
    for _ in 0..30 {
        let jacobian = drift.jacobian(&point, 1e-3 * drift.finest);
        let Some(step) = solve(jacobian, &value) else { break };
        let trials = (0..20).map(|halvings| along(&point, -0.5f64.powi(halvings), &step));
        let mut values = trials.map(|trial| (drift.at(&trial), trial));
        let Some(better) = values.find(|(next, _)| norm(next) < norm(&value)) else { break };
        (value, point) = better;
    }
    // On the line, the change of sign itself is proof.
    let beside: Vector = point.iter().map(|x| x + drift.finest).collect();
    (point.len() == 1 || norm(&value) <= 1e-6 * norm(&drift.at(&beside))).then_some(point)
}

/// The zero in the midst of the others, or else the site of the weakest drift.
pub fn centre(drift: &mut Probe, zeros: &[Vector]) -> Vector {
    let least = |candidates: Vec<(f64, Vector)>| {
        candidates.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a candidate").1
    };
    if zeros.is_empty() {
        let points = drift.sites().into_iter().flatten().map(|site| site.line.origin);
        let mut points: Vec<Vector> = points.filter(|point| norm(point) <= NEAR * drift.widest).collect();
        sort_by_number(&mut points, |point| norm(point));
        return least(
            points.into_iter().map(|point| (norm(&drift.at(&point)).min(f64::MAX), point)).collect(),
        );
    }
    let middle: Vector = (0..zeros[0].len()).map(|c| mean(zeros.iter().map(|zero| zero[c]))).collect();
    least(zeros.iter().map(|zero| (distance(zero, &middle), zero.clone())).collect())
}
