//! Suprema over ℝᵈ of a field and its derivatives, or a point near which there is none.
//!
//! Derivatives are differences whose stencils overlap along each line, so a jump or a kink between two
//! nodes cannot be missed. Zooming in then tells a steep slope from an infinite one.

use super::{
    Finding,
    probe::{Line, Probe, dot, norm, show},
};
use crate::{stats::spaced, text::significant};

/// The search reaches this far from the origin.
const REACH: f64 = 1e6;
const FINE: f64 = 1e-2;

#[derive(Clone)]
pub enum Supremum {
    Finite(f64),
    Unclear(String),
    Infinite(String),
}

impl Supremum {
    pub fn value(&self) -> Option<f64> {
        if let Self::Finite(value) = self { Some(*value) } else { None }
    }

    pub fn max(self, other: Self) -> Self {
        match (self, other) {
            (Self::Finite(a), Self::Finite(b)) => Self::Finite(a.max(b)),
            (worst @ Self::Infinite(_), _) | (_, worst @ Self::Infinite(_)) => worst,
            (worst @ Self::Unclear(_), _) | (_, worst) => worst,
        }
    }

    pub fn finding(self) -> Finding {
        match self {
            Self::Finite(value) => Finding::met(significant(value, 4)),
            Self::Unclear(detail) => Finding::undetermined(detail),
            Self::Infinite(detail) => Finding::not_met(detail),
        }
    }
}

/// A size of the field at `line.at(t)`, on the scale h.
type Size<'a> = &'a dyn Fn(&mut Probe, &Line, f64, f64) -> f64;

/// The central difference of `order`, less what round-off could contribute.
fn difference(probe: &mut Probe, line: &Line, t: f64, h: f64, order: usize) -> f64 {
    let stencil: &[f64] = [&[1.0][..], &[-1.0, 1.0], &[1.0, -2.0, 1.0], &[-1.0, 3.0, -3.0, 1.0]][order];
    let (mut sum, mut magnitude) = (vec![0.0; line.direction.len()], 0.0);
    for (k, weight) in stencil.iter().enumerate() {
        let value = probe.at(line, t + h * (k as f64 - order as f64 / 2.0));
        magnitude += weight.abs() * norm(&value);
        sum.iter_mut().zip(value).for_each(|(sum, v)| *sum += weight * v);
    }
    (norm(&sum) - 4.0 * f64::EPSILON * magnitude * f64::from(order > 0)) / h.powi(order as i32)
}

/// The supremum of the norm of the derivative of `order`, as a multilinear map.
pub fn derivative(probe: &mut Probe, order: usize, name: &str) -> Supremum {
    let size = |probe: &mut Probe, line: &Line, t, h| difference(probe, line, t, h, order);
    // A small jump hides under a larger slope elsewhere, but stands out one derivative higher.
    let higher = |probe: &mut Probe, line: &Line, t, h| difference(probe, line, t, h, order + 1);
    search(probe, &size, &[&size, &higher], name)
}

/// sup |b(x)| / (|x| + 1).
pub fn linear_growth(probe: &mut Probe) -> Supremum {
    let size = |probe: &mut Probe, line: &Line, t, _| norm(&probe.at(line, t)) / (norm(&line.at(t)) + 1.0);
    search(probe, &size, &[&size], "|b|/(|x| + 1)")
}

/// sup of x·b(x) + α|x|², the least θ for this α.
pub fn dissipation_defect(probe: &mut Probe, alpha: f64) -> Supremum {
    let size = |probe: &mut Probe, line: &Line, t, _| {
        let x = line.at(t);
        dot(&x, &probe.at(line, t)) + (alpha - 1e-13) * dot(&x, &x)
    };
    search(probe, &size, &[&size], "x·b + α|x|²")
}

/// Evenly spaced near 0, geometric far out; each with its spacing.
fn nodes(lines: usize) -> impl Iterator<Item = (f64, f64)> {
    let (end, intervals) =
        (REACH.asinh(), if lines == 1 { 8000 } else { (24_000 / lines).clamp(200, 2000) / 2 * 2 });
    spaced(-end, end, intervals).map(move |u| (u.sinh(), 1.1 * u.cosh() * 2.0 * end / intervals as f64))
}

