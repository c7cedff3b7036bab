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
    stats::{argmax, sorting::sort_by_number, spaced, thinned},
    text::significant,
};

/// The places of greatest stretch around which pairs are tried, and the other sites that are.
const MOST_ANCHORS: usize = 16;
const OTHER_SITES: usize = 48;
const ROWS_PER_DECADE: usize = 8;

pub struct Kappa<'a> {
    drift: &'a mut Probe,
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
    let (gap, [at_x, at_y]) = (along(&ends[0], -1.0, &ends[1]), drift.at_both(&ends));
    let rounding = 4.0 * f64::EPSILON * (norm(&at_x) + norm(&at_y));
    (dot(&gap, &along(&at_x, -1.0, &at_y)) / norm(&gap) - rounding) / norm(&gap)
}

/// The sites at which the stretch has its highest local maxima.
fn anchors(drift: &mut Probe) -> Vec<SearchLine> {
    let score = |drift: &mut Probe, site: &SearchSite| FieldSize::Stretch.at(drift, site);
    let [best, ..] = peaks(drift, &score, &|drift, site| FieldSize::Stretch.best_direction(drift, site));
    let near = Interval::new(0.0, NEAR * drift.widest);
    let mut found: Vec<Peak> =
        enclose(drift, FieldSize::Stretch, near, best.value).and_then(|all| all.peak).into_iter().collect();
    for line in drift.sites() {
        let line: Vec<Peak> = line.into_iter().map(|site| Peak::new(drift, site, &score)).collect();
        let is_summit = |three: &&[Peak]| three[0].value < three[1].value && three[1].value >= three[2].value;
        found.extend(line.windows(3).filter(is_summit).map(|three| three[1].clone()));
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
        let ends = [1e-4 * drift.finest, REACH * drift.widest].map(f64::log10);
        let mut kappa =
            Self { anchors: anchors(drift), drift, scale, others, latest: None, table: Vec::new() };
        let rows = ROWS_PER_DECADE * (ends[1] - ends[0]).round() as usize;
        kappa.table =
            spaced(ends[0], ends[1], rows).map(|power| 10f64.powf(power)).map(|r| (r, kappa.at(r))).collect();
        if let Some(row) = kappa.table.iter().find(|row| !row.1.is_finite()) {
            let apart = significant(row.0, 3);
            return Err(Finding::undetermined(format!(
                "b is not finite at some pair of points {apart} apart"
            )));
        }
        let ((r, tail), (_, before)) = (kappa.least_in_decade(0), kappa.least_in_decade(2));
        let Some(status) = fading(tail, before, scale * rate) else { return Ok(kappa) };
        let [x, y] = pair(&kappa.worst_pair(r).site.line, r).map(|end| show(&end, kappa.drift.finest));
        let (r, tail) = (
            significant(r, 3),
            significant(if tail.abs() <= NEGLIGIBLE * scale * rate { 0.0 } else { tail }, 3),
        );
        Err(Finding::new(
            status,
            format!("liminf κ is not clear of 0: κ({r}) falls to {tail} at x = {x}, y = {y}"),
        ))
    }

    /// The row of the least κ in a decade of the table, counted from its end.
    fn least_in_decade(&self, decade: usize) -> (f64, f64) {
        let rows = &self.table[self.table.len() - (decade + 1) * ROWS_PER_DECADE..][..ROWS_PER_DECADE];
        rows[argmax(rows.iter().map(|row| -row.1))]
    }

    /// The least κ and its liminf in words.
    pub fn words(&self) -> String {
        let least = crate::stats::extent(self.table.iter().map(|row| row.1)).0;
        format!("κ ≥ {}, liminf κ = {}", significant(least, 4), significant(self.least_in_decade(0).1, 4))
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
