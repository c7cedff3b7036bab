//! A rate is a claim about a limit, so the slopes nearest to that limit must bear out the verdict of the fit.
//!
//! These rules only ever weaken a verdict.

use std::ops::RangeInclusive;

use super::{
    outcome::Outcome,
    sample::{Sample, obstacle},
    slope::{compare, log_slope},
};
use crate::{
    record::Verdict,
    stats::{Estimate, mean, thinned},
    text::{grid_value, significant, symbol},
};

/// A drift of the slopes is followed over this much more of log x: a decade, or a factor of 3.
const HORIZON: f64 = std::f64::consts::LN_10;
const SHORT_HORIZON: f64 = 1.1;
/// The standard errors that a change of slope must exceed to count against a claim that passes.
const DOUBT: f64 = 2.0;
/// Those that a small change must exceed if it leaves the slope on the claim. Followed for a decade, any change would
/// overturn the verdict, and one line in some hundreds has a change of three standard errors by chance.
const DOUBT_ON_THE_CLAIM: f64 = 5.0;
/// The change of the slopes is taken to shrink or grow at most like x^±1.
const FASTEST_SETTLING: f64 = 1.0;
/// The most places at which a long line is cut in the search for a bend.
const MOST_CUTS: usize = 12;

/// Consecutive points, by their indices.
type Span = RangeInclusive<usize>;

/// How the slopes change. Distances are in log x.
struct Drift {
    /// The last change of the slope per unit of distance, and the rate at which that shrinks.
    gradient: f64,
    settling: f64,
    /// By how much the slope was faster than the claim where that change was measured.
    excess: f64,
    /// From there to the middle of the last slope, and from that to the last point.
    since: f64,
    to_last: f64,
}

impl Drift {
    /// How far the last slope will have moved by `horizon` beyond the last point.
    fn over(&self, horizon: f64) -> f64 {
        let ahead = self.to_last + horizon;
        let reach = if self.settling.abs() < 1e-6 {
            ahead
        } else {
            -(-self.settling * ahead).exp_m1() / self.settling
        };
        self.gradient * (-self.settling * self.since).exp() * reach
    }
}

/// The points of a fit on their way to the limit.
pub struct Approach<'a> {
    /// At least three, from the farthest to the nearest.
    pub samples: &'a [Sample<'a>],
    /// The parameter that moves.
    pub axis: &'a str,
    pub order: f64,
    pub tolerance: f64,
}

