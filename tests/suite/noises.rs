//! A σ that is a matrix, common noise, and Stratonovich's calculus.

use proptest::prelude::*;
use random_batch::{ErrorKind, Experiment, Results, Verdict};

use crate::harness::{Sandbox, assert_near, has, passes, run, seeded, value};

const INTERBANK: &str = "means: {m: y}, drift: 2*(m - x), sigma: 0.2, common: 0.3, initial: {point: 0}";
/// Two noises that commute drive one coordinate.
const TWO_ON_ONE: &str = "drift: -x, sigma: [[0.6*x, 0.3*x]], initial: {point: 1}";
const SPHERE: &str = "dimension: 3, calculus: stratonovich, drift: 0, initial: {point: [0, 0, 1]}, \
                      sigma: [[0, -x3, x2], [x3, 0, -x1], [-x2, x1, 0]]";
const STEPS: &str = "tau: {from: 2^-5, to: 2^-8}, T: 1";

fn stderr(results: &Results) -> f64 {
    results.points()[0].readings["value"].stderr.unwrap()
}

fn is_close(a: f64, b: f64, share: f64) -> bool {
    (a - b).abs() <= share * b.abs()
}

#[test]
fn a_constant_matrix_gives_the_covariance_of_its_closed_form() {
    let model = "dimension: 2, drift: -x, sigma: [[1, 0], [0.6, 0.8]], initial: {point: 0}";
    let results = run(model, "quantity: expectation, test: x1*x2, method: ips", "T: 1", "replicas: 200000");
    assert_near(&results, 0, 0.259399);
}

#[test]
fn under_common_noise_each_replica_has_its_own_mean_field() {
    let results = run(
        INTERBANK,
        "quantity: error, method: ips, against: mvp",
        "N: 16, tau: 1/4, T: 1",
        "replicas: 5000",
    );
    assert!(
        (value(&results, 0) - 9.51891e-4f64.sqrt()).abs() < 4.0 * stderr(&results),
        "{}",
        value(&results, 0)
    );
    assert!(stderr(&results) < 0.03 * value(&results, 0));
}

#[test]
fn common_noise_does_not_average_out_and_the_paths_of_a_plain_sde_do_not_share_it() {
    let mean = run(INTERBANK, "quantity: expectation, test: m^2", "N: 16, tau: 1/2, T: 1", "replicas: 40000");
    assert_near(&mean, 0, 0.09 + 0.04 / 16.0);
    // The variance of x² is 2, however many particles a replica has.
    for sweep in ["N: 1, tau: 1, T: 1", "N: 64, tau: 1, T: 1"] {
        let results =
            run("drift: 0, common: 1, initial: {point: 0}", "quantity: moment", sweep, "replicas: 40000");
        assert_near(&results, 0, 1.0);
        assert!(is_close(stderr(&results), (2.0f64 / 40000.0).sqrt(), 0.3), "{}", stderr(&results));
    }
}

#[test]
fn a_rare_event_of_the_mean_is_not_taken_for_impossible() {
    let rest = "replicas: 64\nchecks: [at_most: {value: 1e-9}]";
    let results = run(INTERBANK, "quantity: expectation, test: m < -1.2", "N: 8, tau: 1/2, T: 1", rest);
    assert!(
        results.checks()[0].verdict == Verdict::Inconclusive
            && has(&results.points()[0].diagnostics, "constant-sample")
    );
}

