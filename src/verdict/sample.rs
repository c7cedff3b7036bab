//! One grid point as a check sees it, and the rules that keep a point out of a fit.

use indexmap::IndexMap;

use super::{Evidence, LEAST_REPLICAS};
use crate::{
    formula::Expr,
    measure::grid::Point,
    quantity::{Curve, Measured, Reading},
    stats::Estimate,
};

/// Why a point is drawn but not fitted.
#[derive(Clone, Copy, PartialEq)]
enum Exclusion {
    Window,
    Missing,
    RoundOff,
    Floor,
}

#[derive(Clone)]
pub struct Sample<'a> {
    pub point: &'a Point,
    pub measured: &'a Measured,
    pub reading: &'a Reading,
    /// The curve under test, if it is not the reading that is tested.
    pub curve: Option<&'a Curve>,
    /// Its place on the horizontal axis.
    pub x: f64,
    constants: &'a IndexMap<String, Option<f64>>,
    exclusion: Option<Exclusion>,
}

impl<'a> Sample<'a> {
    /// Excludes it if it is outside `window`.
    pub fn within(mut self, (low, high): (f64, f64)) -> Self {
        if !(low..=high).contains(&self.x) {
            self.exclusion = Some(Exclusion::Window);
        }
        self
    }

    /// The grid point `index`, with one of its readings.
    pub fn new(evidence: &'a Evidence, index: usize, reading: usize, axis: &str) -> Self {
        let (point, measured) = (&evidence.grid.points[index], evidence.measured[index]);
        let reading = &measured.readings[reading];
        let rules = [
            (Exclusion::Missing, !reading.estimate.value.is_finite()),
            (Exclusion::RoundOff, reading.is_round_off()),
            (Exclusion::Floor, reading.is_near_floor()),
        ];
        let exclusion = rules.into_iter().find(|rule| rule.1).map(|rule| rule.0);
        Self {
            point,
            measured,
            reading,
            curve: None,
            x: point.value(axis),
            constants: &evidence.constants[index],
            exclusion,
        }
    }

    pub fn estimate(&self) -> &'a Estimate {
        &self.reading.estimate
    }

    pub fn is_usable(&self) -> bool {
        self.exclusion.is_none()
    }

    pub fn is_in_window(&self) -> bool {
        self.exclusion != Some(Exclusion::Window)
    }

    /// A formula in the parameters here and the paper's constants.
    pub fn evaluate(&self, formula: &Expr) -> f64 {
        formula.value(&|name| {
            let own = self.point.values.get(name).copied();
            own.or_else(|| *self.constants.get(name)?).unwrap_or(f64::NAN)
        })
    }
}

/// The usable samples, or why there are fewer than `least`.
pub fn usable<'a>(samples: &[Sample<'a>], least: usize) -> Result<Vec<Sample<'a>>, String> {
    let kept: Vec<_> = samples.iter().filter(|sample| sample.is_usable()).cloned().collect();
    let any = |exclusion| samples.iter().any(|sample| sample.exclusion == Some(exclusion));
    if kept.len() < least && any(Exclusion::RoundOff) {
        Err("the values are zero up to round-off, so there is nothing to fit; the dynamics compared agree on this model".into())
    } else if kept.len() < least && any(Exclusion::Floor) {
        Err("too few points stand clear of the sampling floor; increase `replicas`".into())
    } else if kept.len() < least {
        Err(format!("the check needs {least} points with a value, and has {}", kept.len()))
    } else {
        Ok(kept)
    }
}

/// The samples in the window, if all are usable. Leaving one out would leave out a part of a claim about them all.
pub fn all_usable<'a>(samples: &[Sample<'a>]) -> Result<Vec<Sample<'a>>, String> {
    usable(samples, samples.iter().filter(|sample| sample.is_in_window()).count())
}

/// The usable samples, if they are enough for a fit of power laws.
pub fn positive<'a>(samples: &[Sample<'a>], least: usize) -> Result<Vec<Sample<'a>>, String> {
    let kept = usable(samples, least)?;
    if kept.iter().any(|sample| sample.estimate().value <= 0.0) {
        return Err(
            "a power law needs positive values; measure a distance, or the square of this quantity".into()
        );
    }
    Ok(kept)
}

/// Why `samples`, which lead towards a limit, are too far from it to refute a claim about it.
pub fn obstacle<'a>(samples: &[Sample<'a>]) -> Option<&'a str> {
    let [.., before, last] = samples else { return None };
    let moves = |axis: &str| before.point.value(axis) != last.point.value(axis);
    // A saturated value also bends the slope that starts from it.
    let saturated = before.measured.obstacles.iter().filter(|obstacle| obstacle.axis.is_none());
    let mut obstacles = last.measured.obstacles.iter().chain(saturated);
    obstacles
        .find(|obstacle| obstacle.axis.as_deref().is_none_or(moves))
        .map(|obstacle| obstacle.reason.as_str())
}

/// What qualifies the values of these samples, and so any verdict on them.
pub fn notes(samples: &[Sample]) -> indexmap::IndexSet<String> {
    let used = samples.iter().filter(|sample| sample.is_in_window());
    used.flat_map(|sample| sample.measured.notes.clone()).collect()
}

/// Reasons to give no verdict on these samples, whatever the fit says.
pub fn doubts<'a>(samples: &[Sample<'a>]) -> Vec<String> {
    let used = || samples.iter().filter(|sample| sample.is_in_window());
    let own = |sample: &Sample<'a>| sample.curve.map_or(&sample.reading.caveat, |curve| &curve.caveat);
    let mut doubts: indexmap::IndexSet<String> =
        used().flat_map(|sample| sample.measured.caveats.iter().chain(own(sample)).cloned()).collect();
    if let Some(few) = used()
        .map(|sample| sample.point.replicas)
        .filter(|&known| known > 0)
        .min()
        .filter(|&few| few < LEAST_REPLICAS)
    {
        doubts.insert_before(0, format!("{few} replicas are too few to trust an interval; increase `replicas` to at least {LEAST_REPLICAS}"));
    }
    doubts.into_iter().collect()
}
