//! Where the numbers of each member lie in the row that a replica records.

use std::ops::Range;

use crate::{
    forces::Work,
    measure::{Ensemble, Member},
};

/// The numbers in which a member records its work.
const WORK_COLUMNS: usize = 6;

pub fn work_columns(work: Work) -> [f64; WORK_COLUMNS] {
    [
        work.kernel_evaluations,
        work.direct_sums,
        work.fast_sums,
        work.force_error,
        work.spared_evaluations,
        work.underflows,
    ]
}

pub fn work_of_columns(columns: &[f64]) -> Work {
    let [kernel_evaluations, direct_sums, fast_sums, force_error, spared_evaluations, underflows] =
        std::array::from_fn(|k| columns[k]);
    Work { kernel_evaluations, direct_sums, fast_sums, force_error, spared_evaluations, underflows }
}

/// Some numbers at each of some steps.
pub struct Section {
    /// Increasing.
    pub steps: Vec<u64>,
    pub width: usize,
}

impl Section {
    fn length(&self) -> usize {
        self.steps.len() * self.width
    }

    /// Where the numbers of `step` start within the section, if it has them.
    pub fn offset(&self, step: u64) -> Option<usize> {
        self.steps.binary_search(&step).ok().map(|index| index * self.width)
    }
}

/// The records and the watched means, then what the full resolution adds to both if there is a reference, then the work.
pub struct Layout {
    pub records: Section,
    pub watched: Section,
    pub resolutions: usize,
    start: usize,
}

impl Layout {
    /// Those of all members. `peaks` has the further steps that each is watched at.
    pub fn all(ensemble: &Ensemble, peaks: Vec<Vec<u64>>) -> Vec<Self> {
        let (quantity, dimension, mut start) = (&ensemble.quantity, ensemble.model.dimension, 0);
        let layout = |(member, peaks): (&Member, Vec<u64>)| {
            let mut watched = Section { steps: Vec::new(), width: 0 };
            if let Some(watch) = quantity.watched(member.steps, dimension) {
                watched = Section { steps: [watch.steps, peaks].concat(), width: watch.width };
                watched.steps.sort_unstable();
            }
            let records = Section { steps: quantity.records(member.steps), width: quantity.width(dimension) };
            let layout = Self { records, watched, resolutions: ensemble.resolutions(), start };
            start = layout.work().end;
            layout
        };
        ensemble.members.iter().zip(peaks).map(layout).collect()
    }

    fn length(&self) -> usize {
        self.records.length() + self.watched.length()
    }

    pub fn record_columns(&self, resolution: usize) -> Range<usize> {
        let start = self.start + resolution * self.length();
        start..start + self.records.length()
    }

    pub fn watched_columns(&self, resolution: usize) -> Range<usize> {
        let start = self.record_columns(resolution).end;
        start..start + self.watched.length()
    }

    pub fn work(&self) -> Range<usize> {
        let start = self.start + self.resolutions * self.length();
        start..start + WORK_COLUMNS
    }

    /// The step to which a column before the work belongs.
    pub fn step_of(&self, column: usize) -> u64 {
        match (column - self.start) % self.length() {
            place if place < self.records.length() => self.records.steps[place / self.records.width],
            place => self.watched.steps[(place - self.records.length()) / self.watched.width],
        }
    }
}

impl Ensemble {
    /// The numbers that one member records in one replica at one resolution.
    fn recorded(&self, member: &Member) -> usize {
        let (quantity, dimension) = (&self.quantity, self.model.dimension);
        let watched =
            quantity.watched(member.steps, dimension).map_or(0, |watch| watch.count() * watch.width);
        quantity.records(member.steps).len() * quantity.width(dimension) + watched
    }

    /// The numbers that one replica records: for each member, its observations at each resolution and its work.
    pub fn row_length(&self) -> usize {
        self.members.iter().map(|member| self.resolutions() * self.recorded(member) + WORK_COLUMNS).sum()
    }
}
