//! Grid points that are too far from a limit to refute a claim about it.

use crate::{
    diagnostics::{AtPoint, Rule, Test},
    record::{Diagnostic, Effect},
    text::significant,
};

pub const RULES: &[Rule] = &[
    Rule {
        code: "saturated-gap",
        effect: Effect::Obstacle,
        test: Test::Point(saturated_gap),
        summary: "the gap has saturated",
        seen: "The gap between the two dynamics is over half the length on which the forces are linear. Where \
            they have no such length, or the equation has means, a gap of half the spread of the particles \
            counts too.",
        matters: "The two have come apart. Their gap is then set by the size of the system, and no longer by the \
            error of the method.",
        remedy: "Shorten T, or move the sweep nearer to the limit.",
        source: None,
    },
    Rule {
        code: "coarse-step",
        effect: Effect::Obstacle,
        test: Test::Point(coarse_step),
        summary: "the step does not resolve the forces",
        seen: "τ times the steepest slope of the forces is over 1, or the noise σ√τ of a step is over half the \
            width of their features.",
        matters: "An order in τ describes steps that are small beside the scales of the model.",
        remedy: "Add smaller values of τ.",
        source: None,
    },
    Rule {
        code: "confined-growth",
        effect: Effect::Obstacle,
        test: Test::Point(confined_growth),
        summary: "the growth may be transient",
        seen: "The drift confines the particles to some radius, and at T they are still within twice that \
            radius.",
        matters: "A moment that grows up to T may be only on its way to a bounded equilibrium.",
        remedy: "Increase T.",
        source: Some("Ye & Zhou (arXiv:2206.02166), Assumption 3.2, for the radius"),
    },
];

/// Two dynamics have come apart when their gap is this share of the range over which the forces are linear. Where the
/// forces have no such range, it is the share of the spread of the particles.
const SATURATED: f64 = 0.5;
/// Growth within this many times the radius of confinement may be transient.
const CONFINED: f64 = 2.0;

fn saturated_gap(point: &AtPoint) -> Option<Diagnostic> {
    let separation = point.measured.signs.separation?;
    // A narrow law that is only shifted has not come apart.
    let is_apart =
        separation.gap > SATURATED * separation.spread && separation.gap > 0.1 * finest_length(point);
    let is_saturated = match point.theory.linear_range() {
        // The range is that of b and K alone, and the forces may bend sooner in a mean.
        Some(range) => {
            separation.typical > SATURATED * range || (is_apart && !point.ensemble.model.means.is_empty())
        }
        None => is_apart,
    };
    is_saturated.then(|| {
        Diagnostic::new(format!(
            "the gap has saturated: at about {}, it is no longer small beside the features of the forces, and says \
             nothing of its order",
            significant(separation.typical, 2)
        ))
        .remedy("shorten T")
        .set(point.edits.scale("sweep.T", 0.25))
        .measured("gap", separation.typical)
    })
}

/// The least length of the model or of its formulas.
fn finest_length(point: &AtPoint) -> f64 {
    let frozen = point.ensemble.model.frozen(0.0);
    let lengths = [frozen.drift, frozen.interaction].map(|field| field.program().lengths());
    lengths.into_iter().flatten().fold(point.scale.length, |least, (finest, _)| least.min(finest))
}

fn coarse_step(AtPoint { ensemble, member, theory, .. }: &AtPoint) -> Option<Diagnostic> {
    let tau = ensemble.horizon / member.steps as f64;
    let is_stiff = theory.fastest_rate().is_some_and(|rate| rate * tau > 1.0);
    // The error of batching comes from K alone, however weak it is beside b.
    let width_in_kernel = theory.steepest_features()[1].map(|(width, _)| width);
    let mut ranges = [theory.linear_range(), width_in_kernel].into_iter().flatten();
    let is_rough = ranges.any(|range| theory.sigma * tau.sqrt() > SATURATED * range);
    (is_stiff || is_rough).then(|| {
        let shown = significant(tau, 3);
        Diagnostic::new(format!(
            "a step of {shown} does not resolve the forces, so the error is not yet asymptotic"
        ))
        .along("tau")
        .measured("tau", tau)
    })
}

fn confined_growth(point: &AtPoint) -> Option<Diagnostic> {
    let (reach, radius) = (point.measured.signs.reach?, point.theory.confinement(&point.scale.centre)?);
    let (_, spread_of_start) = point.ensemble.model.initial.centre_and_spread();
    (reach < CONFINED * radius + spread_of_start).then(|| {
        Diagnostic::new(format!(
            "the particles are still within the distance of about {} to which the drift confines them, so the growth \
             may be transient",
            significant(radius, 2)
        ))
        .along("T")
        .measured("reach", reach)
        .measured("radius", radius)
    })
}
