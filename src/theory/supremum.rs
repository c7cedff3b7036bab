//! Suprema over ℝᵈ of a field and its derivatives, or a point near which there is none.
//!
//! A search gives a value that is attained. Interval arithmetic then tries to show that nothing lies above it.

use super::{
    Basis, Finding,
    ascent::{Peak, SHELLS, peaks},
    enclosure::enclose,
    line::{SearchLine, Vector, axis, norm},
    probe::{NEAR, Probe, REACH, SearchSite},
    size::FieldSize,
};
use crate::{
    formula::interval::Interval,
    stats::{largest_size, spaced},
    text::significant,
};

/// A bound more than this many times the value attained says too little to be called one.
const LOOSEST: f64 = 10.0;

/// A supremum that seems to exist.
#[derive(Clone, Copy)]
pub struct Finite {
    /// The greatest value found.
    pub value: f64,
    /// What it is proved not to exceed within the range of `basis`; otherwise `value` again.
    pub bound: f64,
    pub basis: Basis,
}

impl Finite {
    pub fn max(self, other: Self) -> Self {
        Self {
            value: self.value.max(other.value),
            bound: self.bound.max(other.bound),
            basis: self.basis.and(other.basis),
        }
    }

    /// The value, and the bound if that is notably higher.
    pub fn words(self) -> String {
        match self.basis {
            Basis::Bounded { .. } if self.bound > 1.01 * self.value => {
                format!("{} (at most {})", significant(self.value, 4), significant(1.005 * self.bound, 3))
            }
            _ => significant(self.value, 4),
        }
    }
}

/// The supremum, or the finding that there is none or that the search cannot tell.
pub type Supremum = Result<Finite, Finding>;

/// The greater of two, or the graver failure.
pub fn both(a: &Supremum, b: &Supremum) -> Supremum {
    match (a, b) {
        (Ok(a), Ok(b)) => Ok(a.max(*b)),
        (Err(a), Err(b)) if b.status > a.status => Err(b.clone()),
        (Err(failure), _) | (_, Err(failure)) => Err(failure.clone()),
    }
}

/// Fails if the peaks within ever wider shells go on rising. Differences under `negligible` do not count.
pub fn stops_growing(
    probe: &Probe,
    [near, middle, far]: &[Peak; 3],
    negligible: f64,
    name: &str,
) -> Result<(), Finding> {
    let has_overflowed = far.value > 1e300;
    if !has_overflowed && far.value <= (1.02 * middle.value).max(0.0) + negligible {
        return Ok(());
    }
    let (value, place) = (significant(far.value, 3), probe.place(far.point()));
    let detail = format!("{name} reaches {value} at {place} and is still growing");
    // A rise that slows down may yet come to an end.
    let keeps_its_pace = far.value - middle.value >= 0.9 * (middle.value - near.value);
    if has_overflowed || keeps_its_pace {
        Err(Finding::not_met(detail))
    } else {
        Err(Finding::undetermined(detail))
    }
}

/// Puts `peak` in the place of each of `found` that is lower.
fn raise(found: &mut [Peak], peak: &Peak) {
    for known in found {
        if peak.value > known.value {
            known.clone_from(peak);
        }
    }
}

/// The supremum of `size`, which messages call `name`.
pub fn supremum(probe: &mut Probe, size: FieldSize, name: &str) -> Supremum {
    let score = |probe: &mut Probe, site: &SearchSite| size.at(probe, site);
    let steering = |probe: &mut Probe, site: &SearchSite| size.best_direction(probe, site);
    let undefined = nearest_undefined(probe);
    let not_finite =
        |probe: &Probe, point: &[f64]| format!("{name} is not finite near {}", probe.place(point));
    if let Some(point) = undefined.as_ref().filter(|point| norm(point) <= NEAR * probe.widest) {
        return Err(Finding::not_met(not_finite(probe, point)));
    }

    let mut found = peaks(probe, &score, &steering);
    // The lines on which the size may diverge, and a bound with the range within which it is proved.
    let mut suspects = probe.landmarks.clone();
    let mut proved = None;
    for (shell, range) in [(0, NEAR * probe.widest), (2, REACH * probe.widest)] {
        let Some(enclosed) = enclose(probe, size, Interval::new(0.0, range), found[shell].value) else {
            break;
        };
        if let Some(peak) = enclosed.peak {
            let reach = largest_size(peak.point());
            let first = SHELLS.partition_point(|shell| shell * probe.widest < reach);
            let peak = peak.climb_within(probe, SHELLS[first], &score, &steering);
            raise(&mut found[first..], &peak);
        }
        for point in enclosed.suspects {
            let dimension = point.len();
            suspects.extend((0..dimension).map(|c| SearchLine::new(&point, &axis(dimension, c))));
        }
        let value = found[2].value;
        if enclosed.bound <= value + (LOOSEST - 1.0) * value.abs() {
            proved = Some((enclosed.bound, range));
        }
    }
    if probe.taylor.is_none() {
        suspects.extend(trace_by_sampling(probe, size, &mut found));
    }

    if let Some(line) = suspects.iter().find(|line| diverges(probe, line, size)) {
        return Err(Finding::not_met(format!(
            "{name} grows without bound near {}",
            probe.place(&line.origin)
        )));
    }
    stops_growing(probe, &found, 0.0, name)?;
    if let Some(point) = undefined {
        // Far out, this may be an overflow inside a bounded formula.
        return Err(Finding::undetermined(not_finite(probe, &point)));
    }
    let value = found[2].value;
    Ok(match proved {
        Some((bound, range)) => {
            Finite { value, bound: bound.max(value), basis: Basis::within(probe.letter, range) }
        }
        None => Finite { value, bound: value, basis: Basis::of_search(probe.taylor.is_none()) },
    })
}

