//! Each scheme against values worked out by hand, and against its strong order.

use random_batch::Experiment;

use crate::harness::{SMALL, Sandbox, assert_near, assert_order, run, value};

#[test]
fn taming_divides_by_the_size_of_the_whole_force() {
    let model = "dimension: 2, drift: -x * r^2, interaction: [1, 0], sigma: 0, initial: {point: [3, 4]}";
    let measure =
        "quantity: expectation, test: x1 + 10 * x2, method: [discrete_ips, discrete_rb_ips], scheme: tamed";
    let results = run(model, measure, "N: 4, p: 2, tau: 0.25, T: 1", "replicas: 1");
    let (mut x, mut y) = (3f64, 4f64);
    for _ in 0..4 {
        let (u, v) = (1.0 - x * (x * x + y * y), -y * (x * x + y * y));
        let step = 0.25 / (1.0 + 0.25 * u.hypot(v));
        (x, y) = (x + step * u, y + step * v);
    }
    assert!((0..2).all(|point| (value(&results, point) - (x + 10.0 * y)).abs() < 1e-12));
}

#[test]
fn euler_blows_up_on_a_cubic_drift_where_taming_settles() {
    let file = Experiment::from_yaml(
        "model: {drift: -x^3, interaction: 0, sigma: 1, initial: {point: 40}}
measure: {quantity: moment, method: discrete_ips}
sweep: {N: 16, tau: 2^-7, T: 8}
replicas: 256",
    );
    assert!(file.run().is_err_and(|error| error.to_string().contains("blow-up")));
    // The invariant density is exp(−x⁴/2), with E x² = √2 Γ(3/4)/Γ(1/4). The tolerance is about four standard errors.
    assert!((value(&file.set("measure.scheme", "tamed").run().unwrap(), 0) - 0.47799).abs() < 0.04);
}

const ADDITIVE: &str = "drift: -x, interaction: z / (1 + r^2), sigma: 0.7, initial: {normal: {}}";
const STEPS: &str = "[2^-5, 2^-6, 2^-7]";

#[test]
fn the_tamed_scheme_has_strong_order_one() {
    assert_order(ADDITIVE, "tamed", STEPS, 2.0);
}

#[test]
fn leimkuhler_matthews_has_strong_order_one_half() {
    assert_order(ADDITIVE, "leimkuhler_matthews", STEPS, 1.0);
}

#[test]
fn leimkuhler_matthews_has_the_exact_stationary_variance_at_any_stable_step_and_euler_has_not() {
    let model = "drift: -2 * x, interaction: 0, sigma: 0.6, initial: {point: 0}";
    let measure = "quantity: moment, method: discrete_ips, scheme: [leimkuhler_matthews, euler]";
    let results = run(model, measure, "N: 16, tau: [0.25, 0.75], T: 9", "replicas: 4096");
    // σ²/2a, and σ²/(a (2 − aτ)).
    [0.09, 0.09, 0.12, 0.36]
        .into_iter()
        .enumerate()
        .for_each(|(point, truth)| assert_near(&results, point, truth));
}

#[test]
fn leimkuhler_matthews_looks_one_step_ahead_on_the_shared_path() {
    // Two steps of 1 with b = −x leave it at (ΔW₁ + ΔW₂)/2, and the IPS at ∫ exp(s − 2) dW.
    let (own, exact, shared) = (0.5, (1.0 - (-4f64).exp()) / 2.0, (1.0 - (-1f64).exp()) / 2.0);
    let model = "drift: -x, interaction: 0, sigma: 1, initial: {point: 0}";
    let measure = "quantity: strong_error, method: discrete_ips, scheme: leimkuhler_matthews";
    let results = run(model, measure, "N: 16, tau: 1, T: 2", "replicas: 4096\nnumerics: {substeps: 16}");
    assert_near(&results, 0, own + exact - 2.0 * shared);
}

