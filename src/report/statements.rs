//! What the checks add up to for each statement under test, in words that every format shares.

use super::{
    remarks::{self, Remark},
    rows,
};
use crate::{
    record::{Check, Record, Verdict},
    stats::sorting::sort_by_number,
    storage::Stored,
    theory::Status,
};

pub const HEADINGS: [&str; 4] = ["Verdict", "Statement", "Finding", "Hypotheses"];

/// The gravest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Answer {
    /// Violated within the hypotheses that it needs.
    Refuted,
    Violated,
    Inconclusive,
    Holds,
    /// It has no checks but those that are meant to fail.
    Control,
}

/// The claim of an experiment, or of one case if the experiment has none of its own.
pub struct Statement<'a> {
    /// The index of its experiment.
    pub index: usize,
    pub stored: &'a Stored,
    pub title: String,
    pub claim: Option<&'a str>,
    pub answer: Answer,
    /// The check that decides it, or else the first.
    pub lead: &'a Check,
    checks: Vec<&'a Check>,
}

fn is_control(check: &Check) -> bool {
    check.is_control
        || (check.verdict == Verdict::Violated && check.as_expected && check.hypotheses == Status::NotMet)
}

fn answer(check: &Check) -> Answer {
    match check.verdict {
        _ if is_control(check) => Answer::Control,
        Verdict::Violated if check.hypotheses == Status::Met => Answer::Refuted,
        Verdict::Violated => Answer::Violated,
        Verdict::Inconclusive => Answer::Inconclusive,
        Verdict::Sharp | Verdict::Holds => Answer::Holds,
    }
}

/// A count with the words that follow it, for one and for several; nothing for none.
fn counted(count: usize, one: &str, several: &str) -> Option<String> {
    (count > 0).then(|| format!("{count} {}", if count == 1 { one } else { several }))
}

impl<'a> Statement<'a> {
    fn new(index: usize, stored: &'a Stored, case: Option<&'a crate::record::CaseRecord>) -> Option<Self> {
        let record = &stored.record;
        let checks: Vec<&Check> =
            record.checks.iter().filter(|check| case.is_none_or(|case| case.name == check.case)).collect();
        let lead = *checks.iter().min_by_key(|check| (answer(check), check.hypotheses != Status::Met))?;
        let title = match case {
            Some(case) if record.cases.len() > 1 => format!("{}: {}", rows::heading(record), case.name),
            _ => rows::heading(record),
        };
        let claim = case.map_or(&record.claim, |case| &case.claim).as_deref().map(str::trim);
        Some(Self { index, stored, title, claim, answer: answer(lead), lead, checks })
    }

    pub fn is_as_expected(&self) -> bool {
        self.checks.iter().all(|check| check.as_expected)
    }

