//! Assumption 3.2, −x·b(x) ≥ α|x|² − θ, with x measured from the centre of the drift.

use super::{
    Finding, Status,
    ascent::{Peak, peaks},
    line::{SearchLine, Vector, along, distance, dot, norm},
    matrix::steepest_direction,
    probe::{Probe, REACH, SearchSite},
    supremum::stops_growing,
};
use crate::{stats::spaced, text::significant};

/// Where the best α is only approached, this share of it is used, which keeps θ moderate.
const ALPHA_SHARE: f64 = 0.9;
/// The best α is used if its θ is at most this many times that of the share.
const MODERATE: f64 = 10.0;
/// A rate under this share of the drift's typical one cannot be told from zero.
pub const NEGLIGIBLE: f64 = 1e-9;

/// A rate has reached its limit if it keeps this share of its value over two decades of distance.
const STEADY: f64 = 0.98;

/// Whether a rate that is `nearer` at one distance and `limit` a hundred times farther out fails to stay positive.
pub fn fading(limit: f64, nearer: f64, typical: f64) -> Option<Status> {
    if limit <= NEGLIGIBLE * typical || limit < 0.5 * nearer {
        Some(Status::NotMet)
    } else {
        (limit < STEADY * nearer).then_some(Status::Undetermined)
    }
}

pub struct Dissipation {
    pub alpha: f64,
    pub theta: f64,
    /// The supremum of all α that would do.
    pub best_alpha: f64,
}

/// The greatest |b|/|x| found at about the widest length of the drift.
pub fn typical_rate(drift: &mut Probe, centre: &[f64]) -> f64 {
    let radius = 2.0 * drift.widest;
    let points: Vec<Vector> = drift.lines.iter().map(|line| along(centre, radius, &line.direction)).collect();
    points.iter().map(|point| norm(&drift.at(point)) / radius).fold(0.0, f64::max)
}

/// The greatest x·b(x)/|x|² found between `radius` and twice that.
fn weakest_pull(drift: &mut Probe, centre: &[f64], radius: f64) -> Peak {
    let push = |drift: &mut Probe, site: &SearchSite| {
        let ray = SearchLine::new(centre, &along(&site.line.origin, -1.0, centre));
        let distance = distance(&site.line.origin, centre);
        let is_within = (0.99 * radius..=2.01 * radius).contains(&distance);
        if is_within { dot(&ray.direction, &drift.at(&site.line.origin)) / distance } else { f64::NAN }
    };
    // Where the drift is linear far out, this matrix has the worst direction as an eigenvector.
    let secants = drift.secants(centre, radius);
    let mut directions = Vec::from_iter(steepest_direction(&secants));
    directions.extend(drift.lines.iter().map(|line| line.direction.clone()));
    let mut sites = Vec::new();
    for direction in directions {
        let line = SearchLine::new(centre, &direction);
        for t in spaced(radius, 2.0 * radius, 37) {
            sites.extend([t, -t].map(|t| SearchSite { line: line.shifted(t), spacing: 0.1 * radius }));
        }
    }
    Peak::among(drift, sites, &push).climb(drift, &push, &|_, _| None)
}

/// The peaks of x·b(x) + α|x|², the highest of which is the least θ for this α.
fn defect(drift: &mut Probe, centre: &[f64], alpha: f64) -> [Peak; 3] {
    let score = |drift: &mut Probe, site: &SearchSite| {
        let x = along(&site.line.origin, -1.0, centre);
        dot(&x, &drift.at(&site.line.origin)) + (1.0 - NEGLIGIBLE) * alpha * dot(&x, &x)
    };
    peaks(drift, &score, &|_, _| None)
}

/// An end of one of the search's lines at which the drift is NaN.
fn undefined_end(drift: &mut Probe) -> Option<Vector> {
    for sites in drift.sites() {
        for end in [&sites[0], &sites[sites.len() - 1]] {
            if drift.at(&end.line.origin).iter().any(|value| value.is_nan()) {
                return Some(end.line.origin.clone());
            }
        }
    }
    None
}

impl Dissipation {
    pub fn of(drift: &mut Probe, centre: &[f64]) -> Result<Self, Finding> {
        if let Some(end) = undefined_end(drift) {
            return Err(Finding::undetermined(format!("b is not finite at {}", drift.place(&end))));
        }
        // The pull −x·b(x)/|x|² at the end of the search, and a hundred times nearer.
        let nearer = -weakest_pull(drift, centre, REACH / 100.0 * drift.widest).value;
        let far = weakest_pull(drift, centre, REACH * drift.widest);
        let limit = -far.value;
        let typical = typical_rate(drift, centre);
        if let Some(status) = fading(limit, nearer, typical) {
            let shown = significant(if limit.abs() <= NEGLIGIBLE * typical { 0.0 } else { limit }, 3);
            let place = drift.place(far.point());
            return Err(Finding::new(status, format!("−x·b(x)/|x|² falls to {shown} at {place}")));
        }

        // A pull that outgrows |x|² allows every α. The drift's own rate near its centre is as good as any.
        let is_superlinear = limit == f64::INFINITY || limit > nearer / STEADY;
        let best_alpha = if is_superlinear { f64::INFINITY } else { limit };
        let slope = drift.jacobian(centre, drift.finest).amax();
        let alpha = if !is_superlinear {
            ALPHA_SHARE * limit
        } else if slope.is_normal() && slope > NEGLIGIBLE * typical {
            slope.min(ALPHA_SHARE * nearer)
        } else {
            typical
        };

        let found = defect(drift, centre, alpha);
        let negligible = 1e-6 * alpha * drift.finest.powi(2);
        stops_growing(drift, &found, negligible, "x·b + α|x|²")
            .map_err(|_| Finding::undetermined("no θ was found for the pull seen at infinity"))?;
        let least_theta =
            |[.., highest]: &[Peak; 3]| if highest.value > negligible { highest.value } else { 0.0 };
        let theta = least_theta(&found);
        if !is_superlinear {
            let theta_at_best = least_theta(&defect(drift, centre, limit));
            if theta_at_best <= MODERATE * theta {
                return Ok(Self { alpha: limit, theta: theta_at_best, best_alpha });
            }
        }
        Ok(Self { alpha, theta, best_alpha })
    }
}
