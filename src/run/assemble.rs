//! Measurements → the record that is stored: points, hypotheses, verdicts and figures.

use std::collections::HashSet;

use indexmap::IndexMap;

use crate::{
    experiment::{Case, Plan},
    measure::grid::Point,
    quantity::{Description, Measured, Reading},
    record::{self, FORMAT, Measurement, Plot, Record, finite},
    simulation::Shared,
    stats::sorting::ranking,
    text::slug,
    theory::{Finding, Hypothesis, Status},
    threads::parallel,
    verdict::{Evidence, overview},
};

/// How `case` stands to the paper's hypotheses. Where it sweeps the model, each hypothesis has its
/// worst finding, and the constants are those of the first model.
pub fn examine(case: &Case, shared: &Shared) -> record::Case {
    let theories = parallel::map(&case.ensembles, |_, ensemble| shared.theory(&ensemble.model));
    let steps: Vec<f64> =
        case.ensembles.iter().map(|ensemble| ensemble.largest_step().unwrap_or(0.0)).collect();
    let order = ranking(&steps);
    let worst = |hypothesis: Hypothesis| -> Option<(Hypothesis, Finding)> {
        let findings = order.iter().map(|&k| theories[k].test(hypothesis, case.ensembles[k].largest_step()));
        Some((hypothesis, findings.max_by_key(|finding| finding.status)?))
    };
    record::Case {
        name: case.name.clone(),
        claim: case.claim.clone(),
        equation: case.equation.clone(),
        constants: theories.first().map(|theory| theory.constants()).unwrap_or_default(),
        hypotheses: Hypothesis::ALL.into_iter().filter(|_| case.is_papers).filter_map(worst).collect(),
        needs: case.needs.clone(),
    }
}

/// Those of the point, and those of its readings. One that the main value does not share names its reading.
fn caveats(measured: &Measured, description: &Description) -> Vec<String> {
    let main = &measured.readings[0].caveat;
    let others =
        measured.readings.iter().zip(&description.readings).filter(|(reading, _)| reading.caveat != *main);
    let named =
        others.filter_map(|(reading, (name, ..))| Some(format!("of `{name}`: {}", reading.caveat.as_ref()?)));
    measured.caveats.iter().chain(main).cloned().chain(named).collect()
}

fn point(case: &Case, point: &Point, measured: &Measured, description: &Description) -> record::Point {
    let measurement = |reading: &Reading| {
        let (low, high) = reading.interval();
        Measurement {
            value: finite(reading.estimate.value),
            stderr: finite(reading.estimate.stderr()),
            low: finite(low),
            high: finite(high),
            floor: reading.floor.and_then(finite),
            reference_error: measured.substeps.and(finite(reading.reference_error())),
        }
    };
    let is_simulated = case.given.is_empty();
    let summation = match (measured.work.fast_sums > 0.0, measured.work.direct_sums > 0.0) {
        _ if !is_simulated => "",
        (true, true) => "mixed",
        (true, false) => "fast",
        (false, _) => "direct",
    };
    record::Point {
        case: case.name.clone(),
        method: if is_simulated {
            point.method.dynamics.names().0
        } else {
            point.labels.get("method").map_or("data", String::as_str)
        }
        .into(),
        labels: point
            .labels
            .iter()
            .filter(|(name, _)| *name != "method")
            .map(|(name, label)| (name.clone(), label.clone()))
            .collect(),
        scheme: case.grid.named_scheme(point).map(String::from),
        batches: case.grid.named_rule(point).map(String::from),
        parameters: case.grid.numeric().map(|axis| (axis.into(), point.value(axis))).collect(),
        replicas: point.replicas,
        readings: description
            .readings
            .iter()
            .map(|reading| reading.0.into())
            .zip(measured.readings.iter().map(measurement))
            .collect::<IndexMap<_, _>>(),
        substeps: measured.substeps,
        summation: summation.into(),
        summation_error: finite(measured.summation_error).filter(|_| measured.work.fast_sums > 0.0),
        kernel_evaluations: measured.work.kernel_evaluations,
        spared_evaluations: Some(measured.work.spared_evaluations).filter(|&count| count > 0.0),
        caveats: caveats(measured, description),
        notes: measured.notes.clone(),
    }
}