#[test]
fn schemes_have_their_orders_against_the_reference() {
    let in_time = "dimension: 2, drift: -sin(x), sigma: [[cos(3*t), 1, 0], [t, 0, 1]], initial: {point: 1}";
    let shared = "drift: -x, interaction: -sin(z), sigma: x/2, common: x/2, initial: {normal: {mean: 1}}";
    for (model, n, scheme, order) in [
        (TWO_ON_ONE, 1, "euler", 0.5),
        (TWO_ON_ONE, 1, "milstein", 1.0),
        (TWO_ON_ONE, 1, "heun", 1.0),
        (TWO_ON_ONE, 1, "theta", 0.5),
        (in_time, 1, "euler", 1.0),
        (shared, 4, "milstein", 1.0),
        (SPHERE, 1, "heun", 0.5),
    ] {
        let against = if model == SPHERE { "finer" } else { "ips" };
        let measure = format!("quantity: error, scheme: {scheme}, against: {against}");
        let results = run(
            model,
            &measure,
            &format!("N: {n}, {STEPS}"),
            &format!("checks: [rate: {{in: tau, order: {order}}}]"),
        );
        assert_eq!(results.checks()[0].verdict, Verdict::Sharp, "{scheme} on {model}: {results}");
    }
}

#[test]
fn the_reference_has_the_laws_of_closed_forms() {
    let growing = "drift: -x, sigma: [[exp(t), 1]], initial: {point: 0}";
    let variance = (2f64.exp() - (-2f64).exp()) / 4.0 + (1.0 - (-2f64).exp()) / 2.0;
    for (model, test, truth) in
        [(TWO_ON_ONE, "x^2", (-1.55f64).exp()), (SPHERE, "x3", (-1f64).exp()), (growing, "x^2", variance)]
    {
        let results = run(
            model,
            &format!("quantity: expectation, test: {test}, method: ips"),
            "tau: 1/8, T: 1",
            "replicas: 2^16",
        );
        // The reference may leave a hundredth.
        assert!(
            (value(&results, 0) - truth).abs() < 4.0 * stderr(&results) + 0.01 * truth,
            "{model}: {}",
            value(&results, 0)
        );
    }
}

#[test]
fn leimkuhler_matthews_has_the_exact_covariance_of_a_linear_drift() {
    let model = "dimension: 2, drift: -x, sigma: [[1, 0], [0.6, 0.8]], initial: {point: 0}";
    let measure = "quantity: expectation, test: x1*x2, scheme: leimkuhler_matthews";
    assert_near(&run(model, measure, "tau: 1/2, T: 8", "replicas: 200000"), 0, 0.3);
}

#[test]
fn a_root_in_stratonovichs_sense_has_a_value_at_its_edge() {
    let model = "calculus: stratonovich, drift: 1 - x, sigma: 'sqrt(max(x, 0))', initial: {point: 0}";
    let results = run(model, "quantity: expectation, test: x", "tau: 2^-7, T: 1", "replicas: 40000");
    assert!(is_close(value(&results, 0), 1.25 * (1.0 - (-1f64).exp()), 0.02), "{}", value(&results, 0));
}

#[test]
fn closures_give_what_formulas_give() {
    let file = |model: &str| {
        Experiment::from_yaml(&format!(
            "model: {{dimension: 2, calculus: stratonovich, drift: -x, initial: {{normal: {{}}}}, {model}}}
measure: {{quantity: moment, scheme: [euler, milstein, heun]}}
sweep: {{N: 4, tau: 1/8, T: 1}}
replicas: 16"
        ))
    };
    let written = file("sigma: [[x1/2, x1/4, x1], [x2/3, x2/5, x2/2]], common: [x1/4, x2/2]").run().unwrap();
    let own = |at: &random_batch::Site, out: &mut [f64]| {
        out.copy_from_slice(&[
            at.x[0] / 2.0,
            at.x[0] / 4.0,
            at.x[0],
            at.x[1] / 3.0,
            at.x[1] / 5.0,
            at.x[1] / 2.0,
        ]);
    };
    for coded in [
        file("common: [x1/4, x2/2]").sigma_matrix(3, own),
        file("").sigma_matrix(3, own).common(|at, out| out.copy_from_slice(&[at.x[0] / 4.0, at.x[1] / 2.0])),
        file("")
            .sigma_matrix(3, own)
            .common_matrix(2, |at, out| (out[0], out[3]) = (at.x[0] / 4.0, at.x[1] / 2.0)),
    ] {
        let coded = coded.run().unwrap();
        assert!((0..3).all(|k| is_close(value(&coded, k), value(&written, k), 1e-7)));
    }
}

