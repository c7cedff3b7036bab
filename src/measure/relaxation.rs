//! The rate λ at which the one-particle law approaches equilibrium in W₁.
//!
//! The comparison is with the same dynamics, older by the burn-in and on the same noise. If the slowest
//! mode decays like exp(−λt), so does the difference of the two laws, however short the burn-in; and
//! the method's own bias, which both share, leaves no plateau.

use super::{
    Description, Measured, Quantity, marginal,
    quantity::{Aid, Aids, Companion, Frame, along_curve},
    series::Series,
};
use crate::{dynamics::Dynamics, theory::Hypothesis};

/// The relaxation rate.
pub struct RelaxationRate;

impl Quantity for RelaxationRate {
    fn describe(&self) -> Description {
        Description {
            curves: vec![("w1", false)],
            hypotheses: Hypothesis::LONG_TIME,
            ..Description::single("relaxation rate λ")
        }
    }

    fn companions(&self, method: Dynamics) -> Vec<Companion> {
        vec![Companion::stationary(method)]
    }

    fn aid(&self) -> Option<Aid> {
        Some(Aid::Bins)
    }

    fn records(&self, steps: u64) -> Vec<u64> {
        along_curve(steps)
    }

    fn width(&self, dimension: usize) -> usize {
        marginal::width(dimension)
    }

    fn observe(&self, frame: &Frame, _: &[f64], sums: &mut [f64]) {
        marginal::observe(frame, sums);
    }

    fn estimate(&self, series: &Series, aids: &Aids) -> Measured {
        let (mut curve, mut caveats) =
            (marginal::w1_curve(series, &aids.bins, "one-particle W₁ to the relaxed system"), Vec::new());
        let rate = curve
            .fit_decay_of(&mut caveats, |_, window| marginal::w1_of_one_mode(series, &aids.bins, window));
        Measured { curves: vec![curve], caveats, ..Measured::single(rate) }
    }
}
