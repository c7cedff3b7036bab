//! Caveats and notes that hold for any quantity.

use crate::{
    dynamics::{Dynamics, scheme},
    forces::Summation,
    measure::{Ensemble, Member},
    model::Scale,
    quantity::{Measured, Obstacle, Prerequisite, Separation, tails},
    text::significant,
    theory::Theory,
};

/// The noise of a step must be this many times the gap between neighbouring floating-point numbers.
const LEAST_STEP_IN_ULPS: f64 = 100.0;

/// Two dynamics have come apart when their gap is this share of the range over which the forces are linear. Where the
/// forces have no such range, it is the share of the spread of the particles.
const SATURATED: f64 = 0.5;
/// Growth within this many times the radius of confinement may be transient.
const CONFINED: f64 = 2.0;

/// A step of a reference passes over a feature when its noise is this many times the width. That matters if the
/// potential of the feature is this share of σ².
const OVERSTEPPED: f64 = 10.0;
const NOTABLE_POTENTIAL: f64 = 0.02;

/// Adds to `measured` what its ensemble and its model give reason for.
pub fn qualify(
    ensemble: &Ensemble,
    member: &Member,
    theory: &Theory,
    scale: &Scale,
    measured: &mut Measured,
) {
    measured.readings.iter_mut().for_each(tails::review_replicas);
    count_summation_error(measured, scale);
    let finest = ensemble.most_steps() * measured.substeps.unwrap_or(1);
    let noise = theory.sigma * (ensemble.horizon / finest as f64).sqrt();
    measured
        .caveats
        .extend(lost_digits(noise, scale).into_iter().chain(overstepped(noise, ensemble, member, theory)));
    let notes = [summation(ensemble, measured), sampled_grid(ensemble)];
    measured.notes.extend(
        notes.into_iter().flatten().map(String::from).chain(singular_forces(ensemble, member, theory)),
    );
    let obstacles = [
        (None, measured.separation.and_then(|separation| saturation(separation, ensemble, theory, scale))),
        (Some("tau"), coarse_step(ensemble.horizon / member.steps as f64, theory)),
        (Some("T"), measured.reach.and_then(|reach| confinement(reach, ensemble, theory, scale))),
    ];
    measured.obstacles.extend(
        obstacles
            .into_iter()
            .filter_map(|(axis, reason)| Some(Obstacle { axis: axis.map(String::from), reason: reason? })),
    );
}

/// Each value is taken to be uncertain by the share that the error of fast sums has of the length that it measures.
fn count_summation_error(measured: &mut Measured, scale: &Scale) {
    let share =
        measured.summation_error / measured.separation.map_or(scale.length, |separation| separation.gap);
    for reading in measured.readings.iter_mut().filter(|reading| share > 0.0 && !reading.is_round_off()) {
        reading.estimate =
            reading.estimate.with_systematic_error(share.min(1.0) * reading.estimate.value.abs());
    }
}

fn saturation(separation: Separation, ensemble: &Ensemble, theory: &Theory, scale: &Scale) -> Option<String> {
    let frozen = ensemble.model.frozen(0.0);
    let finest = [frozen.drift, frozen.interaction]
        .iter()
        .filter_map(|field| field.program().lengths())
        .fold(scale.length, |least, own| least.min(own.0));
    let is_saturated = match theory.linear_range() {
        Some(range) => separation.typical > SATURATED * range,
        // A narrow law that is only shifted has not come apart.
        None => separation.gap > SATURATED * separation.spread && separation.gap > 0.1 * finest,
    };
    is_saturated.then(|| {
        format!(
            "the gap has saturated: at about {}, it is no longer small beside the features of the forces, and says \
             nothing of its order; shorten T",
            significant(separation.typical, 2)
        )
    })
}

fn coarse_step(tau: f64, theory: &Theory) -> Option<String> {
    let is_stiff = theory.fastest_rate().is_some_and(|rate| rate * tau > 1.0);
    // The error of batching comes from K alone, however weak it is beside b.
    let ranges = [theory.linear_range(), theory.steepest_features()[1].map(|(width, _)| width)];
    let is_rough = ranges.into_iter().flatten().any(|range| theory.sigma * tau.sqrt() > SATURATED * range);
    (is_stiff || is_rough).then(|| {
        "even the smallest step does not resolve the forces, so the error is not yet asymptotic".into()
    })
}

