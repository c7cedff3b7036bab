//! Measurements → the record that is stored: points, hypotheses, verdicts and figures.

mod check;
mod figure;
mod point;
mod remedies;

use figure::Figures;

use crate::{
    diagnostics::{OfCase, Reviewed, review_case, review_table},
    experiment::{Case, Plan},
    measure::grid::GridPoint,
    record::{self, Diagnostic, FORMAT, Record},
    simulation::Shared,
    stats::sorting::ranking,
    theory::{Finding, Hypothesis},
    threads::parallel,
    verdict::{Evidence, overview},
};

/// How `case` stands to the paper's hypotheses. Where it sweeps the model, each hypothesis has its
/// worst finding, and the constants are those of the first model.
pub fn examine(case: &Case, shared: &Shared) -> record::CaseRecord {
    let theories = parallel::map(&case.ensembles, |_, ensemble| shared.theory(&ensemble.model));
    let steps: Vec<f64> =
        case.ensembles.iter().map(|ensemble| ensemble.largest_step().unwrap_or(0.0)).collect();
    let order = ranking(&steps);
    let worst = |hypothesis: Hypothesis| -> Option<(Hypothesis, Finding)> {
        let findings = order.iter().map(|&k| theories[k].test(hypothesis, case.ensembles[k].largest_step()));
        Some((hypothesis, findings.max_by_key(|finding| finding.status)?))
    };
    record::CaseRecord {
        name: case.name.clone(),
        claim: case.claim.clone(),
        is_table: case.grid.is_table(),
        equation: case.equation.clone(),
        constants: theories.first().map(|theory| theory.constants()).unwrap_or_default(),
        hypotheses: Hypothesis::ALL.into_iter().filter(|_| case.is_papers).filter_map(worst).collect(),
        needs: case.needs.clone(),
        diagnostics: Vec::new(),
    }
}

/// One case with all that was found of it.
struct Findings<'a> {
    plan: &'a Plan,
    case: &'a Case,
    examined: &'a record::CaseRecord,
    evidence: Evidence<'a>,
    /// The diagnostics of each grid point.
    of_points: Vec<Vec<Diagnostic>>,
}

impl<'a> Findings<'a> {
    /// `reviewed` has the members of each ensemble, or the rows of a table as if they were one.
    fn new(of: OfCase<'a>, reviewed: &'a [Vec<Reviewed>], shared: &Shared) -> Self {
        let OfCase { plan, case, examined } = of;
        let at = |point: &GridPoint| &reviewed[point.ensemble][point.member];
        let constants = |point: &GridPoint| {
            let ensemble = case.ensembles.get(point.ensemble);
            ensemble.map(|ensemble| shared.theory(&ensemble.model).constants()).unwrap_or_default()
        };
        let points = || case.grid.points.iter();
        let evidence = Evidence {
            grid: &case.grid,
            measured: points().map(|point| &at(point).measured).collect(),
            constants: points().map(constants).collect(),
            description: case.describe(),
        };
        Self {
            plan,
            case,
            examined,
            evidence,
            of_points: points().map(|point| at(point).diagnostics.clone()).collect(),
        }
    }

    /// Adds its points, its verdicts and its figures to `record`.
    fn add_to(&self, record: &mut Record, figures: &mut Figures) {
        for (index, point) in self.case.grid.points.iter().enumerate() {
            record.points.push(point::point(
                self.case,
                point,
                self.evidence.measured[index],
                &self.of_points[index],
            ));
        }
        for check in &self.case.checks {
            for lines in check.figures() {
                let (plot, mut verdicts) = self.evaluate(check, lines);
                let name = figures.add_check(self, check, lines, plot, &verdicts);
                verdicts.iter_mut().for_each(|verdict| verdict.figure.clone_from(&name));
                record.checks.extend(verdicts);
            }
        }
        for overview in overview(&self.evidence, &self.case.checks) {
            figures.add_overview(self, overview);
        }
    }
}

/// `reviewed` has the members of every ensemble of every case, in order.
pub fn record(plan: &Plan, mut reviewed: &[Vec<Reviewed>], shared: &Shared) -> Record {
    let cases = parallel::map(&plan.cases, |_, case| {
        let examined = examine(case, shared);
        record::CaseRecord {
            diagnostics: review_case(&OfCase { plan, case, examined: &examined }),
            ..examined
        }
    });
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
        cases: Vec::new(),
        points: Vec::new(),
        plots: Vec::new(),
    };
    let mut figures = Figures::default();
    for (case, examined) in plan.cases.iter().zip(&cases) {
        let own = match &case.grid.table {
            None => reviewed.split_off(..case.ensembles.len()).unwrap_or_default(),
            Some(rows) => &[review_table(case, rows)],
        };
        Findings::new(OfCase { plan, case, examined }, own, shared).add_to(&mut record, &mut figures);
    }
    (record.cases, record.plots) = (cases, figures.plots);
    remedies::keep_valid(plan, &mut record);
    record
}
