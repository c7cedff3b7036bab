//! The range and the ticks of an axis, for any values at all.

use crate::{
    record::Scale,
    stats::extent,
    text::{exact, round_to},
};

/// Values are clamped to this size, so that no difference overflows.
const HUGE: f64 = 1e300;
const MARGIN: f64 = 0.06;

/// Maps values to [0, 1].
pub struct AxisRange {
    log: bool,
    /// The ends; their base-10 logarithms on a logarithmic axis.
    low: f64,
    high: f64,
    /// The exponents of the data, if all are powers of two.
    octaves: Option<(i32, i32)>,
    /// The value of the data, if they have but one.
    only: Option<f64>,
}

/// A tick and its label, if it is a major one.
pub type Tick = (f64, Option<String>);

fn number(value: f64) -> String {
    let text = exact(round_to(value, 12) + 0.0);
    let scientific = if value.abs() >= 1e5 { format!("{:e}", round_to(value, 12)) } else { text };
    match scientific.split_once('e') {
        Some(("1", exponent)) => format!("10^{{{exponent}}}"),
        Some((mantissa, exponent)) => format!("{mantissa}×10^{{{exponent}}}"),
        None => scientific,
    }
}

impl AxisRange {
    /// An axis that shows all of `data`, and those of `extras` that do not flatten it. It is linear if
    /// no datum is positive.
    pub fn new(scale: Scale, data: &[f64], extras: &[f64]) -> Self {
        let log = scale == Scale::Log && data.iter().any(|&v| v > 0.0);
        let shown = |values: &[f64]| -> Vec<f64> {
            values
                .iter()
                .filter(|v| v.is_finite() && (!log || **v > 0.0))
                .map(|v| if log { v.log10().clamp(-300.0, 300.0) } else { v.clamp(-HUGE, HUGE) })
                .collect()
        };
        let (low, high) = extent(shown(data));
        let (low, high) = if low <= high { (low, high) } else { (0.0, 0.0) };
        let reach = if log { 1.3 } else { 3.0 * high.abs().max(low.abs()) };
        let near = shown(extras).into_iter().map(|v| v.clamp(low - reach, high + reach));
        let (low, high) = extent(near.chain([low, high]));
        let size = if log { 1.0 } else { high.abs().max(low.abs()) };
        let margin = match high - low {
            span if span > 1e-9 * size && span > 1e-290 => MARGIN * span,
            _ if size > 1e-280 => 0.2 * size,
            _ => 1.0,
        };
        let exponents = extent(data.iter().map(|v| v.log2()));
        let binary = log && exponents.1 - exponents.0 >= 1.0 && data.iter().all(|v| v.log2().fract() == 0.0);
        let only = data.first().copied().filter(|first| data.iter().all(|v| v == first));
        Self {
            log,
            only,
            low: low - margin,
            high: high + margin,
            octaves: binary.then_some((exponents.0 as i32, exponents.1 as i32)),
        }
    }

    /// The same, with a `share` of its length added at the top.
    pub fn extended(self, share: f64) -> Self {
        Self { high: self.high + share * (self.high - self.low), ..self }
    }

    /// The place of `value`: outside [0, 1] if off the axis, and never far outside.
    pub fn place(&self, value: f64) -> f64 {
        let value = if self.log { value.max(0.0).log10().max(-400.0) } else { value.clamp(-HUGE, HUGE) };
        ((value.min(if self.log { 300.0 } else { HUGE }) - self.low) / (self.high - self.low))
            .clamp(-1e6, 1e6)
    }

    /// The one tick of a parameter that does not vary.
    pub fn only_tick(&self) -> Option<Tick> {
        self.only.map(|value| (self.place(value), Some(number(value))))
    }

