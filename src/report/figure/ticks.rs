//! The ticks of an axis, and their labels.
//!
//! Plotters' own choice knows no powers of two, finds nothing under 10⁻¹⁶, and cannot tell whether labels collide.

use super::axis::AxisRange;
use crate::text::{exact, round_to};

/// Of the powers of two or ten, every n-th is labelled, for one of these n.
const STRIDES: [i32; 11] = [1, 2, 3, 4, 5, 10, 20, 50, 100, 200, 500];
/// A logarithmic axis of fewer decades has the ticks of a linear one.
const FEWEST_DECADES: f64 = 0.7;
/// One of fewer decades than this has labels between the powers of ten.
const FEW_DECADES: f64 = 2.4;
/// One of more has no ticks between them.
const MANY_DECADES: f64 = 9.0;
const MOST_EVEN_TICKS: usize = 8;

#[derive(Clone)]
pub struct Tick {
    pub value: f64,
    /// A minor tick has none.
    pub label: Option<String>,
}

impl Tick {
    pub fn labelled(value: f64) -> Self {
        Self { value, label: Some(number(value)) }
    }
}

/// The labels of some ticks in order, each with its place on the axis.
pub type PlacedLabels<'a> = [(f64, &'a str)];

pub fn placed_labels<'a>(range: &AxisRange, ticks: &'a [Tick]) -> Vec<(f64, &'a str)> {
    ticks.iter().filter_map(|tick| Some((range.place(tick.value), tick.label.as_deref()?))).collect()
}

/// The densest ticks whose labels `fit`, or else the sparsest.
pub fn choose(range: &AxisRange, fit: &dyn Fn(&PlacedLabels) -> bool) -> Vec<Tick> {
    let candidates = match range.octaves {
        Some((first, last)) => powers_of_two(first, last),
        None if range.is_log && range.high - range.low > FEWEST_DECADES => powers_of_ten(range),
        None => even_steps(range),
    };
    let mut chosen = Vec::new();
    for candidate in candidates {
        chosen = candidate;
        chosen.retain(|tick| range.shows(tick.value));
        if fit(&placed_labels(range, &chosen)) {
            break;
        }
    }
    chosen
}

fn scientific(mantissa: &str, exponent: impl std::fmt::Display) -> String {
    if mantissa == "1" { format!("10^{{{exponent}}}") } else { format!("{mantissa}×10^{{{exponent}}}") }
}

fn number(value: f64) -> String {
    // Adding zero turns −0 into 0.
    let rounded = round_to(value, 12) + 0.0;
    let text = if value.abs() >= 1e5 { format!("{rounded:e}") } else { exact(rounded) };
    match text.split_once('e') {
        Some((mantissa, exponent)) => scientific(mantissa, exponent),
        None => text,
    }
}

fn powers_of_two(first: i32, last: i32) -> Vec<Vec<Tick>> {
    let tick = |exponent: i32, stride: i32| {
        let value = 2f64.powi(exponent);
        let label = if (0..=16).contains(&exponent) { exact(value) } else { format!("2^{{{exponent}}}") };
        let is_labelled = (exponent - first) % stride == 0;
        Tick { value, label: is_labelled.then_some(label) }
    };
    STRIDES.iter().map(|&stride| (first..=last).map(|exponent| tick(exponent, stride)).collect()).collect()
}