/// `measured` has the members of every ensemble of every case, in order.
pub fn record(plan: &Plan, mut measured: &[Vec<Measured>], shared: &Shared) -> Record {
    let mut record = Record {
        format: FORMAT,
        title: plan.title.clone(),
        source: plan.citation.clone(),
        claim: plan.claim.clone(),
        seed: plan.seed,
        quick: plan.source.quick,
        experiment: plan.resolved.clone(),
        warnings: plan.warnings.clone(),
        checks: Vec::new(),
        cases: parallel::map(&plan.cases, |_, case| examine(case, shared)),
        points: Vec::new(),
        plots: Vec::new(),
    };
    let mut taken = HashSet::new();
    for (case, examined) in plan.cases.iter().zip(&record.cases) {
        let own = measured.split_off(..case.ensembles.len()).unwrap_or_default();
        let constants = |point: &Point| {
            let ensemble = case.ensembles.get(point.member.0);
            ensemble.map(|ensemble| shared.theory(&ensemble.model).constants()).unwrap_or_default()
        };
        let at = |point: &Point| &own.get(point.member.0).unwrap_or(&case.given)[point.member.1];
        let evidence = Evidence {
            case: &case.name,
            grid: &case.grid,
            measured: case.grid.points.iter().map(at).collect(),
            constants: case.grid.points.iter().map(constants).collect(),
            description: case.describe(),
            standing: examined.standing(),
            is_only_searched: examined.is_only_searched(),
            quick: plan.source.quick,
        };
        record.points.extend(
            case.grid
                .points
                .iter()
                .zip(&evidence.measured)
                .map(|(p, measured)| point(case, p, measured, &evidence.description)),
        );

        let mut add = |mut plot: Plot, words: &str| {
            let prefix = if plan.cases.len() > 1 { case.name.as_str() } else { "" };
            let stem = slug(&format!("{} {}", slug(prefix).chars().take(28).collect::<String>(), words));
            let mut names = std::iter::once(stem.clone()).chain((2..).map(|k| format!("{stem}-{k}")));
            plot.name = names.find(|name| taken.insert(name.clone())).unwrap_or_default();
            plot.title =
                if prefix.is_empty() { plan.title.clone() } else { format!("{}: {prefix}", plan.title) };
            plot.case.clone_from(&case.name);
            plot.notes.extend(
                (evidence.standing == Status::NotMet)
                    .then(|| "Outside the hypotheses of the theorem.".into()),
            );
            if evidence
                .measured
                .iter()
                .any(|measured| !measured.caveats.is_empty() || measured.readings[0].caveat.is_some())
            {
                plot.notes.push("Some values cannot be trusted; the report says why.".into());
            }
            plot.notes.extend(plan.source.quick.then(|| "Quick run with few replicas.".into()));
            record.plots.push(plot);
            record.plots[record.plots.len() - 1].name.clone()
        };
        for (plot, checks) in case.checks.iter().flat_map(|check| check.evaluate(&evidence)) {
            let record::Check { of, kind, along, .. } = &checks[0];
            let figure = add(
                plot,
                &format!(
                    "{} {kind} {}",
                    if of == "value" { "" } else { of },
                    along.as_deref().unwrap_or_default()
                ),
            );
            record
                .checks
                .extend(checks.into_iter().map(|check| record::Check { figure: figure.clone(), ..check }));
        }
        for plot in overview(&evidence, &case.checks) {
            let words = plot.name.clone();
            add(Plot { style: case.style.clone(), ..plot }, &words);
        }
    }
    record
}
