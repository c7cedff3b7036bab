//! The range of an axis, for any values at all.

use std::ops::Range;

use crate::{record::AxisScale, stats::extent};

/// A linear axis draws larger values at this size, so that no difference overflows.
const HUGE: f64 = 1e307;
/// The powers of ten between which a logarithmic axis must lie for its ends to be numbers.
const EXPONENTS: Range<f64> = -320.0..308.25;
/// Smaller data have too few digits to set its range.
const LEAST_EXPONENT: f64 = -300.0;
/// The room beyond the values at each end, as a share of their span.
const MARGIN: f64 = 0.06;

/// The values that an axis shows. A *place* on it runs from 0 at its low end to 1 at its high end.
#[derive(Clone, Copy)]
pub struct AxisRange {
    pub is_log: bool,
    /// The ends; their base-10 logarithms on a logarithmic axis.
    pub low: f64,
    pub high: f64,
    /// The least and the greatest exponent of the data, if all are powers of two on a logarithmic axis.
    pub octaves: Option<(i32, i32)>,
    /// The value of the data, if they have but one.
    pub only_value: Option<f64>,
}

/// Those of `values` that an axis can show, as logarithms if it is logarithmic.
fn scaled(values: &[f64], is_log: bool) -> Vec<f64> {
    let finite = values.iter().filter(|value| value.is_finite());
    if is_log {
        finite.filter(|&&value| value > 0.0).map(|value| value.log10().max(LEAST_EXPONENT)).collect()
    } else {
        finite.map(|value| value.clamp(-HUGE, HUGE)).collect()
    }
}

fn octaves(data: &[f64]) -> Option<(i32, i32)> {
    let are_powers_of_two = data.iter().all(|value| value.log2().fract() == 0.0);
    let (least, greatest) = extent(data.iter().map(|value| value.log2()));
    (are_powers_of_two && greatest > least).then_some((least as i32, greatest as i32))
}

impl AxisRange {
    /// An axis that shows all of `data`, and those of `extras` that do not flatten it. It is linear if
    /// no datum is positive.
    pub fn new(scale: AxisScale, data: &[f64], extras: &[f64]) -> Self {
        let is_log = scale == AxisScale::Log && data.iter().any(|&value| value > 0.0);
        let shown = scaled(data, is_log);
        let (least, greatest) = if shown.is_empty() { (0.0, 0.0) } else { extent(shown) };

        // Extras widen the range by a factor of 20 at most, or by three times the size of the data.
        let reach = if is_log { 1.3 } else { 3.0 * least.abs().max(greatest.abs()) };
        let extras = scaled(extras, is_log).into_iter();
        let near_extras = extras.map(|value| value.clamp(least - reach, greatest + reach));
        let (low, high) = extent(near_extras.chain([least, greatest]));

        // Values that differ only by round-off are shown as one, in the middle of a range of their own size.
        let size = if is_log { 1.0 } else { low.abs().max(high.abs()) };
        let span = high - low;
        let margin = if span > 1e-9 * size && span > 1e-290 {
            MARGIN * span
        } else if size > 1e-280 {
            0.2 * size
        } else {
            1.0
        };

        let range = Self {
            is_log,
            low: low - margin,
            high: high + margin,
            octaves: if is_log { octaves(data) } else { None },
            only_value: data.first().copied().filter(|first| data.iter().all(|value| value == first)),
        };
        range.with_finite_ends()
    }

    /// The same, with a `share` of its length added at the top.
    pub fn extended(self, share: f64) -> Self {
        Self { high: self.high + share * (self.high - self.low), ..self }.with_finite_ends()
    }

    fn with_finite_ends(self) -> Self {
        if self.is_log {
            Self { low: self.low.max(EXPONENTS.start), high: self.high.min(EXPONENTS.end), ..self }
        } else {
            self
        }
    }

    /// The value at which `value` is drawn.
    pub fn limited(&self, value: f64) -> f64 {
        if self.is_log { value } else { value.clamp(-HUGE, HUGE) }
    }

    /// The place of `value`: outside [0, 1] if it is off the axis, but always finite, so that a line to it can be cut.
    pub fn place(&self, value: f64) -> f64 {
        // Zero lies below every positive number.
        let scaled = if self.is_log { value.max(0.0).log10().max(-400.0) } else { value };
        ((scaled - self.low) / (self.high - self.low)).clamp(-1e6, 1e6)
    }

    pub fn value_at(&self, place: f64) -> f64 {
        let scaled = self.low + place * (self.high - self.low);
        if self.is_log { 10f64.powf(scaled) } else { scaled }
    }

    pub fn ends(&self) -> Range<f64> {
        self.value_at(0.0)..self.value_at(1.0)
    }

    pub fn shows(&self, value: f64) -> bool {
        (0.0..=1.0).contains(&self.place(value))
    }
}
