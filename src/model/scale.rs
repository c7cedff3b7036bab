//! Where a model's particles are and how far they move, which stands in for an origin and a unit of length.

use std::sync::{Arc, LazyLock};

use super::{Field, Initial, Model, frozen::Frozen};
use crate::space::Periods;

/// A distance for each coordinate, found when first needed.
type Reach = LazyLock<Vec<f64>, Box<dyn FnOnce() -> Vec<f64> + Send>>;

/// An origin and a unit of length that follow the model when it is moved or rescaled.
#[derive(Clone, Debug, Default)]
pub struct Scale {
    /// The middle of the initial law.
    pub centre: Vec<f64>,
    /// The reach of the start, the noise and the forces there, together. It is positive.
    pub length: f64,
    /// Those of the model, by which distances are measured.
    pub periods: Periods,
    /// How far from the centre the solution itself goes, if that can be found out.
    pub reach: Option<Arc<Reach>>,
}

impl Scale {
    /// Grows to take in another start.
    pub fn cover(&mut self, initial: &Initial) {
        let (centre, spread) = initial.centre_and_spread();
        let distance = centre.iter().zip(&self.centre).map(|(a, b)| a - b).fold(0.0, f64::hypot);
        self.length = self.length.max(distance + spread);
    }
}

impl Model {
    /// The scale of a run that lasts `time`.
    pub fn scale(&self, time: f64) -> Scale {
        let (centre, spread) = self.initial.centre_and_spread();
        let finite = |length: f64| if length.is_finite() { length } else { 0.0 };
        let reach = |frozen: Frozen| {
            let pull = frozen.interaction.machine().at(|_| 0.0).fold(0.0, f64::hypot);
            spread
                + frozen.sigma * time.sqrt()
                + finite(travel(&frozen.drift, &centre, time))
                + finite(pull * time)
        };
        let length = self.frozen_over(time).map(reach).fold(0.0, f64::max);
        // Where nothing moves, any length will do that floating point can resolve.
        let resolved =
            centre.iter().fold(f64::MIN_POSITIVE.sqrt(), |most, x| most.max(1e3 * f64::EPSILON * x.abs()));
        // Wrapping a position moves it by whole periods.
        let wrapping = self.periods.iter().map(|(c, period)| centre[c].abs() + period).fold(0.0, f64::max);
        Scale {
            centre,
            length: length.max(resolved).max(wrapping),
            periods: self.periods.clone(),
            reach: None,
        }
    }

    /// Rough rates for a run that lasts `time`: that of the drift across the whole scale, and the greatest slope of
    /// either force on any part of it.
    pub fn rates(&self, time: f64) -> (f64, f64) {
        let Scale { centre, length, .. } = self.scale(time);
        let slope = |field: &Field, centre: &[f64], reach: f64| {
            let mut machine = field.machine();
            let below: Vec<f64> = machine.at(|c| centre[c] - reach).collect();
            let rise =
                machine.at(|c| centre[c] + reach).zip(below).map(|(above, below)| (above - below).abs());
            rise.fold(0.0, f64::max) / (2.0 * reach)
        };
        let origin = vec![0.0; self.dimension];
        let rates = |Frozen { drift, interaction, .. }: Frozen| {
            let reaches = (0..24).map(|halvings| length / 2f64.powi(halvings));
            let slopes = reaches
                .flat_map(|reach| [slope(&drift, &centre, reach), slope(&interaction, &origin, reach)]);
            (
                slope(&drift, &centre, length).min(slope(&drift, &centre, length / 64.0)),
                slopes.fold(0.0, f64::max),
            )
        };
        self.frozen_over(time).map(rates).fold((0.0, 0.0), |most, own| (own.0.max(most.0), own.1.max(most.1)))
    }
}

/// How far the drift at `start` carries in `time`, or before it has changed by half.
fn travel(drift: &Field, start: &[f64], mut time: f64) -> f64 {
    let mut drift = drift.machine();
    let first: Vec<f64> = drift.at(|c| start[c]).collect();
    let speed = first.iter().copied().fold(0.0, f64::hypot);
    for _ in 0..200 {
        let later = drift.at(|c| start[c] + time * first[c]);
        if later.zip(&first).map(|(later, first)| later - first).fold(0.0, f64::hypot) <= speed / 2.0 {
            break;
        }
        time /= 2.0;
    }
    speed * time
}
