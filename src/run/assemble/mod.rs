//! Measurements → the record that is stored: points, hypotheses, verdicts and figures.

mod check;
mod figure;
mod point;
mod remedies;

use figure::Figures;

use super::{findings::Findings, study::Study};
use crate::{
    experiment::Plan,
    record::{FORMAT, Record},
    simulation::Shared,
    threads::parallel,
    verdict::overview,
};

impl Findings<'_> {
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

/// `studies` has one for each case of `plan`.
pub fn record(plan: &Plan, studies: &[Study], shared: &Shared) -> Record {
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
    for findings in parallel::map(studies, |_, study| Findings::new(plan, study, shared)) {
        findings.add_to(&mut record, &mut figures);
        record.cases.push(findings.examined);
    }
    record.plots = figures.plots;
    remedies::keep_valid(plan, &mut record);
    record
}
