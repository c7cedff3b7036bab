//! Hands each line of a check to its claim, and words the outcome for the record and the figure.

use super::{
    Evidence, LINES_PER_FIGURE, bounds,
    claim::{Claim, Subject},
    curves,
    drawing::parameter_axis,
    outcome::Outcome,
    sample::{self, Sample},
};
use crate::{
    measure::grid::{BATCHES, Line, METHOD, SCHEME},
    quantity::Bound,
    record::{self, Axis, Plot, Role, Scale, Style, Verdict, finite},
    text::with_interval,
    theory::Status,
};

/// A claim with what it is about. A bound is named even before the user's own words.
fn full_claim(of: &str, bound: Option<Bound>, users: Option<&str>, words: &str) -> String {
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
        Status::Met | Status::NoneCited => None,
    }
}

/// A claim with the lines on which it is tested.
pub struct Check {
    /// Its key in the file.
    pub kind: &'static str,
    /// What it asserts.
    pub claim: Box<dyn Claim>,
    /// The axis of its lines; `t` or nothing for a check on curves.
    pub along: Option<String>,
    /// The index of the reading, or of the curve.
    pub of: usize,
    /// Points outside are drawn but not used.
    pub window: (f64, f64),
    /// Each gets a verdict.
    pub lines: Vec<Line>,
    /// The verdict expected, if not `sharp` or `holds`.
    pub expect: Option<Verdict>,
    /// Whether it is meant to fail, and so says nothing against the statement.
    pub is_control: bool,
    /// The user's words for the claim.
    pub words: Option<String>,
    /// The user's choices for its figure.
    pub style: Style,
}

impl Check {
    /// Whether it tests curves over time, and not readings.
    pub fn is_on_curves(&self) -> bool {
        self.claim.subject() != Subject::Readings
    }

    /// Whether those curves need an envelope.
    pub fn needs_envelope(&self) -> bool {
        self.claim.subject() == Subject::CurveWithEnvelope
    }

    fn axis(&self) -> &str {
        self.along.as_deref().unwrap_or("N")
    }

    fn sample<'a>(&self, evidence: &'a Evidence, index: usize) -> Sample<'a> {
        let reading = if self.is_on_curves() { 0 } else { self.of };
        let mut sample = Sample::new(evidence, index, reading, self.axis()).within(self.window);
        sample.curve = self.is_on_curves().then(|| &sample.measured.curves[self.of]);
        sample
    }

    fn judge(&self, samples: &[Sample]) -> Outcome {
        let mut outcome = self.claim.judge(samples);
        let doubts = sample::doubts(samples);
        if !doubts.is_empty() {
            outcome.notes = doubts;
            outcome.verdict = Verdict::Inconclusive;
        }
        outcome.notes.extend(sample::notes(samples));
        outcome
    }

    fn empty_plot(&self, evidence: &Evidence) -> Plot {
        let mut plot = match self.sample(evidence, self.lines[0].points[0]).curve {
            Some(curve) => curves::empty_plot(curve, true),
            None => Plot::new(
                parameter_axis(evidence.grid, self.axis()),
                Axis::new(&evidence.description.readings[self.of].1, Scale::Linear),
            ),
        };
        self.claim.adjust_axes(&mut plot);
        plot
    }

    /// For each figure of this check: the figure, still unnamed, and the verdicts of its lines.
    pub fn evaluate(&self, evidence: &Evidence) -> Vec<(Plot, Vec<record::Check>)> {
        let crowded = self.claim.second_axis().is_some();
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
        let samples: Vec<Sample> = line.points.iter().map(|&index| self.sample(evidence, index)).collect();
        let mut outcome = self.judge(&samples);
        let (words, statistic) = (self.claim.words(&samples[0]), self.claim.statistic());
        let (of, bound) = match &evidence.description {
            description if self.is_on_curves() => (description.curves[self.of].0, None),
            description => (description.readings[self.of].0, description.readings[self.of].2),
        };
        // A file may expect a bound to have the claimed order.
        let is_sharp = outcome.verdict == Verdict::Sharp;
        if let (Some(bound), Some(refutes_from)) = (bound, self.claim.refuting_bound()) {
            bounds::limit_verdict(refutes_from, bound, &mut outcome);
        }
        let Outcome { verdict, estimate, local_slopes, mut notes } = outcome;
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
        let mut series = self.claim.draw(&samples, group);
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
        let names = [
            (METHOD, Some(point.method.dynamics.names().0)),
            (SCHEME, evidence.grid.named_scheme(point)),
            (BATCHES, evidence.grid.named_rule(point)),
        ];
        let has_one_method = !evidence.grid.methods.is_empty()
            && samples.iter().all(|sample| sample.point.method == point.method);
        let method = names
            .into_iter()
            .filter(|_| has_one_method)
            .filter_map(|(key, name)| Some((key.into(), name?.into())));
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
            claim: full_claim(of, bound, self.words.as_deref(), &words),
            line: line.label.clone(),
            at: method
                .chain(point.labels.iter().map(|(name, label)| (name.clone(), label.as_str().into())))
                .chain(numbers)
                .collect(),
            verdict,
            as_expected: expected || (evidence.quick && tentative),
            is_control: self.is_control,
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
