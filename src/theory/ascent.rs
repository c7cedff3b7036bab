//! Local search over places and directions.

use rand::RngExt;

use super::{
    line::{SearchLine, Vector, along, norm},
    probe::{NEAR, Probe, REACH, SearchSite},
};
use crate::{noise::Key, stats::sorting::sort_by_number};

/// What is maximised, at the origin of a line and along it. NaN counts as lowest.
pub type Score<'a> = &'a dyn Fn(&mut Probe, &SearchSite) -> f64;
/// The direction that linear algebra finds best at a site.
pub type Steering<'a> = &'a dyn Fn(&mut Probe, &SearchSite) -> Option<Vector>;

/// The ranges over which a supremum is compared, in widest lengths, to tell whether it goes on growing.
pub const SHELLS: [f64; 3] = [NEAR, 1e4, 2.0 * REACH];
/// The lines whose best sites are improved.
const STARTS: usize = 3;

/// The best site so far.
#[derive(Clone)]
pub struct Peak {
    pub value: f64,
    pub site: SearchSite,
}

impl Peak {
    pub fn new(probe: &mut Probe, site: SearchSite, score: Score) -> Self {
        Self { value: score(probe, &site).max(f64::NEG_INFINITY), site }
    }

    /// The best of at least one site.
    pub fn among(probe: &mut Probe, sites: impl IntoIterator<Item = SearchSite>, score: Score) -> Self {
        let peaks = sites.into_iter().map(|site| Self::new(probe, site, score));
        peaks.reduce(Self::higher).expect("there is a site")
    }

    /// The first if they are equal.
    pub fn higher(self, other: Self) -> Self {
        if other.value > self.value { other } else { self }
    }

    pub fn point(&self) -> &[f64] {
        &self.site.line.origin
    }

    /// Moves to `line` if that is better.
    fn try_line(&mut self, probe: &mut Probe, line: SearchLine, score: Score) -> bool {
        let trial = Self::new(probe, SearchSite { line, spacing: self.site.spacing }, score);
        let is_better = trial.value > self.value;
        if is_better {
            *self = trial;
        }
        is_better
    }

    fn steer(&mut self, probe: &mut Probe, score: Score, steering: Steering) {
        if let Some(direction) = steering(probe, &self.site) {
            self.try_line(probe, SearchLine::new(self.point(), &direction), score);
        }
    }

    /// Climbs without leaving one of the [`SHELLS`].
    pub fn climb_within(self, probe: &mut Probe, shell: f64, score: Score, steering: Steering) -> Self {
        let confined = |probe: &mut Probe, site: &SearchSite| {
            if norm(&site.line.origin) <= shell * probe.widest { score(probe, site) } else { f64::NAN }
        };
        self.climb(probe, &confined, steering)
    }

    /// Climbs by random moves of the place and the direction, which grow while they succeed and shrink while they
    /// fail. The generator is fixed, so the result depends on the field alone.
    pub fn climb(mut self, probe: &mut Probe, score: Score, steering: Steering) -> Self {
        let (dimension, mut rng) = (probe.dimension(), Key::new(0).generator(1, 0));
        let (rounds, shrinking) = if dimension == 1 { (30, 0.5) } else { (120, 0.85) };
        let (mut step, mut turn) = (self.site.spacing, 0.3);
        let resized = |size: f64, has_helped: bool| size * if has_helped { 1.6 } else { shrinking };
        for round in 0..rounds {
            let mut shake = || -> Vector { (0..dimension).map(|_| rng.random_range(-1.0..1.0)).collect() };
            if dimension > 1 && (round == 0 || round == rounds / 2) {
                self.steer(probe, score, steering);
            }
            let (from, way) = (self.site.line.clone(), shake());
            let moved =
                |t: f64| SearchLine { origin: along(&from.origin, t / norm(&way), &way), ..from.clone() };
            step = resized(step, [step, -step].into_iter().any(|t| self.try_line(probe, moved(t), score)));
            if dimension > 1 {
                let (from, way) = (self.site.line.clone(), shake());
                let turned =
                    |t: f64| SearchLine::new(&from.origin, &along(&from.direction, t / norm(&way), &way));
                turn =
                    resized(turn, [turn, -turn].into_iter().any(|t| self.try_line(probe, turned(t), score)))
                        .min(1.0);
            }
        }
        self
    }
}

/// The best site found within each of the [`SHELLS`].
pub fn peaks(probe: &mut Probe, score: Score, steering: Steering) -> [Peak; 3] {
    let sites = probe.sites();
    let scored = |line: Vec<SearchSite>| line.into_iter().map(|site| Peak::new(probe, site, score)).collect();
    let lines: Vec<Vec<Peak>> = sites.into_iter().map(scored).collect();
    let (mut best, mut inner) = (None::<Peak>, -1.0);
    SHELLS.map(|shell| {
        let radius = shell * probe.widest;
        let best_on = |line: &Vec<Peak>| {
            let within =
                line.iter().filter(|peak| norm(peak.point()) > inner && norm(peak.point()) <= radius);
            within.max_by(|a, b| a.value.total_cmp(&b.value)).cloned()
        };
        let mut starts: Vec<Peak> = lines.iter().filter_map(best_on).collect();
        sort_by_number(&mut starts, |peak| -peak.value);
        let climbed =
            starts.into_iter().take(STARTS).map(|start| start.climb_within(probe, shell, score, steering));
        (best, inner) = (best.take().into_iter().chain(climbed).reduce(Peak::higher), radius);
        best.clone().expect("a line passes through the origin")
    })
}