#[test]
fn what_cannot_work_is_refused_with_the_reason() {
    let two = |rest: &str| format!("dimension: 2, drift: -x, initial: {{point: 1}}, {rest}");
    let batches = "quantity: moment, method: discrete_rb_ips, batches: replacement";
    for (model, measure, words) in [
        (SPHERE.into(), "quantity: error, scheme: milstein", "do not commute"),
        (SPHERE.into(), "quantity: error, scheme: sriw1", "one Brownian motion for each coordinate"),
        (INTERBANK.into(), "quantity: error, scheme: sra1", "one Brownian motion for each coordinate"),
        (INTERBANK.into(), "quantity: stationary_w1", "never settles"),
        (INTERBANK.into(), "quantity: replica_w1", "two independent systems"),
        (INTERBANK.into(), batches, "its own time"),
        (two("sigma: [[1, 0]]"), "quantity: moment", "it has 1 rows"),
        (two("sigma: [[1, 0], [1]]"), "quantity: moment", "equally long"),
        (two("sigma: [1, [1, 0]]"), "quantity: moment", "list of rows"),
        (two("sigma: [[1, q], [1, 0]]"), "quantity: moment", "model.sigma.0.1"),
        (two("sigma: [[1], [1]], solution: x"), "quantity: moment", "model.solution"),
        (two("means: {m: y}, sigma: m, calculus: stratonovich"), "quantity: moment", "Itô's form"),
    ] {
        let text =
            format!("model: {{{model}}}\nmeasure: {{{measure}}}\nsweep: {{N: 4, p: 2, tau: 1/4, T: 1}}");
        let error = Experiment::from_yaml(&text).validate().expect_err(&text);
        assert!(error.kind() == ErrorKind::Input && error.to_string().contains(words), "{text}\n{error}");
    }
}

#[test]
fn threads_shares_and_simulate_take_a_matrix_with_common_noise() {
    let sandbox = Sandbox::empty();
    sandbox.write(
        "a.yaml",
        "model: {drift: -x, interaction: -z, sigma: [[1, x/4]], common: [[cos(x)]], initial: {normal: {}}}
measure: {quantity: error, method: discrete_rb_ips, against: halves}
sweep: {N: [8, 32], p: 2, tau: 1/8, T: 1/2}
replicas: 200",
    );
    sandbox.assert_same_however_run("a");
    sandbox.run("rbm simulate a.yaml --out one.npy", 0);
}

/// A σ of one coordinate, and half of it times its derivative.
fn sigmas() -> impl Strategy<Value = (String, String)> {
    let shapes = [
        ("(2 + sin(x))", "cos(x)"),
        ("x", "1"),
        ("sqrt(1 + x^2)", "x/sqrt(1 + x^2)"),
        ("(t*tanh(x))", "t*(1 - tanh(x)^2)"),
    ];
    (prop::sample::select(shapes.to_vec()), 0.1..0.5f64)
        .prop_map(|((sigma, slope), size)| (format!("{size}*{sigma}"), format!("{size}^2*{sigma}*{slope}/2")))
}

