//! An entry of the list of diagnostics.

use super::{AtPoint, OfCase, OnLine};
use crate::{
    experiment::Edits,
    quantity::Reading,
    record::{Diagnostic, Effect, Scope},
};

/// A test, and all that a user is told about it. The texts are Markdown with code spans only.
pub struct Rule {
    /// Its name in results and for `rbm explain`. Programs rely on it, so it never changes.
    pub code: &'static str,
    /// What it does to a verdict.
    pub effect: Effect,
    pub test: Test,
    /// What it has seen, in a few words for a figure or a list.
    pub summary: &'static str,
    /// The same in full.
    pub seen: &'static str,
    /// Why that matters.
    pub matters: &'static str,
    /// What to do.
    pub remedy: &'static str,
    /// Where the rule comes from, if it is not this project's own.
    pub source: Option<&'static str>,
}

/// A function that says what it has seen, if anything. What it looks at gives the rule its scope.
#[derive(Clone, Copy)]
pub enum Test {
    /// One reading, also of a table.
    Reading(fn(&Reading, &Edits) -> Option<Diagnostic>),
    /// One reading of a simulation.
    ReadingAtPoint(fn(&Reading, &AtPoint) -> Option<Diagnostic>),
    /// All that was simulated at a grid point.
    Point(fn(&AtPoint) -> Option<Diagnostic>),
    /// The values along a line.
    Line(fn(&OnLine) -> Option<Diagnostic>),
    /// What the verdict on a line means.
    Check(fn(&OnLine) -> Option<Diagnostic>),
    /// What the run did for a line, whether or not its values can be trusted.
    Effort(fn(&OnLine) -> Option<Diagnostic>),
    /// A case.
    Case(fn(&OfCase) -> Option<Diagnostic>),
    /// Nothing: only stored results have it.
    Stored,
}

impl Rule {
    pub fn scope(&self) -> Scope {
        match self.test {
            Test::Reading(_) | Test::ReadingAtPoint(_) | Test::Point(_) | Test::Stored => Scope::Point,
            Test::Line(_) | Test::Effort(_) => Scope::Line,
            Test::Check(_) => Scope::Check,
            Test::Case(_) => Scope::Case,
        }
    }

    /// What its test has `found`, as a diagnostic of this rule.
    pub fn sign(&self, found: Diagnostic) -> Diagnostic {
        Diagnostic { code: self.code.into(), scope: self.scope(), effect: self.effect, ..found }
    }
}
