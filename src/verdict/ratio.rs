//! Equivalence tests on ratios of values: all alike (`uniform`), or none above the first (`bounded`).
//!
//! Noise makes these inconclusive. It cannot make them pass, as it would a test for a trend.

use super::{
    Check, Claim,
    outcome::{Outcome, within},
    sample::{Sample, draw, obstacle, usable},
};
use crate::{
    record::{Role, Series, Verdict},
    sorting::sort_by_number,
    stats::{Estimate, argmax, extent},
    text::{significant, symbol},
};

/// The outcome of requiring |a| ≤ (1 + `tolerance`) |b| of all `pairs`, and reporting the largest |a/b|. With
/// `alike`, each a is the larger of its pair, b must also have its sign, and the least b/a is reported.
pub fn compare(pairs: &[[&Estimate; 2]], tolerance: f64, alike: bool, series: Vec<Series>) -> Outcome {
    // Fieller's test: a difference is much nearer to normal than a ratio, and b may be near zero.
    let excess = |&[a, b]: &[&Estimate; 2]| {
        let sign = if alike { a } else { b }.value.signum();
        (
            Estimate::combine([a, b], |v| a.value.signum() * v[0] - (1.0 + tolerance) * sign * v[1]),
            f64::NEG_INFINITY,
            0.0,
        )
    };
    let quotient = |&[a, b]: &[&Estimate; 2]| if alike { ratio(b, a) } else { ratio(a, b).map(f64::abs) };
    let worst = quotient(
        &pairs[argmax(pairs.iter().map(|pair| quotient(pair).value * if alike { -1.0 } else { 1.0 }))],
    );
    // The worst was chosen from all of them, so its interval is widened as for the joint statement.
    let (low, high) = worst.joint_interval(pairs.len());
    Outcome {
        estimate: [worst.value, low, high],
        ..Outcome::new(within(&pairs.iter().map(excess).collect::<Vec<_>>()), &worst, series)
    }
}

/// Withdraws the verdict on a claim of boundedness that the `latest` three values do not bear out. It cannot pass
/// while their rises, continued at their ratio, lead above `ceiling`. `remedy` extends the range.
pub fn review_growth(outcome: &mut Outcome, latest: [&Estimate; 3], ceiling: f64, remedy: &str) {
    let rise = |k: usize| Estimate::combine([latest[k], latest[k + 1]], |v| v[1].abs() - v[0].abs());
    let (first, second, level) = (rise(0), rise(1), latest[2].value.abs());
    let is_rising = |rise: &Estimate, share: f64| rise.certain_part() > share * level;
    if !outcome.verdict.passes()
        || !(is_rising(&second, 0.02) || (is_rising(&first, 1e-9) && is_rising(&second, 1e-9)))
    {
        return;
    }
    if second.value >= first.value
        || level + second.value * second.value / (first.value - second.value) > ceiling
    {
        outcome.withdraw(format!("the values are within the tolerance, but still rising steadily; {remedy}"));
    }
}

pub fn ratio(a: &Estimate, b: &Estimate) -> Estimate {
    Estimate::combine([a, b], |v| v[0] / v[1])
}

pub fn judge(check: &Check, samples: &[Sample], group: usize) -> Outcome {
    let mut series = draw(samples, group);
    // Leaving out a point would leave out a part of the claim.
    let mut used = match usable(samples, samples.iter().filter(|sample| sample.is_in_window()).count()) {
        Ok(used) => used,
        Err(reason) => return Outcome::without_fit(reason, series),
    };
    let (left, right) = extent(used.iter().map(|sample| sample.x));
    let level = |role, y: f64| Series::through(role, Some(group), [(left, y), (right, y)]);
    let percent = significant(100.0 * check.tolerance, 3);
    if matches!(check.claim, Claim::Bounded) {
        if check.axis() == "tau" {
            used.reverse();
        }
        series.push(
            level(Role::Guide, used[0].estimate().value * (1.0 + check.tolerance))
                .labelled(format!("{percent}% above the first value")),
        );
        let pairs: Vec<_> = used[1..].iter().map(|sample| [sample.estimate(), used[0].estimate()]).collect();
        let mut outcome = compare(&pairs, check.tolerance, false, series);
        let remedy = format!("sweep {} further", symbol(check.axis()));
        if let [.., a, b, c] = &used[..] {
            let ceiling = used[0].estimate().value.abs() * (1.0 + check.tolerance);
            review_growth(&mut outcome, [a, b, c].map(Sample::estimate), ceiling, &remedy);
        }
        if let (Verdict::Violated, Some(reason)) = (outcome.verdict, obstacle(&used)) {
            outcome.withdraw(format!("{reason}; {remedy}"));
        }
        return outcome;
    }
    let (least, most) = extent(used.iter().map(|sample| sample.estimate().value));
    let (centre, reach) = (least / 2.0 + most / 2.0, check.tolerance / (2.0 + check.tolerance));
    series.extend([
        level(Role::Fit, centre),
        level(Role::Guide, centre * (1.0 + reach)).labelled(format!("a band of {percent}%")),
        level(Role::Guide, centre * (1.0 - reach)),
    ]);
    let falls = used[used.len() - 1].estimate().value == least && check.axis() != "tau";
    sort_by_number(&mut used, |sample| sample.estimate().value.abs());
    let pairs: Vec<_> = used
        .iter()
        .enumerate()
        .flat_map(|(i, larger)| used[..i].iter().map(|smaller| [larger.estimate(), smaller.estimate()]))
        .collect();
    let mut outcome = compare(&pairs, check.tolerance, true, series);
    if outcome.verdict == Verdict::Violated && falls && used[0].reading.round_off > 0.0 {
        outcome.notes.push(
            "the error falls along this axis; to claim only a uniform upper bound, use `bounded`".into(),
        );
    }
    outcome
}
