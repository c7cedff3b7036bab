//! What each line that is not yet decided asks of the next look.

use indexmap::IndexMap;

use crate::{
    diagnostics::{OnLine, review_line},
    record::{Demand, Diagnostic, Effect, Verdict},
    run::{findings::Findings, study::LineId},
    verdict::{Approach, Confirmation, Sample},
};

/// The factor on the replicas of a line whose diagnostics name none.
const SOME_MORE: f64 = 4.0;

pub struct Wish {
    pub line: LineId,
    /// Whether the line has no verdict without it, or not the one expected. Otherwise it might go from `holds` to `sharp`.
    pub is_needed: bool,
    /// The factor on the replicas that would probably decide it, if replicas can.
    pub replicas: Option<f64>,
    /// Its ensembles, each with the part of the variance of a slope that comes from there, if only that matters.
    pub ensembles: IndexMap<usize, Option<f64>>,
    /// Values of its parameter that lie nearer to the limit, if those can decide it.
    pub values: Vec<f64>,
    /// The value from which it would then be fitted, if it is a slope.
    pub nearest: Option<f64>,
    /// Whether it is a slope that changes along the line.
    pub is_bent: bool,
}

/// Whether the slope of all points may yet turn out to be the claimed one, and whether it seems to be.
fn nearness_to_sharp(approach: &Approach) -> (bool, bool) {
    let all = 0..=approach.last();
    let excess = approach.slope(&all).map(|slope| approach.direction() * (slope - approach.order));
    (excess.interval().0 <= approach.tolerance, excess.value <= approach.tolerance)
}

impl Wish {
    fn new(line: &OnLine, is_left_coarse: bool) -> Option<Self> {
        let (verdict, diagnostics) = review_line(*line);
        let (approach, expects_sharp) = (line.approach(), line.check.expect == Some(Verdict::Sharp));
        let wants_sharp = expects_sharp || (line.check.expect.is_none() && line.bounds().is_none());
        let is_short_of_sharp = verdict == Verdict::Holds && wants_sharp && approach.is_some();
        if verdict != Verdict::Inconclusive && !is_short_of_sharp {
            return None;
        }
        let is_in_the_way = |found: &&Diagnostic| found.effect != Effect::Note;
        let overrides = diagnostics.iter().filter(is_in_the_way).flat_map(|found| &found.overrides);
        let (mut replicas, mut values) = (is_left_coarse.then_some(SOME_MORE), Vec::new());
        for demand in overrides.filter_map(|change| change.demand.as_ref()) {
            match demand {
                Demand::Replicas(factor) => replicas = Some(factor.max(replicas.unwrap_or(0.0))),
                Demand::Values(nearer) => values.clone_from(nearer),
            }
        }
        let has_caveat = diagnostics.iter().any(|found| found.effect.is_caveat());
        let approach = approach.filter(|approach| !has_caveat && approach.beyond.is_empty());
        if let Some(approach) = approach {
            let (may_be_sharp, seems_sharp) = nearness_to_sharp(approach);
            if line.outcome.verdict == Verdict::Holds && is_short_of_sharp {
                replicas = (seems_sharp || expects_sharp && may_be_sharp).then_some(SOME_MORE);
            }
            let is_on_the_claim =
                |probe: &Confirmation| (probe.slope.value - approach.order).abs() <= approach.tolerance;
            let may_be_sharp_nearer = is_short_of_sharp
                && replicas.is_none()
                && (expects_sharp || line.confirmation().is_some_and(is_on_the_claim));
            if values.is_empty() && (may_be_sharp_nearer || (approach.is_bent() && replicas.is_some())) {
                values = line.continuation(&approach.samples);
            }
        } else if line.approach().is_some() {
            // Points nearer to the limit would be lost in their noise, like the last ones.
            values.clear();
        }
        // A rule on the shape of the line may rest on any of its points.
        let slope = approach
            .filter(|_| line.verdict == verdict)
            .map(|approach| approach.slope(&(0..=approach.last())));
        let variance = |sample: &Sample| slope.as_ref().map(|slope| slope.variance_from(sample.estimate()));
        let axis = line.check.axis();
        Some(Self {
            line: (line.check.index, line.samples[0].index),
            is_needed: verdict == Verdict::Inconclusive || expects_sharp,
            replicas,
            ensembles: line.in_window().map(|sample| (sample.point.ensemble, variance(sample))).collect(),
            values,
            nearest: approach.map(|approach| approach.samples[approach.last()].point.value(axis)),
            is_bent: approach.is_some_and(Approach::is_bent),
        })
    }
}

pub fn all(findings: &Findings) -> Vec<Wish> {
    let wish = |line: OnLine| {
        let is_left_coarse =
            line.in_window().any(|sample| findings.study.ensembles[sample.point.ensemble].is_left_coarse);
        Wish::new(&line, is_left_coarse)
    };
    findings.lines().filter_map(|(check, line)| findings.on_line(check, line, wish)).collect()
}
