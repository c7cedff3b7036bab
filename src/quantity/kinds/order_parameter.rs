//! E|(1/N) Σ Xⁱ|² averaged over the second half of the run.
//!
//! Near a pitchfork bifurcation of the mean field this square vanishes linearly, so its zero can be
//! extrapolated from the ordered side. On the other side it is of size 1/N.

use std::sync::Arc;

use crate::{
    particles::View,
    quantity::{Description, Frame, Kind, Measured, Observed, Prepared, Quantity, schedule::evenly},
    stats::mean,
};

pub const KIND: Kind = Kind {
    name: "order_parameter",
    about: "The squared centre of mass, averaged over the second half of the run.",
    keys: &[],
    build: |_| Ok(Arc::new(OrderParameter)),
};

/// The squared centre of mass.
struct OrderParameter;

const LABEL: &str = "squared centre of mass";

impl Quantity for OrderParameter {
    fn describe(&self) -> Description {
        Description { curves: vec![("value", false)], ..Description::single(LABEL) }
    }

    fn records(&self, steps: u64) -> Vec<u64> {
        evenly(steps, 80)
    }

    fn observe(&self, frame: &Frame, _: View, sums: &mut [f64]) {
        sums[0] +=
            (0..frame.x.dimension()).map(|c| mean(frame.x.column(c).iter().copied()).powi(2)).sum::<f64>();
    }

    fn estimate(&self, Observed { records: series, .. }: &Observed, _: &Prepared) -> Measured {
        let late = series.over(series.second_half(), |means| means[0]);
        let caveats = series
            .drifts(0, late.value)
            .then(|| "the centre of mass is still moving after T/2; increase T".into());
        Measured {
            curves: vec![series.curve(LABEL, 0)],
            caveats: caveats.into_iter().collect(),
            ..Measured::single(late)
        }
    }
}
