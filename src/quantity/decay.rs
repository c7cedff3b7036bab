//! The rate at which a curve decays.

use std::ops::Range;

use super::{Curve, Reading, reading::CurveFit, signs::DecayFit};
use crate::stats::{Estimate, LEAST_DECAY_POINTS, decay_window, exponential, mean};

/// A curve with what noise and round-off can make of each value.
pub struct Decay<'a> {
    pub curve: &'a mut Curve,
    pub noise: Vec<f64>,
}

impl<'a> Decay<'a> {
    /// The noise is the curve's floor or else its standard error, and at least `round_off`.
    pub fn new(curve: &'a mut Curve, round_off: f64) -> Self {
        let noise = |k: usize| curve.floor.get(k).copied().unwrap_or_else(|| curve.values[k].stderr());
        let noise =
            (0..curve.values.len()).map(noise).map(|noise| if noise < round_off { round_off } else { noise });
        Self { noise: noise.collect(), curve }
    }

    /// The indices to fit.
    pub fn window(&self) -> Option<Range<usize>> {
        decay_window(&self.curve.times, &self.curve.values, &self.noise)
    }

    /// The rate of one exponential through `values`, which stand for the curve on `window`.
    pub fn exponential(&self, window: Range<usize>, values: &[Estimate]) -> Estimate {
        exponential(&self.curve.times[window.clone()], values, &self.noise[window])
    }

    /// The rate of the curve itself.
    pub fn rate(self) -> Reading {
        self.rate_by(|decay, window| decay.exponential(window.clone(), &decay.curve.values[window]))
    }

    /// The rate that `fit` finds on the window. If it finds another on the last two thirds, the decay has not settled
    /// on its slowest mode, and the difference widens the interval.
    pub fn rate_by(self, fit: impl Fn(&Self, Range<usize>) -> Estimate) -> Reading {
        let found = self.window().map(|window| (fit(&self, window.clone()), window));
        let Some((rate, window)) = found.filter(|(rate, _)| rate.value.is_finite()) else {
            return Reading { decay: Some(DecayFit::Faint), ..Estimate::exact(f64::NAN).into() };
        };
        let late = (window.start + window.len() / 3).min(window.end - LEAST_DECAY_POINTS)..window.end;
        let later = fit(&self, late);
        let change = Estimate::combine([&later, &rate], |v| v[0] - v[1]).certain_part();

        let level = |k: usize| self.curve.values[k].value.ln() + rate.value * self.curve.times[k];
        let middle = window.start + window.len() / 3..window.end - window.len() / 3;
        self.curve.fit =
            Some(CurveFit { amplitude: mean(middle.map(level)).exp(), rate: rate.value, window });
        let decay = Some(DecayFit::Fitted { whole: rate.value, late: later.value, change });
        let widened = if change == 0.0 { rate } else { rate.with_systematic_error(2.0 * change.abs()) };
        Reading { is_fit: true, decay, ..widened.into() }
    }
}