    pub fn verdict(&self) -> &'static str {
        let mut rates =
            self.checks.iter().filter(|check| check.statistic == self.lead.statistic && !is_control(check));
        match self.answer {
            Answer::Refuted => "refuted",
            Answer::Violated => "violated",
            Answer::Inconclusive => "inconclusive",
            Answer::Holds if rates.all(|check| check.verdict == Verdict::Sharp) => "holds, sharp",
            Answer::Holds => "holds",
            Answer::Control => "control",
        }
    }

    pub fn finding(&self) -> String {
        let [case, claim, fitted, interval, ..] = rows::cells(self.lead);
        let has_several_cases = self.checks.iter().any(|check| check.case != case);
        let place = if has_several_cases { format!(" in the case “{case}”") } else { String::new() };
        let words = match (self.lead.estimate, self.lead.low) {
            (Some(_), Some(_)) => format!("Found {fitted} {interval} against “{claim}”{place}."),
            (Some(_), None) => format!("Found {fitted}, with no interval, against “{claim}”{place}."),
            (None, _) => format!("Nothing could be fitted for “{claim}”{place}."),
        };
        let others = |test: &dyn Fn(&Check) -> bool| {
            self.checks.iter().filter(|check| !std::ptr::eq(**check, self.lead) && test(check)).count()
        };
        let rest = [
            counted(
                others(&|check| answer(check) <= Answer::Violated),
                "other check fails",
                "other checks fail",
            ),
            counted(
                others(&|check| answer(check) == Answer::Inconclusive),
                "other check is inconclusive",
                "other checks are inconclusive",
            ),
            counted(
                others(&|check| answer(check) == Answer::Holds),
                "other check holds",
                "other checks hold",
            ),
            counted(
                others(&|check| is_control(check) && check.verdict == Verdict::Violated),
                "control fails, as it should",
                "controls fail, as they should",
            ),
            counted(
                self.checks
                    .iter()
                    .filter(|check| is_control(check) && check.verdict != Verdict::Violated)
                    .count(),
                "control does not fail",
                "controls do not fail",
            ),
            (!self.is_as_expected()).then(|| "the file expects otherwise".into()),
        ];
        let rest: Vec<String> = rest.into_iter().flatten().collect();
        match rest.join("; ") {
            rest if rest.is_empty() => words,
            rest => format!("{words} {}{}.", rest[..1].to_uppercase(), &rest[1..]),
        }
    }

    /// Whether it was tested within its hypotheses. A failure is described by its own case alone.
    pub fn standing(&self) -> &'static str {
        let is_also_outside =
            self.checks.iter().any(|check| !is_control(check) && check.hypotheses == Status::NotMet);
        match self.lead.hypotheses {
            Status::Met if is_also_outside && self.answer == Answer::Holds => "within and beyond",
            Status::Met => "within",
            Status::NotMet => "outside",
            other => other.words(),
        }
    }

    /// The warnings on its checks and their cases, and every diagnostic of a check that does not hold as expected.
    pub fn remarks(&self) -> Vec<Remark> {
        let shown = self.checks.iter().flat_map(|check| {
            let is_doubtful = !check.as_expected || answer(check) < Answer::Holds;
            check.diagnostics.iter().filter(move |found| is_doubtful || found.is_warning())
        });
        let mut remarks = remarks::on_all(shown);
        remarks.extend(remarks::on_cases(&self.stored.record, |case| {
            self.checks.iter().any(|check| check.case == case)
        }));
        remarks
    }
}

/// The statements of `experiments`, the gravest first.
pub fn statements(experiments: &[Stored]) -> Vec<Statement<'_>> {
    let mut all = Vec::new();
    for (index, stored) in experiments.iter().enumerate() {
        let Record { claim, cases, .. } = &stored.record;
        if claim.is_some() {
            all.extend(Statement::new(index, stored, None));
        } else {
            all.extend(cases.iter().filter_map(|case| Statement::new(index, stored, Some(case))));
        }
    }
    sort_by_number(&mut all, |statement| f64::from(statement.answer.min(Answer::Holds) as u8));
    all
}

/// The answer to “does it hold?” in a sentence.
pub fn headline(statements: &[Statement]) -> String {
    let with = |answer: Answer| statements.iter().filter(move |statement| statement.answer == answer);
    let named = |answer: Answer, one: &str, several: &str| {
        let titles: Vec<&str> = with(answer).map(|statement| statement.title.as_str()).collect();
        let words = counted(titles.len(), one, several)?;
        Some(if titles.len() <= 2 && statements.len() > 1 {
            format!("{words} ({})", titles.join("; "))
        } else {
            words
        })
    };
    let parts = [
        counted(with(Answer::Holds).count(), "holds", "hold"),
        named(Answer::Inconclusive, "is inconclusive", "are inconclusive"),
        named(Answer::Violated, "is violated", "are violated"),
        named(Answer::Refuted, "is refuted within its hypotheses", "are refuted within their hypotheses"),
        counted(with(Answer::Control).count(), "is a control", "are controls"),
    ];
    let parts = parts.into_iter().flatten().collect::<Vec<_>>().join(", ");
    match statements.len() {
        0 => "No checks.".into(),
        1 => format!("The statement{}.", &parts[1..]),
        count => format!("Of {count} statements, {parts}."),
    }
}
