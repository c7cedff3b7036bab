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
/// A move that succeeds makes the next one this many times as long.
const GROWTH: f64 = 1.6;

/// The best site so far.
#[derive(Clone)]
pub struct Peak {
    pub value: f64,
    pub site: SearchSite,
}

impl Peak {
    pub fn new(probe: &mut Probe, site: SearchSite, score: Score) -> Self {
        // `max` turns NaN into −∞.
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

    /// Tries `moved` by `size` either way. Gives the size for the next round: larger after a success, and otherwise
    /// smaller by the factor `shrinking`.
    fn try_both_ways(
        &mut self,
        probe: &mut Probe,
        score: Score,
        moved: &dyn Fn(f64) -> SearchLine,
        size: f64,
        shrinking: f64,
    ) -> f64 {
        let has_helped =
            self.try_line(probe, moved(size), score) || self.try_line(probe, moved(-size), score);
        size * if has_helped { GROWTH } else { shrinking }
    }

    /// Climbs by random moves of the place and the direction, which grow while they succeed and shrink while they
    /// fail. The generator is fixed, so the result depends on the field alone.
    pub fn climb(mut self, probe: &mut Probe, score: Score, steering: Steering) -> Self {
        let dimension = probe.dimension();
        let mut rng = Key::new(0).generator(1, 0);
        let mut random_way = || -> Vector { (0..dimension).map(|_| rng.random_range(-1.0..1.0)).collect() };
        // On a line both ways are tried in each round, so a failure says more.
        let (rounds, shrinking) = if dimension == 1 { (30, 0.5) } else { (120, 0.85) };
        let mut step = self.site.spacing;
        let mut turn = 0.3;
        for round in 0..rounds {
            if dimension > 1 && (round == 0 || round == rounds / 2) {
                self.steer(probe, score, steering);
            }

            let (from, way) = (self.site.line.clone(), random_way());
            let moved =
                |t: f64| SearchLine { origin: along(&from.origin, t / norm(&way), &way), ..from.clone() };
            step = self.try_both_ways(probe, score, &moved, step, shrinking);

            if dimension > 1 {
                let (from, way) = (self.site.line.clone(), random_way());
                let turned =
                    |t: f64| SearchLine::new(&from.origin, &along(&from.direction, t / norm(&way), &way));
                turn = self.try_both_ways(probe, score, &turned, turn, shrinking).min(1.0);
            }
        }
        self
    }
}

/// The best site found within each of the [`SHELLS`].
pub fn peaks(probe: &mut Probe, score: Score, steering: Steering) -> [Peak; 3] {
    let mut lines: Vec<Vec<Peak>> = Vec::new();
    for sites in probe.sites() {
        lines.push(sites.into_iter().map(|site| Peak::new(probe, site, score)).collect());
    }
    let mut best: Option<Peak> = None;
    // The first shell holds the origin too.
    let mut inner_radius = -1.0;
    SHELLS.map(|shell| {
        let radius = shell * probe.widest;
        let is_in_shell = |peak: &&Peak| inner_radius < norm(peak.point()) && norm(peak.point()) <= radius;
        let mut starts: Vec<Peak> = Vec::new();
        for line in &lines {
            let highest = line.iter().filter(is_in_shell).max_by(|a, b| a.value.total_cmp(&b.value));
            starts.extend(highest.cloned());
        }
        sort_by_number(&mut starts, |peak| -peak.value);
        for start in starts.into_iter().take(STARTS) {
            let climbed = start.climb_within(probe, shell, score, steering);
            if best.as_ref().is_none_or(|best| climbed.value > best.value) {
                best = Some(climbed);
            }
        }
        inner_radius = radius;
        best.clone().expect("a line passes through the origin")
    })
}
