//! Assumption 3.2, −x·b(x) ≥ α|x|² − θ, with x measured from the centre of the drift.

use super::{
    Finding, Status,
    ascent::{Peak, peaks},
    line::{SearchLine, along, dot, norm},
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
    let points: Vec<_> =
        drift.lines.iter().map(|line| along(centre, 2.0 * drift.widest, &line.direction)).collect();
    points.iter().map(|point| norm(&drift.at(point)) / (2.0 * drift.widest)).fold(0.0, f64::max)
}

/// The greatest x·b(x)/|x|² found between `radius` and twice that.
fn weakest_pull(drift: &mut Probe, centre: &[f64], radius: f64) -> Peak {
    let push = |drift: &mut Probe, site: &SearchSite| {
        let ray = SearchLine::new(centre, &along(&site.line.origin, -1.0, centre));
        let distance = super::line::distance(&site.line.origin, centre);
        let is_within = (0.99 * radius..=2.01 * radius).contains(&distance);
        if is_within { dot(&ray.direction, &drift.at(&site.line.origin)) / distance } else { f64::NAN }
    };
    // Where the drift is linear far out, this matrix has the worst direction as an eigenvector.
    let secants = drift.secants(centre, radius);
    let directions =
        steepest_direction(&secants).into_iter().chain(drift.lines.iter().map(|line| line.direction.clone()));
    let sites = directions.flat_map(|direction| {
        let offsets = spaced(radius, 2.0 * radius, 37).flat_map(|t| [t, -t]);
        offsets.map(move |t| SearchSite {
            line: SearchLine::new(centre, &direction).shifted(t),
            spacing: 0.1 * radius,
        })
    });
    let sites: Vec<SearchSite> = sites.collect();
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

impl Dissipation {
    pub fn of(drift: &mut Probe, centre: &[f64]) -> Result<Self, Finding> {
        let [nearer, far] =
            [REACH / 100.0, REACH].map(|reach| weakest_pull(drift, centre, reach * drift.widest));
        let (limit, typical) = (-far.value, typical_rate(drift, centre));
        let ends: Vec<_> = drift
            .sites()
            .iter()
            .flat_map(|line| [&line[0], &line[line.len() - 1]])
            .map(|site| site.line.origin.clone())
            .collect();
        if let Some(end) = ends.iter().find(|end| drift.at(end).iter().any(|value| value.is_nan())) {
            return Err(Finding::undetermined(format!("b is not finite at {}", drift.place(end))));
        } else if let Some(status) = fading(limit, -nearer.value, typical) {
            let shown = significant(if limit.abs() <= NEGLIGIBLE * typical { 0.0 } else { limit }, 3);
            return Err(Finding::new(
                status,
                format!("−x·b(x)/|x|² falls to {shown} at {}", drift.place(far.point())),
            ));
        }
        // A pull that outgrows |x|² allows every α. The drift's own rate near its centre is as good as any.
        let is_superlinear = limit == f64::INFINITY || limit > -nearer.value / STEADY;
        let best_alpha = if is_superlinear { f64::INFINITY } else { limit };
        let alpha = match drift.jacobian(centre, drift.finest).amax() {
            _ if !is_superlinear => ALPHA_SHARE * limit,
            slope if slope.is_normal() && slope > NEGLIGIBLE * typical => {
                slope.min(-ALPHA_SHARE * nearer.value)
            }
            _ => typical,
        };
        let (found, negligible) = (defect(drift, centre, alpha), 1e-6 * alpha * drift.finest.powi(2));
        stops_growing(drift, &found, negligible, "x·b + α|x|²")
            .map_err(|_| Finding::undetermined("no θ was found for the pull seen at infinity"))?;
        let theta = |peaks: &[Peak; 3]| if peaks[2].value > negligible { peaks[2].value } else { 0.0 };
        if !is_superlinear {
            let at_best = theta(&defect(drift, centre, limit));
            if at_best <= MODERATE * theta(&found) {
                return Ok(Self { alpha: limit, theta: at_best, best_alpha });
            }
        }
        Ok(Self { alpha, theta: theta(&found), best_alpha })
    }
}
