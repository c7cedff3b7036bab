//! How often intervals cover the truth, and how often checks err, on linear models with exact answers.
//!
//! Each claim is placed where the truth is on the very edge of its tolerance. Passing and failing are
//! then both as likely to be wrong as they ever can be.

use std::f64::consts::FRAC_2_PI;

use random_batch::{Experiment, Verdict};
use rayon::prelude::*;

use crate::linear::{at_end, log_slope, strong_error};

/// One case of the experiment, with the true value of an interval.
struct Row {
    name: &'static str,
    case: String,
    /// The reading of the first point whose interval is meant; otherwise it is that of the case's check.
    reading: Option<&'static str>,
    truth: f64,
}

fn point(name: &'static str, case: &str, reading: &'static str, truth: f64) -> Row {
    Row { name, case: case.into(), reading: Some(reading), truth }
}

fn check(name: &'static str, case: &str, claim: String, truth: f64) -> Row {
    Row { name, case: format!("{case}, checks: [{claim}]"), reading: None, truth }
}

/// B/A for the least relative squares fit of A τ + B/N.
fn crossover(points: &[(f64, f64, f64)]) -> (f64, f64) {
    let sum = |term: &dyn Fn(f64, f64) -> f64| {
        points.iter().map(|(n, tau, value)| term(tau / value, 1.0 / (n * value))).sum::<f64>()
    };
    let (uu, uv, vv, u, v) =
        (sum(&|u, _| u * u), sum(&|u, v| u * v), sum(&|_, v| v * v), sum(&|u, _| u), sum(&|_, v| v));
    let (a, b) = ((u * vv - v * uv) / (uu * vv - uv * uv), (v * uu - u * uv) / (uu * vv - uv * uv));
    (
        b / a,
        points
            .iter()
            .map(|(n, tau, value)| ((a * tau + b / n) / value).ln().abs())
            .fold(0.0, f64::max)
            .exp_m1(),
    )
}

fn rows() -> Vec<Row> {
    let (taus, sizes) = ([0.125, 0.0625, 0.03125], [8.0, 32.0, 128.0]);
    let in_tau = "sweep: {N: 16, tau: [2^-3, 2^-4, 2^-5]}";
    let in_n = "measure: {against: mvp}, sweep: {N: [8, 32, 128], tau: 2^-5}";
    let tau_order = log_slope(taus.map(|tau| (tau, strong_error(16.0, 2.0, tau, false))));
    let n_order = log_slope(sizes.map(|n| (n, strong_error(n, 2.0, 0.03125, true))));
    let growth = strong_error(32.0, 2.0, 0.03125, false) / strong_error(4.0, 2.0, 0.03125, false);
    let plane: Vec<_> = sizes
        .iter()
        .flat_map(|&n| [0.125, 0.03125].map(|tau| (n, tau, strong_error(n, 2.0, tau, true))))
        .collect();
    let (crossing, misfit) = crossover(&plane);
    let (end, limit) = (at_end(16.0, 16.0, 0.125, 1.0), at_end(16.0, 16.0, 0.25, 24.0));
    let long = "model: {initial: {point: 1}}, measure: {quantity: stationary_w1, method: discrete_ips}, sweep: {tau: 0.25, T: 24}, numerics: {substeps: 8}";
    let free = "model: {interaction: 0, initial: {point: 1}}, sweep: {T: 3}, replicas: 256";
    let contraction = format!(
        "{free}, measure: {{quantity: contraction_rate, method: discrete_ips, partner: {{point: -1}}}}"
    );
    let euler_rate = -8.0 * 0.875f64.ln();
    let moment = "measure: {quantity: moment, method: discrete_rb_ips}";
    let threshold = "model: {initial: {point: 0}}, measure: {quantity: expectation, method: discrete_ips, test: 1 - x^2}, \
                     sweep: {sigma: [0.3, 0.5, 0.7, 0.9], tau: 1}, replicas: 256";
    let variance = at_end(16.0, 2.0, 0.125, 1.0).scheme;
    vec![
        point("strong error", in_tau, "value", strong_error(16.0, 2.0, 0.125, false)),
        point(
            "strong error, 8 replicas",
            "sweep: {N: 128}, replicas: 8",
            "value",
            strong_error(128.0, 2.0, 0.125, false),
        ),
        point("moment, 1000 replicas", &format!("{moment}, replicas: 1000"), "value", variance),
        point(
            "weak error",
            "measure: {quantity: weak_error, method: discrete_ips, test: x^2}",
            "value",
            (end.scheme - end.reference).abs(),
        ),
        point("plateau of the upper bound", long, "value", (FRAC_2_PI * limit.gap).sqrt()),
        point(
            "plateau of the lower bound",
            long,
            "lower",
            FRAC_2_PI.sqrt() * (limit.scheme.sqrt() - limit.reference.sqrt()),
        ),
        // From a start with the right mean and a wrong variance, the slowest mode is the second.
        point(
            "relaxation rate",
            &format!(
                "{}, measure: {{quantity: relaxation_rate, method: discrete_ips}}",
                free.replace("{point: 1}", "{normal: {std: 0.9}}").replace("256", "4096")
            ),
            "value",
            2.0 * euler_rate,
        ),
        point("contraction rate", &contraction, "value", euler_rate),
        check("`rate` in τ", in_tau, format!("rate: {{in: tau, order: {}}}", tau_order + 0.1), tau_order),
        check("`rate` in N", in_n, format!("rate: {{in: N, order: {}}}", n_order - 0.1), n_order),
        check(
            "`uniform`",
            "sweep: {N: [4, 32], tau: 2^-5}, replicas: 256",
            format!("uniform: {{in: N, tolerance: {}}}", growth - 1.0),
            growth.recip(),
        ),
        check(
            "`bounded` in N",
            "sweep: {N: [4, 32], tau: 2^-5}, replicas: 256",
            format!("bounded: {{in: N, tolerance: {}}}", growth - 1.0),
            growth,
        ),
        check(
            "`bounded` in t",
            &format!("{moment}, sweep: {{T: 40}}"),
            "bounded: {in: t, tolerance: 0}".into(),
            1.0,
        ),
        check("`at_least`", moment, format!("at_least: {{value: {variance}}}"), variance),
        check(
            "`crossover`",
            &format!("{}, replicas: 256", in_n.replace("2^-5", "[2^-3, 2^-5]")),
            format!("crossover: {{in: N, orders: {{N: -1, tau: 1}}, tolerance: {misfit}}}"),
            crossing,
        ),
        check(
            "`cost`",
            in_tau,
            format!("cost: {{in: tau, order: {}}}", tau_order.recip() / 1.1),
            tau_order.recip(),
        ),
        check("`threshold`", threshold, "threshold: {in: sigma, at: 0.8, tolerance: 0.2}".into(), 1.0),
        // The distance starts at 2 and shrinks by 1 − τ, against the envelope 4 · 2 exp(−τ/4).
        check(ENVELOPE, &contraction, "envelope: {of: w1}".into(), 0.875 / 4.0 * f64::exp(0.125 / 4.0)),
    ]
}

