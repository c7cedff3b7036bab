//! W₁ from the method's law to an invariant law on ℝ^(Nd), bracketed, over time and in the long run.
//!
//! The upper bound is (1/N) Σ E|Xⁱ − Yⁱ| for a stationary X on the same Brownian paths. The lower bound
//! is the distance between the one-particle laws. A plateau is a mean over the second half of the run.

use super::{
    Bound, Description, Measured, Quantity, Reading, marginal,
    quantity::{Aid, Aids, Companion, Frame, along_curve, mean_distance, mean_square},
    reading::CurveFit,
    series::Series,
};
use crate::{
    dynamics::Dynamics,
    stats::{Estimate, mean, plateau_and_decay},
    theory::Hypothesis,
};

/// The long-time sampling error.
pub struct StationaryW1 {
    /// The dynamics whose invariant law is the target.
    pub against: Dynamics,
}

/// The share of the plateau that the fitted exponential may still make up.
const TRANSIENT_SHARE: f64 = 0.01;

impl StationaryW1 {
    fn label(&self, side: &str) -> String {
        let target = if self.against == Dynamics::Mvp { "π_{MVP}^{⊗N}" } else { "π" };
        format!("W₁ to {target}, {side} bound")
    }
}

impl Quantity for StationaryW1 {
    fn describe(&self) -> Description {
        let readings = vec![
            ("value", format!("plateau of {}", self.label("upper")), Some(Bound::Upper)),
            ("lower", format!("plateau of {}", self.label("lower")), Some(Bound::Lower)),
            ("decay", "decay rate λ of the upper bound".into(), None),
        ];
        Description {
            readings,
            curves: vec![("upper", false), ("lower", false)],
            hypotheses: Hypothesis::LONG_TIME,
        }
    }

    fn companions(&self, _: Dynamics) -> Vec<Companion> {
        vec![Companion::stationary(self.against)]
    }

    fn aid(&self) -> Option<Aid> {
        Some(Aid::Bins)
    }

    fn records(&self, steps: u64) -> Vec<u64> {
        along_curve(steps)
    }

    /// The marginals, the coupled distance, and the stationary system's mean square and coordinate means.
    fn width(&self, dimension: usize) -> usize {
        marginal::width(dimension) + 2 + dimension
    }

    fn observe(&self, frame: &Frame, _: &[f64], sums: &mut [f64]) {
        marginal::observe(frame, sums);
        let (stationary, sums) = (frame.companions[0], &mut sums[marginal::width(frame.x.dimension())..]);
        sums[0] += mean_distance(frame.x, stationary, |r| r);
        sums[1] += mean_square(stationary);
        sums[2..]
            .iter_mut()
            .enumerate()
            .for_each(|(c, sum)| *sum += mean(stationary.column(c).iter().copied()));
    }

    fn estimate(&self, series: &Series, aids: &Aids) -> Measured {
        let (gap, late) = (marginal::width(aids.bins.len()), series.second_half());
        let (square, round_off) = (series.means(late.clone())[gap + 1], series.round_off(gap + 1));
        let plateau = Reading { round_off, ..series.over(late.clone(), |means| means[gap]).into() };

        let mut upper = series.curve(&self.label("upper"), gap);
        let fit = |values: &[f64]| plateau_and_decay(&series.times, values);
        let coefficients = fit(&upper.values.iter().map(|v| v.value).collect::<Vec<_>>());
        let decay = Estimate::combine(&upper.values, |values| fit(values)[2]);
        upper.fit = Some(CurveFit { coefficients, window: 0..series.times.len() });

        let mut caveats = Vec::new();
        let transient =
            mean(series.times[late.clone()].iter().map(|t| coefficients[1] * (-coefficients[2] * t).exp()));
        if transient.abs() > TRANSIENT_SHARE * plateau.estimate.value
            || series.drifts(gap, plateau.estimate.value)
        {
            caveats.push("the distance has not reached its plateau by T/2; increase T".into());
        }
        let moved = |slot: usize| {
            series.differs(slot, [0..1, late.clone()], if slot == gap + 1 { square } else { square.sqrt() })
        };
        if (gap + 1..series.width).any(moved) {
            caveats.push("the reference was not yet stationary at t = 0; increase `numerics.burn_in`".into());
        }
        Measured {
            readings: vec![
                plateau,
                Reading { round_off, ..marginal::w1(series, &aids.bins, late) },
                decay.into(),
            ],
            curves: vec![upper, marginal::w1_curve(series, &aids.bins, &self.label("lower"))],
            caveats,
            ..Measured::default()
        }
    }
}
