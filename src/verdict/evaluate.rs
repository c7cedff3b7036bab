//! Hands each line of a check to its judge, and words the outcome for the record and the figure.

use super::{
    Check, Claim, Evidence, LINES_PER_FIGURE, bounds, cost, crossover, curves, limit,
    outcome::Outcome,
    over_time, overview, rate, ratio,
    sample::{self, Sample},
    threshold,
};
use crate::{
    grid::{Line, METHOD},
    quantity::Bound,
    record::{self, Axis, Plot, Role, Scale, Verdict, finite},
    text::{significant, symbol, with_interval},
    theory::Status,
};

/// A claim with what it is about. A bound is named even before the user's own words.
fn subject(of: &str, bound: Option<Bound>, users: Option<&str>, words: &str) -> String {
    match (bound, users) {
        (Some(bound), _) => {
            let name = if matches!(of, "value" | "lower") { String::new() } else { format!("{of}, ") };
            format!("{name}{}: {}", bound.words(), users.unwrap_or(words))
        }
        (None, Some(users)) => users.into(),
        (None, None) if of == "value" => words.into(),
        (None, None) => format!("{of}: {words}"),
    }
}

/// What keeps a failed claim from counting in full against its theorem.
fn standing_of_a_failure(evidence: &Evidence) -> Option<&'static str> {
    match evidence.standing {
        Status::NotMet => Some("the case is outside the hypotheses, so this is no failure of the theorem"),
        Status::Undetermined => {
            Some("the hypotheses are undetermined, so this need not be a failure of the theorem")
        }
        Status::Met if evidence.is_only_searched => {
            Some("some hypotheses were only searched, not bounded rigorously; `rbm check` says which")
        }
        Status::Met => None,
    }
}

impl Check {
    /// Whether it tests curves over time, and not readings.
    pub fn on_curves(&self) -> bool {
        matches!(self.claim, Claim::BoundedInTime | Claim::Envelope)
    }

    pub(super) fn axis(&self) -> &str {
        self.along.as_deref().unwrap_or("N")
    }

    /// The claim in words, and the name of what is estimated.
    fn wording(&self, first: &Sample) -> (String, &'static str) {
        let (axis, number) = (symbol(self.axis()), |value: f64| significant(value, 4));
        match &self.claim {
            Claim::Rate { order, versus, .. } => {
                (format!("order {} in {}", number(*order), rate::abscissa(self, versus.as_ref())), "order")
            }
            Claim::Uniform => {
                (format!("independent of {axis} within {}%", number(100.0 * self.tolerance)), "min/max")
            }
            Claim::Bounded | Claim::BoundedInTime => (format!("bounded in {axis}"), "growth"),
            Claim::Limit { value, at_least: true } => {
                (format!("at least {}", limit::words(value, first)), "least")
            }
            Claim::Limit { value, at_least: false } => {
                (format!("at most {}", limit::words(value, first)), "greatest")
            }
            Claim::Envelope => ("under its envelope".into(), "closest ratio"),
            Claim::Crossover(terms) => (crossover::words(terms), "B/A"),
            Claim::Cost(orders) => {
                (format!("work/T ≲ error^{{-{}}}", number(cost::order(orders, first))), "exponent")
            }
            Claim::Threshold { at, relative_to: None } => {
                (format!("vanishes at {axis} = {}", number(first.evaluate(at))), "zero")
            }
            Claim::Threshold { at, .. } => {
                (format!("zero shifts by {} in {axis}", number(first.evaluate(at))), "shift")
            }
        }
    }

    fn judge(&self, samples: &[Sample], group: usize) -> Outcome {
        let mut outcome = match &self.claim {
            Claim::Rate { order, versus, towards } => {
                rate::judge(self, *order, versus.as_ref(), *towards, samples, group)
            }
            Claim::Uniform | Claim::Bounded => ratio::judge(self, samples, group),
            Claim::BoundedInTime => over_time::bounded(self, &samples[0], group),
            Claim::Envelope => over_time::envelope(self, &samples[0], group),
            Claim::Limit { value, at_least } => limit::judge(value, *at_least, samples, group),
            Claim::Crossover(terms) => crossover::judge(self, terms, samples),
            Claim::Cost(orders) => cost::judge(self, cost::order(orders, &samples[0]), samples, group),
            Claim::Threshold { at, relative_to } => threshold::judge(self, at, *relative_to, samples, group),
        };
        let doubts = sample::doubts(self, samples);
        if !doubts.is_empty() {
            outcome.notes = doubts;
            outcome.verdict = Verdict::Inconclusive;
        }
        outcome.notes.extend(sample::notes(samples));
        outcome
    }

