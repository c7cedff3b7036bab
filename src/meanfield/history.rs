//! The rows of a table over time. Of very many steps, only those are kept that a straight line between others would miss.

use crate::stats::largest_size;

/// A table of up to so many steps keeps them all, and a longer one at least so many.
pub const EVEN_ROWS: usize = 4096;
/// Beyond this, only the even rows are added.
pub const MOST_ENTRIES: usize = 1 << 25;
/// A row is left out if a line gives it within this share of its largest entry.
const TOLERANCE: f64 = 1e-5;

pub struct History {
    /// Each row that is kept, after its step.
    rows: Vec<(usize, Vec<f64>)>,
    /// The rows from here on have not been thinned yet.
    settled: usize,
    steps: usize,
    /// Whether it has had to leave out a row that mattered.
    pub is_short: bool,
}

impl History {
    /// For the start and so many `steps`.
    pub fn new(steps: usize) -> Self {
        Self { rows: Vec::new(), settled: 0, steps, is_short: false }
    }

    pub fn push(&mut self, row: Vec<f64>) {
        let step = self.rows.last().map_or(0, |last| last.0 + 1);
        let is_full = self.settled * row.len() > MOST_ENTRIES;
        self.rows.push((step, row));
        if !step.is_multiple_of(self.steps.div_ceil(EVEN_ROWS)) && step != self.steps {
            return;
        }
        let recent = self.rows.split_off(self.settled);
        let mut is_needed = vec![false; recent.len()];
        mark_needed(&recent, &mut is_needed);
        self.is_short |= is_full && is_needed.contains(&true);
        let last = recent.len() - 1;
        let is_kept = |k: usize| k == 0 || k == last || (is_needed[k] && !is_full);
        self.rows.extend(recent.into_iter().enumerate().filter(|(k, _)| is_kept(*k)).map(|(_, row)| row));
        self.settled = self.rows.len() - 1;
    }

    /// The rows on either side of `place`, a time in steps, and how far it is on the way from the first to the second.
    pub fn around(&self, place: f64) -> (&[f64], &[f64], f64) {
        let later = self.rows.partition_point(|row| row.0 <= place as usize).min(self.rows.len() - 1);
        let ((from, before), (to, after)) = (&self.rows[later - 1], &self.rows[later]);
        (before, after, (place - *from as f64) / (to - from) as f64)
    }
}

/// Marks the rows that are needed between the first and the last.
fn mark_needed(rows: &[(usize, Vec<f64>)], is_needed: &mut [bool]) {
    let [(from, first), between @ .., (to, last)] = rows else { return };
    let is_on_the_line = |(step, row): &(usize, Vec<f64>)| {
        let (late, allowed) = ((step - from) as f64 / (to - from) as f64, TOLERANCE * largest_size(row));
        row.iter().zip(first).zip(last).all(|((own, a), b)| (a + late * (b - a) - own).abs() <= allowed)
    };
    if !between.iter().all(is_on_the_line) {
        let middle = rows.len() / 2;
        is_needed[middle] = true;
        mark_needed(&rows[..=middle], &mut is_needed[..=middle]);
        mark_needed(&rows[middle..], &mut is_needed[middle..]);
    }
}

#[cfg(test)]
#[test]
fn a_long_history_keeps_few_rows_and_all_of_a_pulse() {
    let steps = 100_003;
    let value = |step: usize| 1.0 + step as f64 * 1e-5 + f64::from((50_001..50_004).contains(&step));
    let mut history = History::new(steps);
    (0..=steps).for_each(|step| history.push(vec![value(step)]));
    assert!(history.rows.len() < EVEN_ROWS + 20 && !history.is_short);
    for step in 0..=steps {
        let (before, after, late) = history.around(step as f64);
        assert!((before[0] + late * (after[0] - before[0]) - value(step)).abs() < 1e-12, "{step}");
    }
}
