//! κ(r), the infimum of −(2/σ²) (x − y)·(b(x) − b(y)) / |x − y|² over pairs at distance r.

use super::{
    Finding,
    probe::{Line, Probe, dot, show},
};
use crate::{stats::spaced, text::significant};

pub struct Kappa<'a> {
    drift: &'a mut Probe,
    scale: f64,
    /// κ at distances from 10⁻⁴ to 10⁶.
    pub table: Vec<(f64, f64)>,
}

/// (x − y)·(b(x) − b(y))/r² for the pair r apart around `line.at(t)`.
fn expansion(drift: &mut Probe, line: &Line, t: f64, r: f64) -> f64 {
    (dot(&line.direction, &drift.at(line, t + r / 2.0)) - dot(&line.direction, &drift.at(line, t - r / 2.0)))
        / r
}

impl<'a> Kappa<'a> {
    /// Tabulates κ, or says how Assumption 3.3 fails. The argument after it needs liminf κ > 0 where
    /// the paper writes limsup, so that is what is tested.
    pub fn new(drift: &'a mut Probe, sigma: f64) -> Result<Self, Finding> {
        let scale = 2.0 / (sigma * sigma);
        if !scale.is_normal() {
            return Err(Finding::not_met("κ needs σ > 0"));
        }
        let mut kappa = Self { drift, scale, table: Vec::new() };
        kappa.table =
            spaced(-4.0, 6.0, 100).map(|exponent| 10f64.powf(exponent)).map(|r| (r, kappa.at(r))).collect();
        let [(nearer, _), (far, at)] = [1e3, 1e6].map(|radius| kappa.steepest_near(radius));
        if far > 100.0 * nearer.abs() + 1e-6 {
            return Err(Finding::not_met(format!(
                "κ has no lower bound: κ(1) falls to {} near x = {}",
                significant(-scale * far, 3),
                show(&at)
            )));
        }
        let least = |rows: &[(f64, f64)]| rows[crate::stats::argmax(rows.iter().map(|row| -row.1))];
        let (tail, before) = (least(&kappa.table[90..]), least(&kappa.table[70..80]));
        let (closest, close) = (kappa.table[0], kappa.table[20]);
        let failure = if let Some(row) = kappa.table.iter().find(|row| !row.1.is_finite()) {
            return Err(Finding::undetermined(format!(
                "b is not finite at some pair of points {} apart",
                significant(row.0, 3)
            )));
        } else if tail.1 <= 0.0 || tail.1 < 0.1 * before.1 {
            Some(("liminf κ is not positive", tail))
        } else {
            (closest.1 < 5.0 * close.1.min(0.0) - scale).then_some(("κ has no lower bound", closest))
        };
        match failure {
            None => Ok(kappa),
            Some((what, (r, value))) => {
                let line = kappa.worst_pair(r).1;
                let pair = format!("x = {}, y = {}", show(&line.at(r / 2.0)), show(&line.at(-r / 2.0)));
                Err(Finding::not_met(format!(
                    "{what}: κ({}) = {} at {pair}",
                    significant(r, 3),
                    significant(value + 0.0, 3)
                )))
            }
        }
    }

    pub fn finding(&self) -> Finding {
        let least =
            |rows: &[(f64, f64)]| significant(crate::stats::extent(rows.iter().map(|row| row.1)).0, 4);
        Finding::met(format!("κ ≥ {}, liminf κ = {}", least(&self.table), least(&self.table[90..])))
    }

    pub fn at(&mut self, r: f64) -> f64 {
        -self.scale * self.worst_pair(r).0
    }

    /// The greatest expansion of a pair 1 apart at about the distance `radius`, and where.
    fn steepest_near(&mut self, radius: f64) -> (f64, Vec<f64>) {
        let lines = self.drift.lines.clone();
        let places = lines
            .iter()
            .flat_map(|line| spaced(radius, 2.0 * radius, 37).flat_map(move |t| [(line, t), (line, -t)]));
        let found = places.map(|(line, t)| (expansion(self.drift, line, t, 1.0), line.at(t)));
        found.fold((f64::NEG_INFINITY, Vec::new()), |best, next| if next.0 > best.0 { next } else { best })
    }

    /// The greatest expansion of a pair r apart, and the line through its pair, centred between them.
    fn worst_pair(&mut self, r: f64) -> (f64, Line) {
        let lines = self.drift.lines.clone();
        let half = (240 / lines.len()).max(2);
        let mut best = (f64::NEG_INFINITY, &lines[0], 0.0);
        for line in &lines {
            // Midpoints near the origin, and those that put one end of the pair near it.
            let near = spaced(-5.0, 5.0, 2 * half).map(f64::sinh);
            let beside =
                spaced(-3.0, 3.0, half / 4 + 1).map(f64::sinh).flat_map(|t| [t - r / 2.0, t + r / 2.0]);
            for t in near.chain(beside) {
                let value = expansion(self.drift, line, t, r);
                if value.is_nan() {
                    return (value, line.clone());
                } else if value > best.0 {
                    best = (value, line, t);
                }
            }
        }
        self.drift
            .climb(best.1, best.2, 0.05 * (1.0 + best.2.abs()), &|probe, line| expansion(probe, line, 0.0, r))
    }
}