    fn empty_plot(&self, evidence: &Evidence) -> Plot {
        if self.on_curves() {
            return curves::empty_plot(&evidence.measured[self.lines[0].points[0]].curves[self.of], true);
        }
        let (value, axis) = (evidence.description.readings[self.of].1.as_str(), symbol(self.axis()));
        let log = |label: &str| Axis::new(label, Scale::Log);
        let linear = |label: &str| Axis::new(label, Scale::Linear);
        match &self.claim {
            Claim::Rate { versus, .. } => Plot::new(log(&rate::abscissa(self, versus.as_ref())), log(value)),
            Claim::Cost(_) => Plot::new(log("work: evaluations of K per unit time"), log(value)),
            Claim::Threshold { .. } => Plot::new(linear(axis), linear(value)),
            Claim::Crossover(_) => Plot::new(log(axis), log(value)),
            _ => Plot::new(overview::parameter_axis(evidence.grid, self.axis()), linear(value)),
        }
    }

    /// For each figure of this check: the figure, still unnamed, and the verdicts of its lines.
    pub fn evaluate(&self, evidence: &Evidence) -> Vec<(Plot, Vec<record::Check>)> {
        // These draw several groups for one line.
        let crowded =
            matches!(self.claim, Claim::Crossover(_) | Claim::Threshold { relative_to: Some(_), .. });
        let figure = |lines: &[Line]| {
            let mut plot = Plot { style: self.style.clone(), ..self.empty_plot(evidence) };
            let records = lines
                .iter()
                .enumerate()
                .map(|(group, line)| self.evaluate_line(evidence, line, group, &mut plot))
                .collect();
            (plot, records)
        };
        self.lines.chunks(if crowded { 1 } else { LINES_PER_FIGURE }).map(figure).collect()
    }

    fn evaluate_line(
        &self,
        evidence: &Evidence,
        line: &Line,
        group: usize,
        plot: &mut Plot,
    ) -> record::Check {
        let samples: Vec<Sample> =
            line.points.iter().map(|&index| Sample::new(self, evidence, index)).collect();
        let mut outcome = self.judge(&samples, group);
        let (words, statistic) = self.wording(&samples[0]);
        let (of, bound) = match &evidence.description {
            description if self.on_curves() => (description.curves[self.of].0, None),
            description => (description.readings[self.of].0, description.readings[self.of].2),
        };
        // A file may expect a bound to have the claimed order.
        let is_sharp = outcome.verdict == Verdict::Sharp;
        if let Some(bound) = bound {
            bounds::limit_verdict(&self.claim, bound, &mut outcome);
        }
        let Outcome { verdict, estimate, local_slopes, mut notes, mut series } = outcome;
        if verdict == Verdict::Violated {
            notes.extend(standing_of_a_failure(evidence).map(String::from));
        }

        let (value, interval) = with_interval(estimate[0], estimate[1], estimate[2]);
        let found = if estimate[0].is_finite() {
            format!("{statistic} {value} {interval}, {verdict}")
        } else {
            "no fit".into()
        };
        let legend = if line.label.is_empty() { found } else { format!("{}: {found}", line.label) };
        match series.iter_mut().find(|series| series.role == Role::Data && series.label.is_none()) {
            Some(data) => data.label = Some(legend),
            None => plot.notes.push(legend),
        }
        plot.series.extend(series);

        let point = samples[0].point;
        let constant =
            |name: &str| samples.iter().all(|sample| sample.point.value(name) == point.value(name));
        let numbers = evidence
            .grid
            .axes
            .iter()
            .filter(|axis| constant(&axis.0))
            .map(|axis| (axis.0.clone(), point.value(&axis.0).into()));
        let method = samples
            .iter()
            .all(|sample| sample.point.method == point.method)
            .then(|| (METHOD.into(), point.method.names().0.into()));
        let expected = match self.expect {
            None | Some(Verdict::Holds) => verdict.passes(),
            Some(Verdict::Sharp) => is_sharp,
            Some(other) => verdict == other,
        };
        let tentative = verdict == Verdict::Inconclusive
            || (self.expect, verdict) == (Some(Verdict::Sharp), Verdict::Holds);
        record::Check {
            case: evidence.case.into(),
            kind: self.kind.into(),
            along: self.along.clone(),
            of: of.into(),
            claim: subject(of, bound, self.words.as_deref(), &words),
            line: line.label.clone(),
            at: method.into_iter().chain(numbers).collect(),
            verdict,
            as_expected: expected || (evidence.quick && tentative),
            hypotheses: evidence.standing,
            statistic: statistic.into(),
            estimate: finite(estimate[0]),
            low: finite(estimate[1]),
            high: finite(estimate[2]),
            local_slopes,
            notes,
            figure: String::new(),
        }
    }
}
