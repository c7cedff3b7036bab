//! Where a model's particles are and how far they move, which stands in for an origin and a unit of length.

use super::{Initial, Model};

/// An origin and a unit of length that follow the model when it is moved or rescaled.
#[derive(Clone, Debug, Default)]
pub struct Scale {
    /// The middle of the initial law.
    pub centre: Vec<f64>,
    /// The reach of the start, the noise and the forces there, together. It is positive.
    pub length: f64,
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
        let pull = self.interaction.machine().at(|_| 0.0).fold(0.0, f64::hypot);
        let length =
            spread + self.sigma * time.sqrt() + finite(self.travel(&centre, time)) + finite(pull * time);
        // Where nothing moves, any length will do that floating point can resolve.
        let resolved =
            centre.iter().fold(f64::MIN_POSITIVE.sqrt(), |most, x| most.max(1e3 * f64::EPSILON * x.abs()));
        Scale { centre, length: length.max(resolved) }
    }

    /// How far the drift at `start` carries in `time`, or before it has changed by half.
    fn travel(&self, start: &[f64], mut time: f64) -> f64 {
        let mut drift = self.drift.machine();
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
}