fn powers_of_ten(range: &AxisRange) -> Vec<Vec<Tick>> {
    let decades = range.high - range.low;
    let last_digit = if decades < MANY_DECADES { 9 } else { 1 };
    // A tick at each digit × 10^exponent, with what `label` makes of the two.
    let ticks = |label: &dyn Fn(i32, i32) -> Option<String>| {
        let mut ticks = Vec::new();
        for exponent in range.low.floor() as i32..=range.high.ceil() as i32 {
            for digit in 1..=last_digit {
                ticks.push(Tick {
                    value: f64::from(digit) * 10f64.powi(exponent),
                    label: label(digit, exponent),
                });
            }
        }
        ticks
    };

    let mut candidates = Vec::new();
    if decades < FEW_DECADES {
        // If one label needs an exponent to stay short, all get one.
        let text = |digit: i32, exponent: i32| {
            if range.low < -3.0 {
                scientific(&digit.to_string(), exponent)
            } else {
                number(f64::from(digit) * 10f64.powi(exponent))
            }
        };
        for digits in [&[1, 2, 5][..], &[1, 3]] {
            candidates.push(ticks(&|digit, exponent| digits.contains(&digit).then(|| text(digit, exponent))));
        }
    }
    for stride in STRIDES {
        candidates.push(ticks(&|digit, exponent| {
            (digit == 1 && exponent % stride == 0).then(|| scientific("1", exponent))
        }));
    }
    candidates
}

fn even_steps(range: &AxisRange) -> Vec<Vec<Tick>> {
    let ends = range.ends();
    let unit = 10f64.powf(((ends.end - ends.start) / MOST_EVEN_TICKS as f64).log10().floor());
    let mut candidates = Vec::new();
    for multiple in [1.0, 2.0, 5.0, 10.0, 20.0, 50.0] {
        let step = multiple * unit;
        let (first, last) = ((ends.start / step).ceil() as i64, (ends.end / step).floor() as i64);
        let ticks: Vec<Tick> = (first..=last).map(|k| Tick::labelled(k as f64 * step)).collect();
        if (1..=MOST_EVEN_TICKS).contains(&ticks.len()) {
            candidates.push(ticks);
        }
    }
    candidates
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::record::AxisScale;

    fn labels(scale: AxisScale, data: &[f64]) -> Vec<String> {
        let ticks = choose(&AxisRange::new(scale, data, &[]), &|labels| labels.len() <= 8);
        ticks.into_iter().filter_map(|tick| tick.label).collect()
    }

    #[test]
    fn labels_are_round_numbers() {
        assert_eq!(labels(AxisScale::Log, &[0.25, 0.0625]), ["2^{-4}", "2^{-3}", "2^{-2}"]);
        assert_eq!(labels(AxisScale::Log, &[1e-12, 1e-9]), ["10^{-12}", "10^{-11}", "10^{-10}", "10^{-9}"]);
        assert_eq!(labels(AxisScale::Log, &[1e-4, 1e-3]), ["10^{-4}", "2×10^{-4}", "5×10^{-4}", "10^{-3}"]);
        assert_eq!(
            labels(AxisScale::Log, &[0.31, 0.37]),
            ["0.31", "0.32", "0.33", "0.34", "0.35", "0.36", "0.37"]
        );
        assert_eq!(labels(AxisScale::Log, &[0.0]), ["-1", "-0.5", "0", "0.5", "1"]);
    }

    proptest! {
        #![proptest_config(crate::internals::testing::seeded(2048))]

        #[test]
        fn any_range_has_two_distinct_labels_finite_ends_and_holds_its_data(
            exponent in -300.0..300.0f64,
            spread in prop_oneof![Just(0.0), 0.0..1e-6, 0.0..3.0, 0.0..600.0],
            is_log in any::<bool>()
        ) {
            let scale = if is_log { AxisScale::Log } else { AxisScale::Linear };
            let data = [exponent, (exponent + spread).min(308.0)].map(|exponent| 10f64.powf(exponent));
            let labels = labels(scale, &data);
            prop_assert!(labels.len() >= 2 && labels.windows(2).all(|pair| pair[0] != pair[1]), "{labels:?}");

            let range = AxisRange::new(scale, &data, &[]).extended(0.8);
            prop_assert!(data.iter().all(|&value| range.shows(range.limited(value))));
            prop_assert!(range.ends().end.is_finite() && (!is_log || range.ends().start > 0.0));
        }
    }
}