/// An envelope comes from the theory, so its claim cannot be moved to the edge; here it is true.
const ENVELOPE: &str = "`envelope`, of a true claim";

/// For each row, the shares of seeds on which the interval covers, the check passes, and it fails.
fn frequencies(seeds: u64) -> Vec<(Row, [f64; 3])> {
    let rows = rows();
    let cases: String =
        rows.iter().enumerate().map(|(k, row)| format!("  c{k}: {{{}}}\n", row.case)).collect();
    let text = format!(
        "model: {{drift: -x, interaction: -z, sigma: 1, initial: {{normal: {{}}}}}}\n\
         measure: {{quantity: strong_error, method: discrete_rb_ips}}\n\
         sweep: {{N: 16, p: 2, tau: 2^-3, T: 1}}\nreplicas: 64\ncases:\n{cases}"
    );
    let outcome = |seed: u64| -> Vec<[bool; 3]> {
        let results = Experiment::from_yaml(&text).seed(seed).run().unwrap_or_else(|error| panic!("{error}"));
        let judge = |(k, row): (usize, &Row)| {
            let case = format!("c{k}");
            let check = results.checks().iter().find(|check| check.case == case);
            let reading = row.reading.map(|name| {
                &results.points().iter().find(|point| point.case == case).unwrap().readings[name]
            });
            let (low, high) = reading.map_or_else(
                || (check.unwrap().low, check.unwrap().high),
                |reading| (reading.low, reading.high),
            );
            let verdict = check.map(|check| check.verdict);
            [
                low.zip(high).is_some_and(|(low, high)| (low..=high).contains(&row.truth)),
                matches!(verdict, Some(Verdict::Sharp | Verdict::Holds)),
                verdict == Some(Verdict::Violated),
            ]
        };
        rows.iter().enumerate().map(judge).collect()
    };
    let outcomes: Vec<_> = (1..=seeds).into_par_iter().map(outcome).collect();
    let share = |k: usize, part: usize| {
        outcomes.iter().filter(|outcome| outcome[k][part]).count() as f64 / seeds as f64
    };
    rows.into_iter().enumerate().map(|(k, row)| (row, [0, 1, 2].map(|part| share(k, part)))).collect()
}

#[test]
fn intervals_cover_and_checks_rarely_err_on_forty_seeds() {
    // At the true rates, each bound below fails with a probability of about 10⁻³ or less.
    let table = frequencies(40);
    for (row, [covers, passes, fails]) in &table {
        assert!(
            *covers >= 0.8 && *fails <= 0.15 && (*passes <= 0.15 || row.name == ENVELOPE),
            "{}: {covers} {passes} {fails}",
            row.name
        );
    }
    let overall = table.iter().map(|(_, shares)| shares[0]).sum::<f64>() / table.len() as f64;
    assert!((0.91..=0.985).contains(&overall), "{overall}");
}

#[test]
#[ignore = "takes minutes; `make calibrate` runs it"]
fn intervals_cover_between_92_and_98_percent_on_a_thousand_seeds() {
    let table = frequencies(1000);
    println!("\n| Interval | Covers | Passes | Fails |\n|---|---|---|---|");
    for (row, shares) in &table {
        let [covers, passes, fails] = shares.map(|share| format!("{:.1}%", 100.0 * share));
        println!(
            "| {} | {covers} | {} |",
            row.name,
            if row.reading.is_some() { " | ".into() } else { format!("{passes} | {fails}") }
        );
    }
    for (row, [covers, passes, fails]) in &table {
        assert!(
            (0.92..=0.98).contains(covers) && *fails <= 0.05 && (*passes <= 0.05 || row.name == ENVELOPE),
            "{}",
            row.name
        );
    }
}
