//! value ≈ A y^a + B x^b over a plane of two parameters, with each term the larger one somewhere.

use super::{
    Check,
    outcome::{Outcome, within},
    sample::{Sample, draw, positive},
};
use crate::{
    record::{Role, Series, Verdict},
    sorting::sort_numbers,
    stats::{Estimate, argmax, extent, least_squares, spaced},
    text::{significant, symbol},
};

type Terms = [(String, f64); 2];

pub fn words([(x, b), (y, a)]: &Terms) -> String {
    let power = |name: &str, order: f64| {
        if order == 1.0 {
            symbol(name).into()
        } else {
            format!("{}^{{{}}}", symbol(name), significant(order, 3))
        }
    };
    format!("A {} + B {}", power(y, *a), power(x, *b))
}

pub fn judge(check: &Check, terms: &Terms, samples: &[Sample]) -> Outcome {
    let [(_, x_order), (y_name, y_order)] = terms;
    let y = |sample: &Sample| sample.point.value(y_name);
    let mut levels: Vec<f64> = samples.iter().map(y).collect();
    sort_numbers(&mut levels);
    levels.dedup();
    let mut series = Vec::new();
    for (group, &level) in levels.iter().enumerate() {
        let line: Vec<Sample> = samples.iter().filter(|sample| y(sample) == level).cloned().collect();
        let mut drawn = draw(&line, group);
        drawn[0].label = Some(line[0].point.label([y_name.as_str()]));
        series.extend(drawn);
    }
    let used = match positive(samples, 4) {
        Ok(used) => used,
        Err(reason) => return Outcome::without_fit(reason, series),
    };
    let powers: Vec<[f64; 2]> =
        used.iter().map(|sample| [y(sample).powf(*y_order), sample.x.powf(*x_order)]).collect();
    let coefficient = |k: usize| {
        let fit = |values: &[f64]| {
            least_squares(powers.iter().zip(values).map(|(powers, v)| (powers.map(|power| power / v), 1.0))).0
                [k]
        };
        Estimate::combine(used.iter().map(Sample::estimate), fit)
    };
    let (a, b) = (coefficient(0), coefficient(1));
    let (left, right) = extent(used.iter().map(|sample| sample.x));
    let mut crossings = Vec::new();
    for (group, level) in levels.iter().enumerate() {
        let first = a.value * level.powf(*y_order);
        let curve =
            spaced(left.ln(), right.ln(), 32).map(f64::exp).map(|x| (x, first + b.value * x.powf(*x_order)));
        series.push(Series::through(Role::Fit, Some(group), curve));
        crossings.extend(
            Some(((first / b.value).powf(x_order.recip()), 2.0 * first))
                .filter(|(x, _)| (left..=right).contains(x)),
        );
    }
    series.push(
        Series::through(Role::Mark, None, crossings).labelled(format!("equal terms in {}", words(terms))),
    );

    let margin = check.tolerance.ln_1p();
    let misfit = |(sample, [u, v]): (&Sample, &[f64; 2])| {
        (
            Estimate::combine([&a, &b, sample.estimate()], |c| ((c[0] * u + c[1] * v) / c[2]).max(1e-9).ln()),
            -margin,
            margin,
        )
    };
    let misfits: Vec<_> = used.iter().zip(&powers).map(misfit).collect();
    let mut outcome = Outcome::new(within(&misfits), &Estimate::combine([&a, &b], |c| c[1] / c[0]), series);
    let worst = misfits[argmax(misfits.iter().map(|misfit| misfit.0.value.abs()))].0.value.abs().exp_m1();
    outcome.notes.push(format!(
        "A = {}, B = {}; the largest misfit is {}%",
        significant(a.value, 3),
        significant(b.value, 3),
        significant(100.0 * worst, 2)
    ));
    let (least, most) = extent(powers.iter().map(|[u, v]| a.value * u / (b.value * v)));
    if outcome.verdict == Verdict::Holds && !(0.0 < least && least < 1.0 && 1.0 < most) {
        outcome.withdraw("one term is the larger everywhere; widen the sweep until each leads somewhere");
    }
    let mut obstacles = used.iter().flat_map(|sample| &sample.measured.obstacles);
    if let (Verdict::Violated, Some(obstacle)) =
        (outcome.verdict, obstacles.find(|obstacle| obstacle.axis.as_deref() != Some("T")))
    {
        outcome.withdraw(format!("{}; move the sweep nearer to the limit", obstacle.reason));
    }
    outcome
}
