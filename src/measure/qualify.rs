//! Caveats and notes that hold for any quantity.

use super::{Ensemble, Measured, quantity::Aid};
use crate::{
    dynamics::Dynamics,
    model::{Scale, Summation},
    text::significant,
};

/// The noise of a step must be this many times the gap between neighbouring floating-point numbers.
const LEAST_STEP_IN_ULPS: f64 = 100.0;

/// Adds to `measured` what its ensemble alone gives reason for.
pub fn qualify(ensemble: &Ensemble, scale: &Scale, measured: &mut Measured) {
    measured.caveats.extend(lost_digits(ensemble, scale, measured.substeps.unwrap_or(1)));
    let notes = [summation(ensemble, measured), sampled_grid(ensemble)];
    measured.notes.extend(notes.into_iter().flatten().map(String::from));
}

fn lost_digits(ensemble: &Ensemble, scale: &Scale, substeps: u64) -> Option<String> {
    let steps = ensemble.members.iter().map(|member| member.steps).max()? * substeps;
    let noise = ensemble.model.sigma * (ensemble.horizon / steps as f64).sqrt();
    let offset = scale.centre.iter().fold(0f64, |most, x| most.max(x.abs()));
    (0.0 < noise && noise < LEAST_STEP_IN_ULPS * f64::EPSILON * offset).then(|| {
        format!(
            "at {} from the origin, floating point rounds off the noise of a step; move the origin to the particles",
            significant(offset, 3)
        )
    })
}

fn sampled_grid(ensemble: &Ensemble) -> Option<&'static str> {
    let model = &ensemble.model;
    let has_law = ensemble.dynamics().any(|dynamics| dynamics == Dynamics::Mvp) && model.dimension == 1;
    let has_code = model.drift.program().is_code() || model.interaction.program().is_code();
    (has_code && (has_law || ensemble.quantity.aid() == Some(Aid::InvariantLaw)))
        .then_some("the mean-field equation can only sample a force in code, and may miss a feature narrower than its cells")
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
