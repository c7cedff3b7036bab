//! κ(r), the infimum of −(2/σ²) (x − y)·(b(x) − b(y)) / |x − y|² over pairs at distance r.

use super::{
    Finding,
    ascent::{Peak, peaks},
    dissipation::{NEGLIGIBLE, fading},
    enclosure::enclose,
    line::{SearchLine, Vector, along, dot, norm, show},
    matrix::steepest_direction,
    probe::{NEAR, Probe, REACH, SearchSite},
    size::FieldSize,
};
use crate::{
    formula::interval::Interval,
    stats::{argmax, extent, sorting::sort_by_number, spaced, thinned},
    text::significant,
};

/// The places of greatest stretch around which pairs are tried, and the other sites that are.
const MOST_ANCHORS: usize = 16;
const OTHER_SITES: usize = 48;
const ROWS_PER_DECADE: usize = 8;

pub struct Kappa<'a> {
    drift: &'a mut Probe,
    /// 2/σ².
    scale: f64,
    anchors: Vec<SearchLine>,
    others: Vec<SearchLine>,
    /// The worst pair at the last distance, which is a good start for the next.
    latest: Option<SearchLine>,
    /// κ at distances from far below the finest length of the drift to the end of the search.
    pub table: Vec<(f64, f64)>,
}

/// Half the distance of a pair about r apart around `centre`; more if floating point needs it.
fn half_gap(centre: &[f64], r: f64) -> f64 {
    (r / 2.0).max(1e4 * f64::EPSILON * norm(centre))
}

/// The ends of such a pair around the origin of `line`.
fn pair(line: &SearchLine, r: f64) -> [Vector; 2] {
    let half = half_gap(&line.origin, r);
    [line.at(half), line.at(-half)]
}

/// (x − y)·(b(x) − b(y))/|x − y|² for that pair, less what round-off could contribute.
fn expansion(drift: &mut Probe, line: &SearchLine, r: f64) -> f64 {
    let ends = pair(line, r);
    let gap = along(&ends[0], -1.0, &ends[1]);
    let [at_x, at_y] = drift.at_both(&ends);
    let speed_apart = dot(&gap, &along(&at_x, -1.0, &at_y)) / norm(&gap);
    let rounding = 4.0 * f64::EPSILON * (norm(&at_x) + norm(&at_y));
    (speed_apart - rounding) / norm(&gap)
}

/// The sites at which the stretch has its highest local maxima.
fn anchors(drift: &mut Probe) -> Vec<SearchLine> {
    let score = |drift: &mut Probe, site: &SearchSite| FieldSize::Stretch.at(drift, site);
    let [best, ..] = peaks(drift, &score, &|drift, site| FieldSize::Stretch.best_direction(drift, site));
    let near = Interval::new(0.0, NEAR * drift.widest);
    let mut found: Vec<Peak> = Vec::new();
    if let Some(enclosed) = enclose(drift, FieldSize::Stretch, near, best.value) {
        found.extend(enclosed.peak);
    }
    for sites in drift.sites() {
        let scored: Vec<Peak> = sites.into_iter().map(|site| Peak::new(drift, site, &score)).collect();
        for [before, here, after] in scored.array_windows() {
            if before.value < here.value && here.value >= after.value {
                found.push(here.clone());
            }
        }
    }
    sort_by_number(&mut found, |peak| -peak.value);
    let summits = std::iter::once(best).chain(found).take(MOST_ANCHORS).map(|peak| peak.site.line);
    summits.chain(drift.lines.iter().cloned()).collect()
}

impl<'a> Kappa<'a> {
    /// Tabulates κ, or says how it fails to have liminf κ > 0. The paper writes limsup, but the argument after
    /// Assumption 3.3 needs liminf. `rate` is a typical one of the drift.
    pub fn new(drift: &'a mut Probe, sigma: f64, rate: f64) -> Result<Self, Finding> {
        let scale = 2.0 / (sigma * sigma);
        if !scale.is_normal() {
            return Err(Finding::not_met("κ needs σ > 0"));
        }
        let sites: Vec<SearchSite> = drift.sites().into_iter().flatten().collect();
        let others = thinned(sites.len(), OTHER_SITES).into_iter().map(|k| sites[k].line.clone()).collect();
        let (first_power, last_power) = ((1e-4 * drift.finest).log10(), (REACH * drift.widest).log10());
        let rows = ROWS_PER_DECADE * (last_power - first_power).round() as usize;
        let mut kappa =
            Self { anchors: anchors(drift), drift, scale, others, latest: None, table: Vec::new() };
        for power in spaced(first_power, last_power, rows) {
            let r = 10f64.powf(power);
            let value = kappa.at(r);
            if !value.is_finite() {
                let apart = significant(r, 3);
                return Err(Finding::undetermined(format!(
                    "b is not finite at some pair of points {apart} apart"
                )));
            }
            kappa.table.push((r, value));
        }

        let (r, tail) = kappa.least_in_decade(0);
        let (_, nearer) = kappa.least_in_decade(2);
        let Some(status) = fading(tail, nearer, scale * rate) else { return Ok(kappa) };
        let worst = kappa.worst_pair(r);
        let [x, y] = pair(&worst.site.line, r).map(|end| show(&end, kappa.drift.finest));
        let is_negligible = tail.abs() <= NEGLIGIBLE * scale * rate;
        let tail = significant(if is_negligible { 0.0 } else { tail }, 3);
        let r = significant(r, 3);
        Err(Finding::new(
            status,
            format!("liminf κ is not clear of 0: κ({r}) falls to {tail} at x = {x}, y = {y}"),
        ))
    }

    /// The row of the least κ in a decade of the table, counted from its end.
    fn least_in_decade(&self, decade: usize) -> (f64, f64) {
        let start = self.table.len() - (decade + 1) * ROWS_PER_DECADE;
        let rows = &self.table[start..start + ROWS_PER_DECADE];
        rows[argmax(rows.iter().map(|(_, kappa)| -kappa))]
    }

    /// The least κ and its liminf in words.
    pub fn words(&self) -> String {
        let (least, _) = extent(self.table.iter().map(|&(_, kappa)| kappa));
        let (_, tail) = self.least_in_decade(0);
        format!("κ ≥ {}, liminf κ = {}", significant(least, 4), significant(tail, 4))
    }

    pub fn at(&mut self, r: f64) -> f64 {
        -self.scale * self.worst_pair(r).value
    }

    /// The greatest expansion of a pair r apart, on the line through it and centred between them.
    fn worst_pair(&mut self, r: f64) -> Peak {
        let score = |drift: &mut Probe, site: &SearchSite| expansion(drift, &site.line, r);
        // For a linear drift this matrix has the worst direction as an eigenvector.
        let steering = |drift: &mut Probe, site: &SearchSite| {
            steepest_direction(&drift.secants(&site.line.origin, half_gap(&site.line.origin, r)))
        };
        // Pairs that straddle an anchor, and pairs that end on it.
        let around = self
            .anchors
            .iter()
            .flat_map(|line| [0.0, -0.25, 0.25, -0.5, 0.5].map(|share| line.shifted(share * r)));
        let lines = self.latest.take().into_iter().chain(around).chain(self.others.iter().cloned());
        let spacing = (0.1 * self.drift.finest).max(0.02 * r);
        let start = Peak::among(self.drift, lines.map(|line| SearchSite { line, spacing }), &score);
        let worst = start.climb(self.drift, &score, &steering);
        self.latest = Some(worst.site.line.clone());
        worst
    }
}