fn search(probe: &mut Probe, size: Size, guides: &[Size], name: &str) -> Supremum {
    let (lines, letter) = (probe.lines.clone(), probe.letter);
    let place = |line: &Line, t: f64| format!("{letter} = {}", show(&line.at(t)));
    // The largest size within REACH/10⁴, REACH/100 and REACH.
    let mut shells = [(0.0, &lines[0], 0.0); 3];
    let mut starts = vec![(f64::NEG_INFINITY, &lines[0], 0.0, 1.0); guides.len()];
    for line in &lines {
        let mut scan: Vec<_> = nodes(lines.len()).collect();
        scan.sort_by(|a, b| a.0.abs().total_cmp(&b.0.abs()));
        for (t, h) in scan {
            // Far out the nodes are sparse, and only a short stencil sees an oscillation.
            let sizes = [h, h.min(FINE)].map(|h| size(probe, line, t, h));
            let value = if sizes[1] > sizes[0] { sizes[1] } else { sizes[0] };
            if value.is_nan() || value == f64::INFINITY {
                let detail = format!("{name} is not finite near {}", place(line, t));
                // Far out, this may be an overflow inside a bounded formula.
                return if t.abs() < 100.0 || shells[2].0 > 1e50 {
                    Supremum::Infinite(detail)
                } else {
                    Supremum::Unclear(detail)
                };
            }
            let within = shells
                .iter_mut()
                .zip([1e-4, 1e-2, 2.0])
                .filter(|(shell, part)| t.abs() <= part * REACH && value > shell.0);
            within.for_each(|(shell, _)| *shell = (value, line, t));
            for (start, guide) in starts.iter_mut().zip(guides) {
                let guide = guide(probe, line, t, h);
                if guide > start.0 {
                    *start = (guide, line, t, h);
                }
            }
        }
    }
    let [(near, ..), (middle, ..), (far, line, t)] = shells;
    if far > 1.02 * middle + 1e-9 {
        let detail =
            format!("{name} reaches {} at {} and is still growing", significant(far, 3), place(line, t));
        return if far - middle >= 0.9 * (middle - near) {
            Supremum::Infinite(detail)
        } else {
            Supremum::Unclear(detail)
        };
    }
    let mut best = far;
    for ((_, line, t, h), guide) in starts.into_iter().zip(guides) {
        let (t, h, sizes) = zoom(probe, line, t, h, size, *guide);
        let (before, last) = (sizes[sizes.len() - 3], sizes[sizes.len() - 1]);
        if !last.is_finite() || last > 1.3 * before + 1e-3 * far + 1e-9 {
            return Supremum::Infinite(format!("{name} grows without bound near {}", place(line, t)));
        }
        best =
            best.max(last).max(probe.climb(line, t, 0.1, &|probe, line| size(probe, line, 0.0, 16.0 * h)).0);
    }
    if t.abs() > 10.0 && size(probe, line, t, FINE / 100.0) > 2.0 * far + 1.0 {
        return Supremum::Unclear(format!("{name} varies too fast to follow near {}", place(line, t)));
    }
    Supremum::Finite(best)
}

/// Follows the greatest `guide` on ever finer scales, and lists the greatest `size` on each.
fn zoom(
    probe: &mut Probe,
    line: &Line,
    mut t: f64,
    mut h: f64,
    size: Size,
    guide: Size,
) -> (f64, f64, Vec<f64>) {
    let mut sizes = Vec::new();
    while sizes.len() < 3 || h > 1e-6 * (1.0 + t.abs()) {
        let near: Vec<f64> = spaced(t - 2.0 * h, t + 2.0 * h, 24).collect();
        h /= 4.0;
        let values = near.iter().map(|&t| size(probe, line, t, h));
        sizes.push(
            values.fold(f64::NEG_INFINITY, |most, v| if v.is_nan() { f64::INFINITY } else { most.max(v) }),
        );
        t = near[crate::stats::argmax(near.iter().map(|&t| guide(probe, line, t, h)))];
    }
    (t, h, sizes)
}