#[test]
fn schemes_in_a_list_share_their_noise_and_are_told_apart() {
    let sandbox = Sandbox::new();
    let run = "rbm run small.yaml --set sweep.N=32 --set replicas=32";
    let check = "--set 'checks=[rate: {in: tau, order: 0.5, where: {scheme: tamed}}]'";
    sandbox.run(&format!("{run} --set checks=[] --out alone"), 0);
    sandbox.run(&format!("{run} {check} --set 'measure.scheme=[euler, tamed]' --out both"), 0);
    assert_eq!(sandbox.column("both/small", "value")[..3], sandbox.column("alone/small", "value"));
    let stored = sandbox.json("both/small/result.json");
    assert_eq!([&stored["points"][0]["scheme"], &stored["points"][3]["scheme"]], ["euler", "tamed"]);
    assert_eq!(stored["checks"].as_array().unwrap().len(), 1);
    assert_eq!(stored["checks"][0]["line"], "discrete RB–IPS, tamed");
}

#[test]
fn a_scheme_or_a_rule_that_cannot_be_used_is_refused() {
    let cases = [
        ("{quantity: moment, method: ips, scheme: tamed}", "no method here is discrete"),
        ("{quantity: moment, method: discrete_ips, batches: partition}", "`discrete_rb_ips` only"),
        ("{quantity: moment, method: discrete_ips, scheme: [tamed, Tamed]}", "listed twice"),
        ("{quantity: moment, method: discrete_ips, scheme: tame}", "did you mean `tamed`"),
        (
            "{quantity: contraction_rate, method: discrete_ips, scheme: leimkuhler_matthews}",
            "independent steps",
        ),
    ];
    for (measure, words) in cases {
        let error = Experiment::from_yaml(SMALL).set("measure", measure).validate().unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn another_scheme_is_not_held_to_the_hypotheses_of_the_paper_unless_the_file_says_so() {
    let sandbox = Sandbox::new();
    let standing = |flags: &str| {
        let printed =
            sandbox.run(&format!("rbm check small.yaml --json --set model.drift=-x^3 {flags}"), 0).stdout;
        serde_json::from_str::<serde_json::Value>(&printed).unwrap()["cases"][0]["standing"].take()
    };
    assert_eq!(standing("--set measure.scheme=tamed"), "none_cited");
    assert_eq!(standing("--set measure.scheme=tamed --set hypotheses=assumption_3_1"), "not_met");
}

#[test]
fn milstein_has_strong_order_one_with_multiplicative_noise() {
    let noises = ["sigma: 1 + sin(x + t) / 2", "dimension: 2, sigma: [0, 1 + sin(x1 + x2) / 2]"];
    for noise in noises {
        assert_order(
            &format!("drift: -x, interaction: -z / 4, {noise}, initial: {{normal: {{}}}}"),
            "milstein",
            STEPS,
            2.0,
        );
    }
}

#[test]
fn milsteins_step_for_geometric_brownian_motion_has_its_second_moment() {
    // A step multiplies by 1 + aτ + sΔW + s²(ΔW² − τ)/2.
    let model = "drift: -x, interaction: 0, sigma: x, initial: {point: 1}";
    let measure = "quantity: moment, method: discrete_ips, scheme: milstein";
    assert_near(&run(model, measure, "N: 64, tau: 0.5, T: 0.5", "replicas: 4096"), 0, 0.25 + 0.5 + 0.125);
}

#[test]
fn splitting_has_strong_order_one() {
    assert_order(ADDITIVE, "split", STEPS, 2.0);
}

#[test]
fn splitting_gives_dysons_motion_the_second_moment_of_its_recursion() {
    let model = "drift: -x, interaction: 1 / z, sigma: 1 / sqrt(N), initial: {normal: {}}";
    let measure = "quantity: moment, method: discrete_rb_ips, scheme: split";
    let results = run(model, measure, "N: 256, p: 2, tau: 2^-8, T: 1", "replicas: 64");
    assert_near(&results, 0, 0.566563);
    assert!(results.points()[0].notes.is_empty());
}

/// Σ x² after one step of `split` from `start`, in one batch.
fn after_splitting(start: &[f64], kernel: &str, tau: f64) -> Result<f64, String> {
    let (sandbox, n) = (Sandbox::empty(), start.len());
    sandbox.write("start.csv", start.iter().map(|x| format!("{x:e}\n")).collect::<String>());
    let text = format!(
        "model: {{drift: 0, interaction: '{kernel}', sigma: 0, initial: {{file: '{}'}}}}
measure: {{quantity: moment, method: discrete_ips, scheme: split}}
sweep: {{N: {n}, tau: {tau}, T: {tau}}}
replicas: 1",
        sandbox.path("start.csv").display()
    );
    Experiment::from_yaml(&text)
        .run()
        .map(|results| n as f64 * value(&results, 0))
        .map_err(|error| error.to_string())
}

#[test]
fn pairs_under_a_power_law_move_as_the_general_solver_moves_them() {
    let laws = ["z / r^2", "-0.3 * z / r^2", "2 * z / r^3", "z / r", "-z / r^1.5", "z * r^-2.7 / 5"];
    let on_a_line = ["1 / z", "-sign(z)", "sign(z) / abs(z)^0.5", "0.1 / z^3"];
    let in_any = laws.into_iter().flat_map(|law| [(law, 1), (law, 3)]);
    for (law, dimension) in in_any.chain(on_a_line.map(|law| (law, 1))) {
        // The factor hides the law.
        let [closed, general] = [law.into(), format!("({law}) * (1 + 1e-300 * r)")].map(|kernel: String| {
            let model = format!("dimension: {dimension}, drift: -x, interaction: {kernel}, sigma: 1, initial: {{normal: {{}}}}");
            run(&model, "quantity: moment, method: discrete_rb_ips, scheme: split", "N: 8, p: 2, tau: 1/4, T: 1/2", "replicas: 16")
        });
        assert!((value(&closed, 0) / value(&general, 0) - 1.0).abs() < 1e-6, "{law} in d = {dimension}");
        let counted = |results: &random_batch::Results| {
            serde_json::to_value(&results.points()[0]).unwrap()["kernel_evaluations"].as_f64()
        };
        assert!(counted(&closed) == Some(8.0) && counted(&general) >= Some(56.0), "{law} in d = {dimension}");
    }
}

#[test]
fn splitting_follows_singular_stiff_and_general_pair_forces() {
    let spread: Vec<f64> = (0..40).map(|k| f64::from(k - 20).powi(3) * 1e-6).collect();
    let cases: [(&[f64], &str, f64); 13] = [
        // With K = 1/z, Σ x² grows at the rate N, however near the particles start.
        (&[0.0, 1e-40], "1 / z", 1.0),
        (&[1.0, 1.0 + 1e-13], "1 / z", 3.0),
        (&[0.0, 1e-40], "(1 + 1e-300 * r) / z", 1.0),
        (&[1.0, 1.0 + 1e-13], "(1 + 1e-300 * r) / z", 3.0),
        (&[1.0, 1.0], "sign(z)", 2.0),
        (&spread, "1 / z", spread.iter().map(|x| x * x).sum::<f64>() + 20.0),
        // Pairs that attract meet, and stay at their middle.
        (&[1.0, 1.5], "-1 / z", 3.125),
        (&[1.0, 1.5], "-(1 + 1e-300 * r) / z", 3.125),
        (&[1.0, 1.5], "-sign(z)", 3.125),
        (&[-1.0, 1.0], "-1 / z", 1.0),
        (&[0.0, 1.0, 5.0], "-1000 * z", 12.0),
        (&[-1.0, 1.0], "-4 * t * z", 2.0 * (-2f64).exp()),
        (&[1.0, 1.0], "x * y", 8.0),
    ];
    for (start, kernel, truth) in cases {
        let found = after_splitting(start, kernel, 0.5);
        assert!(
            found.as_ref().is_ok_and(|found| (found / truth - 1.0).abs() < 1e-6),
            "{kernel} from {start:?}: {found:?}"
        );
    }
    assert!(after_splitting(&[0.0, 0.1, 5.0], "-1 / z", 0.5).is_err_and(|error| error.contains("collide")));
    assert!(
        after_splitting(&[1.0, 1.0], "1 / z", 0.5).is_err_and(|error| error.contains("no value at z = 0"))
    );
}
