//! Caveats and notes that hold for any quantity.

use super::{Ensemble, Measured};
use crate::model::Summation;

/// Adds to `measured` what its ensemble alone gives reason for.
pub fn qualify(ensemble: &Ensemble, measured: &mut Measured) {
    measured.notes.extend(summation(ensemble, measured).map(String::from));
}

fn summation(ensemble: &Ensemble, measured: &Measured) -> Option<&'static str> {
    if ensemble.numerics.summation != Summation::Fast {
        None
    } else if ensemble.model.interaction.program().is_code() && measured.work.fast_sums > 0.0 {
        Some(
            "K is code, so its expansion was only sampled and may miss a narrow feature; \
             compare with `numerics.summation: direct`",
        )
    } else if measured.work.direct_sums > measured.work.fast_sums {
        Some("the expansion of K did not reach ten digits over the cloud, so most sums were direct")
    } else {
        None
    }
}