    /// Ticks with as many labels as `fit` accepts, trying dense sets first.
    pub fn ticks(&self, fit: impl Fn(&[(f64, &str)]) -> bool) -> Vec<Tick> {
        let mut candidates: Vec<Vec<Tick>> = Vec::new();
        let strides = [1, 2, 3, 4, 5, 10, 20, 50, 100, 200, 500];
        if let Some((first, last)) = self.octaves {
            let label =
                |k: i32| if (0..=16).contains(&k) { exact(2f64.powi(k)) } else { format!("2^{{{k}}}") };
            let set = |stride: i32| {
                (first..=last)
                    .map(|k| (2f64.powi(k), ((k - first) % stride == 0).then(|| label(k))))
                    .collect()
            };
            candidates.extend(strides.map(set));
        } else if self.log && self.high - self.low > 0.7 {
            let decades = || self.low.floor() as i32..=self.high.ceil() as i32;
            let minor = if self.high - self.low < 9.0 { 9 } else { 1 };
            let set = |labelled: &dyn Fn(i32, i32) -> Option<String>| -> Vec<Tick> {
                decades()
                    .flat_map(|k| (1..=minor).map(move |m| (k, m)))
                    .map(|(k, m)| (f64::from(m) * 10f64.powi(k), labelled(k, m)))
                    .collect()
            };
            if self.high - self.low < 2.4 {
                let plain = |k: i32, m: i32| {
                    if k < -3 || self.low < -3.0 {
                        format!("{m}×10^{{{k}}}").replace("1×", "")
                    } else {
                        number(f64::from(m) * 10f64.powi(k))
                    }
                };
                candidates.extend(
                    [&[1, 2, 5][..], &[1, 3]]
                        .map(|shown| set(&|k, m| shown.contains(&m).then(|| plain(k, m)))),
                );
            }
            candidates.extend(
                strides.map(|stride| set(&|k, m| (m == 1 && k % stride == 0).then(|| format!("10^{{{k}}}")))),
            );
        } else {
            let (low, high) =
                if self.log { (10f64.powf(self.low), 10f64.powf(self.high)) } else { (self.low, self.high) };
            let unit = 10f64.powf(((high - low) / 8.0).log10().floor());
            let set = |step: f64| {
                ((low / step).ceil() as i64..=(high / step).floor() as i64)
                    .map(|k| (k as f64 * step, Some(number(k as f64 * step))))
                    .collect::<Vec<_>>()
            };
            candidates.extend(
                [1.0, 2.0, 5.0, 10.0, 20.0, 50.0]
                    .map(|m| set(m * unit))
                    .into_iter()
                    .filter(|set| (1..=8).contains(&set.len())),
            );
        }
        for set in &mut candidates {
            set.iter_mut().for_each(|tick| tick.0 = self.place(tick.0));
            set.retain(|tick| (0.0..=1.0).contains(&tick.0));
        }
        let fits = |set: &Vec<Tick>| {
            fit(&set
                .iter()
                .filter_map(|(place, label)| Some((*place, label.as_deref()?)))
                .collect::<Vec<_>>())
        };
        let chosen = candidates.iter().position(fits).unwrap_or(candidates.len().saturating_sub(1));
        candidates.into_iter().nth(chosen).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn labels(scale: Scale, data: &[f64]) -> Vec<String> {
        AxisRange::new(scale, data, &[])
            .ticks(|labels| labels.len() <= 8)
            .into_iter()
            .filter_map(|tick| tick.1)
            .collect()
    }

    #[test]
    fn labels_are_round_numbers() {
        assert_eq!(labels(Scale::Log, &[0.25, 0.0625]), ["2^{-4}", "2^{-3}", "2^{-2}"]);
        assert_eq!(labels(Scale::Log, &[1e-12, 1e-9]), ["10^{-12}", "10^{-11}", "10^{-10}", "10^{-9}"]);
        assert_eq!(
            labels(Scale::Log, &[0.31, 0.37]),
            ["0.31", "0.32", "0.33", "0.34", "0.35", "0.36", "0.37"]
        );
        assert_eq!(labels(Scale::Log, &[0.0]), ["-1", "-0.5", "0", "0.5", "1"]);
    }

    proptest! {
        #![proptest_config(crate::internals::testing::seeded(2048))]

        #[test]
        fn any_range_has_two_distinct_labels_and_holds_its_data(
            exponent in -300.0..300.0f64, spread in prop_oneof![Just(0.0), 0.0..1e-6, 0.0..3.0, 0.0..600.0], log in any::<bool>()
        ) {
            let (scale, data) = (if log { Scale::Log } else { Scale::Linear }, [exponent, (exponent + spread).min(308.0)].map(|e| 10f64.powf(e)));
            let labels = labels(scale, &data);
            prop_assert!(labels.len() >= 2 && labels.windows(2).all(|pair| pair[0] != pair[1]), "{labels:?}");
            prop_assert!(data.iter().all(|&v| (0.0..=1.0).contains(&AxisRange::new(scale, &data, &[]).place(v))));
        }
    }
}