fn in_the_plane(noise: &str, measure: &str, replicas: u32) -> Results {
    let model = format!("dimension: 2, interaction: -sin(z)/2, initial: {{normal: {{mean: 1}}}}, {noise}");
    run(&model, measure, "N: 4, p: 2, tau: 1/8, T: 1/2", &format!("replicas: {replicas}"))
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn a_diagonal_matrix_is_the_list_of_its_entries((a, _) in sigmas(), (b, _) in sigmas()) {
        let [matrix, list] = [format!("[[{a}, 0], [0, {b}]]"), format!("[{a}, {b}]")].map(|sigma| {
            value(&in_the_plane(&format!("drift: -x, sigma: {sigma}"), "quantity: error, method: discrete_rb_ips", 8), 0)
        });
        prop_assert_eq!(matrix, list);
    }

    #[test]
    fn a_column_of_zeros_changes_no_law((a, _) in sigmas(), (b, _) in sigmas()) {
        let [matrix, list] = [format!("[[{a}, 0, 0], [0, {b}, 0]]"), format!("[{a}, {b}]")]
            .map(|sigma| in_the_plane(&format!("drift: -x, sigma: {sigma}"), "quantity: error, scheme: milstein, against: finer", 2048));
        prop_assert!((value(&matrix, 0) - value(&list, 0)).abs() < 4.5 * stderr(&matrix).hypot(stderr(&list)));
    }

    #[test]
    fn rotating_the_columns_leaves_the_law((a, _) in sigmas(), (b, _) in sigmas(), angle in 0.3..6.0f64) {
        let row = |first: &str, second: &str, turn: f64| {
            format!("[{first}*cos({turn}) + {second}*sin({turn}), {second}*cos({turn}) - {first}*sin({turn})]")
        };
        let [before, after] = [0.0, angle].map(|turn| {
            let noise = format!("drift: -x, calculus: stratonovich, sigma: [{}, {}]", row(&a, "0.5", turn), row("x1", &b, turn));
            in_the_plane(&noise, "quantity: expectation, test: x1*x2 + x2^2, method: ips", 4096)
        });
        prop_assert!((value(&before, 0) - value(&after, 0)).abs() < 4.5 * stderr(&before).hypot(stderr(&after)));
    }

    #[test]
    fn a_constant_common_noise_only_shifts_the_flow(a in 0.1..2.0f64, b in -2.0..2.0f64, method in prop::sample::select(vec!["discrete_rb_ips", "ips"])) {
        let [shifted, still] = [format!("[[{a}], [{b}]]"), "0".into()].map(|common| {
            let noise = format!("drift: 0, sigma: 0, means: {{m: y}}, common: {common}");
            value(&in_the_plane(&noise, &format!("quantity: expectation, test: sum((x - m)^4), method: {method}"), 8), 0)
        });
        prop_assert!(is_close(shifted, still, 1e-10), "{} {}", shifted, still);
    }

    #[test]
    fn a_stratonovich_equation_is_its_ito_form((sigma, correction) in sigmas(), (common, of_common) in sigmas()) {
        for (noise, correction) in [(String::new(), correction.clone()), (format!(", common: {common}"), format!("{correction} + {of_common}"))] {
            let [own, ito] = ["-x, calculus: stratonovich".into(), format!("-x + {correction}")].map(|drift: String| {
                value(&in_the_plane(&format!("drift: {drift}, sigma: {sigma}{noise}"), "quantity: error, scheme: heun", 8), 0)
            });
            prop_assert!(is_close(own, ito, 1e-9), "{} {}", own, ito);
        }
    }
}

#[test]
fn conditional_chaos_has_its_order_and_not_a_higher_one() {
    let checks = "replicas: 2048\nchecks: [rate: {in: N, order: -1/2}, rate: {in: N, order: -1}]";
    let results =
        run(INTERBANK, "quantity: error, against: halves", "N: {from: 8, to: 64}, tau: 1/8, T: 1", checks);
    assert!(
        passes(results.checks()[0].verdict) && results.checks()[1].verdict == Verdict::Violated,
        "{results}"
    );
}

#[test]
fn a_coordinate_without_noise_has_a_brownian_motion_for_a_scheme_that_names_it() {
    let model = "dimension: 2, drift: 0, sigma: [0, 1], initial: {point: 0}";
    let rest = "replicas: 2^17\nschemes: {own: {step: [x = x + dW]}}";
    let with = |test: &str, schemes: &str| {
        run(model, &format!("quantity: expectation, test: {test}, scheme: {schemes}"), "tau: 1/4, T: 1", rest)
    };
    // It is independent of the other one.
    assert_near(&with("(x1 + x2)^2", "own"), 0, 2.0);
    assert_eq!(value(&with("x1^2", "euler"), 0), 0.0);
    // And the other one is the same whether or not it is drawn.
    assert_eq!(value(&with("x2^2", "euler"), 0), value(&with("x2^2", "[euler, own]"), 0));
}