impl Approach<'_> {
    fn last(&self) -> usize {
        self.samples.len() - 1
    }

    /// 1 if x shrinks towards the limit, so that a larger slope is the faster one, and −1 if it grows.
    fn direction(&self) -> f64 {
        (self.samples[0].x - self.samples[self.last()].x).signum()
    }

    /// How far the middle of `span` has come towards the limit, in log x.
    fn progress(&self, span: &Span) -> f64 {
        -self.direction() * mean(span.clone().map(|k| self.samples[k].x.ln()))
    }

    fn slope(&self, span: &Span) -> Estimate {
        log_slope(&self.samples[span.clone()])
    }

    /// By how much a slope is faster than the slowest that still meets the claim.
    fn margin(&self, slope: f64) -> f64 {
        self.direction() * (slope - self.order) + self.tolerance
    }

    /// By how much the slope of `span` is faster than the claim.
    fn excess(&self, span: &Span) -> f64 {
        self.margin(self.slope(span).value) - self.tolerance
    }

    /// The most by which the order of a term that the claimed one takes over from can be higher. It is at least the
    /// usual 1, unless two or more changes of the slope before the last show less.
    fn difference_of_orders(&self) -> f64 {
        let assumed = self.excess(&(0..=1)).max(1.0);
        let shown = |k: usize| {
            let (earlier, later) = (k..=k + 1, k + 1..=k + 2);
            let excess = (self.excess(&earlier) + self.excess(&later)) / 2.0;
            let gradient =
                -self.change(&earlier, &later).value / (self.progress(&later) - self.progress(&earlier));
            if excess > 0.0 { excess + gradient / excess } else { assumed }
        };
        let changes = thinned(self.last() - 2, MOST_CUTS);
        if changes.len() < 2 {
            assumed
        } else {
            changes.into_iter().map(shown).fold(0.0, f64::max).min(assumed)
        }
    }

    /// The change of the slope from `earlier` to `later`; positive if convergence speeds up.
    fn change(&self, earlier: &Span, later: &Span) -> Estimate {
        Estimate::combine([&self.slope(earlier), &self.slope(later)], |v| self.direction() * (v[1] - v[0]))
    }

    /// Whether the points from `first` on show no bend.
    fn is_straight_from(&self, first: usize) -> bool {
        thinned(self.last() - first - 1, MOST_CUTS)
            .into_iter()
            .map(|k| first + 1 + k)
            .all(|cut| self.change(&(first..=cut), &(cut..=self.last())).certain_part() == 0.0)
    }

    /// The longest span that ends at the nearest point and shows no bend.
    fn straight_end(&self) -> Span {
        let mut starts = thinned(self.last(), MOST_CUTS).into_iter();
        starts.find(|&first| self.is_straight_from(first)).unwrap_or(self.last() - 1)..=self.last()
    }

    /// The span before `span`, as long as it if there are enough points.
    fn before(span: &Span) -> Option<Span> {
        let (first, length) = (*span.start(), span.end() - span.start());
        (first > 0).then(|| first.saturating_sub(length)..=first)
    }

    /// The drift of the slopes at `end` in the direction that would overturn the verdict, if one is left when each change
    /// has the benefit of `doubt` standard errors. With too short a history, a claim that passes is taken to have the
    /// usual correction of one order more.
    fn drift(&self, end: &Span, passes: bool, doubt: f64) -> Option<Drift> {
        let previous = Self::before(end)?;
        let against = if passes { -1.0 } else { 1.0 };
        let gradient = |earlier: &Span, later: &Span, errors: f64| {
            let change = self.change(earlier, later);
            (against * change.value + errors * change.stderr())
                / (self.progress(later) - self.progress(earlier))
        };
        let latest = Some(gradient(&previous, end, -doubt)).filter(|gradient| *gradient > 0.0)?;
        let settling = match Self::before(&previous) {
            Some(first) => {
                let distance = (self.progress(end) - self.progress(&first)) / 2.0;
                let ratio = gradient(&first, &previous, doubt).max(0.0) / latest;
                (ratio.ln() / distance).clamp(-FASTEST_SETTLING, FASTEST_SETTLING)
            }
            None if passes => FASTEST_SETTLING,
            None => 0.0,
        };
        Some(Drift {
            gradient: latest,
            settling,
            excess: (self.excess(&previous) + self.excess(end)) / 2.0,
            since: (self.progress(end) - self.progress(&previous)) / 2.0,
            to_last: self.progress(&(self.last()..=self.last())) - self.progress(end),
        })
    }

    /// Whether the slope at `end` is on the claim, after a small change that noise may explain.
    fn may_be_a_fluke(&self, end: &Span) -> bool {
        let is_on_the_claim = (self.slope(end).value - self.order).abs() < self.tolerance / 2.0;
        let change = Self::before(end).map(|previous| self.change(&previous, end));
        is_on_the_claim
            && change.is_some_and(|change| {
                change.value.abs() < self.tolerance.min(DOUBT_ON_THE_CLAIM * change.stderr())
            })
    }

    /// Whether the drift at `end`, followed further, would overturn the verdict.
    fn is_drifting(&self, end: &Span, passes: bool) -> bool {
        let margin = self.margin(self.slope(end).value).abs();
        if passes && self.may_be_a_fluke(end) {
            return false;
        } else if passes {
            let Some(least) = self.drift(end, passes, DOUBT) else { return false };
            // Where A x^order takes over from a faster term, the excess e of the slope falls at the rate e (δ − e), with
            // δ the difference of their orders. Such a drift stops at the claim, so it is followed less far.
            if least.gradient <= least.excess * (self.difference_of_orders() - least.excess) {
                return least.over(SHORT_HORIZON) > margin;
            }
        }
        self.drift(end, passes, 0.0).is_some_and(|drift| drift.over(HORIZON) > margin)
    }

    /// Whether the slopes have crossed to the side of the verdict, and are still moving fast.
    fn has_just_crossed(&self, end: &Span, passes: bool) -> bool {
        let Some(previous) = Self::before(end) else { return false };
        let (low, high) = self.change(&previous, end).interval();
        let is_moving = low > self.tolerance || high < -self.tolerance;
        let was_contrary = (0..self.last()).any(|k| {
            let earlier =
                compare(&self.slope(&(k..=k + 1)), self.order, self.tolerance, self.direction() > 0.0);
            earlier != Verdict::Inconclusive && earlier.passes() != passes
        });
        is_moving && was_contrary
    }

    /// The values of the parameter that would carry the sweep nearer to its limit.
    pub fn range_to_add(&self) -> String {
        let [first, last] = [0, self.last()].map(|k| self.samples[k].point.value(self.axis));
        let (symbol, step) = (symbol(self.axis), if last < first { 0.5 } else { 2.0 });
        format!("add {symbol} from {} to {}", grid_value(last * step), grid_value(last * step.powi(4)))
    }

    /// The local slopes in words.
    fn slopes(&self) -> String {
        let [first, last] = [0, self.last() - 1].map(|k| significant(self.slope(&(k..=k + 1)).value, 3));
        format!("the local slopes run from {first} to {last} towards the limit")
    }

    /// The verdict that the slopes nearest to the limit leave of `fitted`, or why they leave none.
    fn confirm(&self, fitted: Verdict) -> Result<Verdict, String> {
        let (end, passes) = (self.straight_end(), fitted.passes());
        let remedy = self.range_to_add();
        if *end.start() == 0 {
            let half = self.last() / 2..=self.last();
            let nearer_half = self.slope(&half);
            // A bend that is likely, though not certain, calls for a margin of one standard error.
            let may_bend = passes && self.drift(&half, passes, DOUBT).is_some();
            let needed = if may_bend { nearer_half.stderr() } else { 0.0 };
            if !passes && self.is_drifting(&half, passes) {
                return Err(format!(
                    "{}, and may be rising to the claim; increase `replicas`, or {remedy}",
                    self.slopes()
                ));
            } else if (self.margin(nearer_half.value) >= needed) == passes {
                return Ok(fitted);
            }
            let slope = significant(nearer_half.value, 3);
            return Err(format!(
                "the half of the range nearer to the limit has the slope {slope}, which does not bear out the fit; \
                 increase `replicas`, or {remedy}"
            ));
        }
        let slope = self.slope(&end);
        let nearest = compare(&slope, self.order, self.tolerance, self.direction() > 0.0);
        if nearest == Verdict::Inconclusive {
            Err(format!(
                "{}, and the last is too uncertain to decide; increase `replicas`, or {remedy}",
                self.slopes()
            ))
        } else if nearest.passes() != passes {
            Err(format!(
                "{}, so the last contradicts the fit; {remedy}, and leave out the far end with `window`",
                self.slopes()
            ))
        } else if self.is_drifting(&end, passes) || self.has_just_crossed(&end, passes) {
            Err(format!("{}, and are still drifting; {remedy}", self.slopes()))
        } else if fitted == Verdict::Sharp {
            Ok(nearest)
        } else {
            Ok(fitted)
        }
    }

    /// Whether `sample` lies nearer to the limit than `base`, and is clearly too large for the claim.
    fn falls_short(&self, base: &Sample, sample: &Sample) -> bool {
        let slowest = self.order - self.direction() * self.tolerance;
        let factor = (sample.x / base.x).powf(slowest);
        let noise = sample.reading.excess();
        let excess =
            Estimate::combine([sample.estimate(), base.estimate()], |v| v[0] - noise - factor * v[1]);
        self.is_nearer(sample, base) && excess.certain_part() > 0.0
    }

    fn is_nearer(&self, sample: &Sample, than: &Sample) -> bool {
        self.direction() * (than.x - sample.x) > 0.0
    }

    /// Weakens the verdict of the fit where the limit does not bear it out, and says why. `line` has all the
    /// points, also those left out of the fit.
    pub fn review(&self, outcome: &mut Outcome, line: &[Sample]) {
        let fitted = outcome.verdict;
        let nearest = &self.samples[self.last()];
        let beyond: Vec<&Sample> = line.iter().filter(|sample| self.is_nearer(sample, nearest)).collect();
        let contradicts = |in_window: bool| {
            let mut left_out = beyond.iter().filter(|sample| sample.is_in_window() == in_window);
            let bases = || beyond.iter().copied().chain([nearest]);
            fitted.passes() && left_out.any(|sample| bases().any(|base| self.falls_short(base, sample)))
        };
        if contradicts(false) {
            outcome.notes.push(
                "the points that `window` leaves out near the limit converge more slowly than claimed".into(),
            );
        }
        let confirmed = match fitted {
            Verdict::Inconclusive => Ok(fitted),
            Verdict::Violated if let Some(reason) = obstacle(self.samples) => {
                Err(format!("{reason}; {}", self.range_to_add()))
            }
            _ if contradicts(true) => {
                Err("a point near its sampling floor is still too large for the claim; increase `replicas`"
                    .into())
            }
            _ => self.confirm(fitted),
        };
        match confirmed {
            Ok(verdict) => {
                outcome.verdict = verdict;
                if self.change(&(0..=1), &(self.last() - 1..=self.last())).certain_part().abs()
                    > self.tolerance
                {
                    outcome.notes.push(format!(
                        "{}: part of the range is pre-asymptotic; {}, or leave out the far end with `window`",
                        self.slopes(),
                        self.range_to_add()
                    ));
                }
            }
            Err(reason) => outcome.withdraw(reason),
        }
    }
}