/// A place at which the field itself is infinite, in words.
pub fn pole(probe: &mut Probe) -> Option<String> {
    let line = probe.landmarks.clone().into_iter().find(|line| diverges(probe, line, FieldSize::Norm(0)))?;
    Some(probe.place(&line.origin))
}

/// The point nearest to the origin at which the field is NaN. A lone one, such as 0/0, does not count.
fn nearest_undefined(probe: &mut Probe) -> Option<Vector> {
    let sites = probe.sites();
    let mut is_undefined = |site: &SearchSite| {
        [0.0, 0.1 * site.spacing]
            .into_iter()
            .all(|t| probe.at(&site.line.at(t)).iter().any(|value| value.is_nan()))
    };
    let points = sites.into_iter().flatten().filter(|site| is_undefined(site)).map(|site| site.line.origin);
    points.min_by(|a, b| norm(a).total_cmp(&norm(b)))
}

/// The shortest difference that floating point can still take at `point`.
fn shortest_step(probe: &Probe, point: &[f64]) -> f64 {
    (1e-9 * probe.finest).max(1e3 * f64::EPSILON * norm(point))
}

/// Whether differences across the origin of `line` keep growing as they get shorter.
fn diverges(probe: &mut Probe, line: &SearchLine, size: FieldSize) -> bool {
    let shortest = shortest_step(probe, &line.origin);
    let around: Vec<Interval> =
        line.origin.iter().map(|x| Interval::new(x - shortest, x + shortest)).collect();
    if probe.taylor.as_mut().is_some_and(|taylor| size.over(taylor, &around).is_finite()) {
        return false;
    }
    let mut steps = Vec::new();
    let mut step = probe.finest.max(1e3 * shortest);
    while step >= 0.5 * shortest {
        steps.push(step);
        step /= 10.0;
    }
    grows_over(probe, line, size, &steps) || grows_over(probe, &line.reversed(), size, &steps)
}

/// Whether the size grows over the last three of the ever shorter `steps` at which it is known.
fn grows_over(probe: &mut Probe, line: &SearchLine, size: FieldSize, steps: &[f64]) -> bool {
    let mut at =
        |line: &SearchLine, h: f64| size.of(&probe.difference(line, size.order(), h), &line.direction);
    let sizes: Vec<Interval> = steps.iter().map(|&h| at(line, h)).collect();
    // Round-off takes over at some step, and a size that it has blurred tells nothing.
    let Some(last) = sizes.iter().rposition(|size| size.width() < 0.01 * size.low) else { return false };
    let [.., coarse, middle, fine] = sizes[..=last] else { return false };
    let rises = coarse.low > 0.0 && middle.low > coarse.high && fine.low > middle.high;
    let rises_notably = fine.low > 1.2 * coarse.high;
    // Where the two sides cancel, what is left also grows, but stays far below either side.
    let beside = at(&line.shifted(2.0 * steps[last]), steps[last]).abs().low;
    rises && rises_notably && fine.low > 0.1 * beside
}

/// For code: follows the greatest size, and the greatest next derivative, to ever finer scales. A small jump hides
/// under a larger slope elsewhere, but stands out one derivative higher. Returns where they lead.
fn trace_by_sampling(probe: &mut Probe, size: FieldSize, found: &mut [Peak; 3]) -> [SearchLine; 2] {
    [size, FieldSize::Norm(size.order() + 1)].map(|guide| {
        let score = |probe: &mut Probe, site: &SearchSite| {
            guide.of(&probe.difference(&site.line, guide.order(), site.spacing), &site.line.direction).low
        };
        let sites = probe.sites().into_iter().flatten();
        let mut site = Peak::among(probe, sites, &score).site;
        while site.spacing > shortest_step(probe, &site.line.origin) / 16.0 {
            let nearby = spaced(-2.0 * site.spacing, 2.0 * site.spacing, 24);
            let finer =
                nearby.map(|t| SearchSite { line: site.line.shifted(t), spacing: site.spacing / 4.0 });
            let best = Peak::among(probe, finer.collect::<Vec<_>>(), &score);
            if best.value <= 0.0 {
                break;
            }
            site = best.site;
            if norm(&site.line.origin) <= NEAR * probe.widest {
                let peak = Peak::new(probe, site.clone(), &|probe, site| size.at(probe, site));
                raise(found, &peak);
            }
        }
        site.line
    })
}

/// How far out interval arithmetic shows that the drift brings nearby points together, everywhere beyond its
/// features. That implies both that it is dissipative and that liminf κ > 0.
pub fn contracts_far_out(drift: &mut Probe, rate: f64) -> Option<Basis> {
    let range = REACH * drift.widest;
    let enclosed =
        enclose(drift, FieldSize::Stretch, Interval::new(NEAR * drift.widest, range), -0.5 * rate)?;
    (enclosed.bound < 0.0).then_some(Basis::within('x', range))
}