fn confinement(reach: f64, ensemble: &Ensemble, theory: &Theory, scale: &Scale) -> Option<String> {
    let radius = theory.confinement(&scale.centre)?;
    (reach < CONFINED * radius + ensemble.model.initial.centre_and_spread().1).then(|| {
        format!(
            "the particles are still within the distance of about {} to which the drift confines them, so the growth \
             may be transient",
            significant(radius, 2)
        )
    })
}

fn singular_forces(ensemble: &Ensemble, member: &Member, theory: &Theory) -> impl Iterator<Item = String> {
    // The mean field integrates K over space, and splitting over time.
    let companions = ensemble.quantity.companions(member.method);
    let mut methods = companions.iter().map(|companion| companion.method).chain([member.method]);
    let has_pairs = methods.any(|method| method.dynamics != Dynamics::Mvp && method.scheme != scheme::SPLIT);
    let poles = [("b", theory.poles[0].as_ref()), ("K", theory.poles[1].as_ref().filter(|_| has_pairs))];
    poles.into_iter().filter_map(|(force, place)| {
        Some(format!(
            "{force} is singular at {}, so one step from nearby can throw a particle arbitrarily far, and means over the \
             steps need not be those of the equation; regularise {force} there{}",
            place?,
            if force == "K" { ", or use `scheme: split`" } else { "" }
        ))
    })
}

/// A reference and its half-resolution twin can agree by both passing over a thin wall. `noise` is that of a step.
fn overstepped(noise: f64, ensemble: &Ensemble, member: &Member, theory: &Theory) -> Option<String> {
    let partners = |dynamics: Dynamics| match dynamics {
        Dynamics::Mvp => f64::INFINITY,
        _ => (member.p.filter(|_| dynamics.has_batches()).unwrap_or(ensemble.n) - 1) as f64,
    };
    let continuous = ensemble.dynamics().filter(|dynamics| !dynamics.is_discrete());
    let weights = [1.0, continuous.map(partners).reduce(f64::min)?.recip()];
    let mut features = theory.steepest_features().into_iter().zip(weights).zip(["drift", "kernel"]);
    features.find_map(|((feature, weight), name)| {
        let (width, potential) = feature?;
        let is_notable = weight * potential > NOTABLE_POTENTIAL * theory.sigma.powi(2);
        (is_notable && noise > OVERSTEPPED * width).then(|| {
            format!(
                "the {name} has a wall about {} wide, which the steps that stand in for continuous time pass over; \
                 widen it, or use steps under {}",
                significant(width, 1),
                significant((width / theory.sigma).powi(2), 1)
            )
        })
    })
}

fn lost_digits(noise: f64, scale: &Scale) -> Option<String> {
    let offset = crate::stats::largest_size(&scale.centre);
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
    if !has_law && ensemble.quantity.prerequisite() != Some(Prerequisite::InvariantLaw) {
        None
    } else if model.fields().any(|field| field.program().is_code()) {
        Some(
            "the mean-field equation can only sample a force in code, and may miss a feature narrower than its cells",
        )
    } else {
        let is_sampled =
            !model.drift.is_plain() || !model.interaction.is_plain() || model.sigma.field().is_some();
        is_sampled.then_some("the mean-field equation samples terms other than b(x) and K(z), and may miss a feature narrower than its cells")
    }
}

fn summation(ensemble: &Ensemble, measured: &Measured) -> Option<&'static str> {
    if ensemble.numerics.summation != Summation::Fast {
        None
    } else if ensemble.model.interaction.program().is_code() && measured.work.fast_sums > 0.0 {
        Some(
            "K is code, so its fast sums rest on samples and may miss a narrow feature; \
             compare with `numerics.summation: direct`",
        )
    } else if measured.work.direct_sums > measured.work.fast_sums {
        Some("no lattice reached the accuracy of fast sums over the particles, so most sums were direct")
    } else {
        None
    }
}
