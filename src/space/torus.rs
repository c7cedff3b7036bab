//! Periodic coordinates. A position on one is kept in [0, period), and a difference is that to the nearest image.

use std::sync::Arc;

/// `x` in [0, `period`].
#[inline(always)]
pub fn wrapped(x: f64, period: f64) -> f64 {
    x - period * (x / period).floor()
}

/// The image of `difference` that is nearest to 0. It is exactly odd.
#[inline(always)]
pub fn nearest(difference: f64, period: f64) -> f64 {
    difference - period * (difference * period.recip()).round_ties_even()
}

/// The period of each coordinate that has one.
#[derive(Clone, Debug, Default)]
pub struct Periods(Arc<[Option<f64>]>);

impl Periods {
    /// From an entry for each coordinate.
    pub fn new(periods: Vec<Option<f64>>) -> Self {
        Self(periods.into())
    }

    /// That of coordinate `c`.
    pub fn of(&self, c: usize) -> Option<f64> {
        self.0.get(c).copied().flatten()
    }

    /// The periodic coordinates, each with its period.
    pub fn iter(&self) -> impl Iterator<Item = (usize, f64)> {
        self.0.iter().enumerate().filter_map(|(c, period)| Some((c, (*period)?)))
    }

    /// Whether no coordinate is periodic.
    pub fn is_empty(&self) -> bool {
        self.iter().next().is_none()
    }

    /// A difference in coordinate `c`, to the nearest image if there are images.
    pub fn shortest(&self, c: usize, difference: f64) -> f64 {
        self.of(c).map_or(difference, |period| nearest(difference, period))
    }
}
