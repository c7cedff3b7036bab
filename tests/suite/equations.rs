//! Equations beyond the paper's, against closed forms and against values from their moment equations.

use random_batch::{Experiment, Results};

use crate::harness::{Sandbox, assert_near, assert_order, run, value};

/// Asserts that every reference changes its value by less than 1%.
#[track_caller]
fn assert_resolved(results: &Results) {
    assert!(results.points().iter().all(|point| point.caveats.is_empty()), "{results}");
}

#[test]
fn each_coordinate_may_have_its_own_independent_law() {
    let model = "dimension: 3, drift: 0, interaction: 0, sigma: 0, \
                 initial: [{normal: {mean: 2, std: 0.5}}, {uniform: {low: 1, high: 3}}, {point: 7}]";
    let measure = "quantity: expectation, test: x1^2 * x2^2 + x3, method: discrete_ips";
    let results = run(model, measure, "N: 64, tau: 1, T: 1", "replicas: 256");
    assert_near(&results, 0, 4.25 * 13.0 / 3.0 + 7.0);
}

#[test]
fn underdamped_langevin_particles_have_the_second_moment_of_their_modes() {
    let model =
        "dimension: 2, drift: [x2, -x1 - x2], interaction: [0, -z1], sigma: [0, 1], initial: {point: 0}";
    let results =
        run(model, "quantity: expectation, test: x1^2, method: ips", "N: 16, T: 2", "replicas: 4096");
    assert_near(&results, 0, 0.228457);
}

const GEOMETRIC: &str = "drift: 0.5 * x, interaction: 0, sigma: 0.4 * x, initial: {point: 1}";

#[test]
fn eulers_strong_error_for_geometric_brownian_motion_is_the_exact_one() {
    let results = run(
        GEOMETRIC,
        "quantity: strong_error, method: discrete_ips",
        "N: 64, tau: 2^-4, T: 1",
        "replicas: 8192",
    );
    assert_near(&results, 0, 3.47045e-3);
    assert_resolved(&results);
}

#[test]
fn eulers_strong_order_is_one_half_with_multiplicative_noise() {
    assert_order(
        "drift: -x, interaction: -z / 4, sigma: 1 + sin(x) / 2, initial: {normal: {}}",
        "euler",
        "[2^-7, 2^-8, 2^-9]",
        1.0,
    );
}

#[test]
fn noise_that_does_not_commute_has_the_strong_error_of_clark_and_cameron() {
    // x2 = ∫ W₁ dW₂, of which Euler's scheme misses T τ/2 in the mean square.
    let model = "dimension: 2, drift: 0, interaction: 0, sigma: [1, x1], initial: {point: 0}";
    let results =
        run(model, "quantity: strong_error, method: discrete_ips", "N: 64, tau: 0.25, T: 1", "replicas: 512");
    assert_near(&results, 0, 0.125);
    assert_resolved(&results);
}

#[test]
fn wealth_exchange_has_the_same_second_moment_however_it_is_written() {
    let forms = [
        "drift: 0, interaction: -z",
        "drift: 0, interaction: y - x",
        "drift: -x, interaction: y",
        "means: {m: y}, drift: N / (N - 1) * (m - x)",
        "means: {m: -z}, drift: N / (N - 1) * m",
    ];
    let run_form = |form: &str, methods: &str, replicas: u32| {
        let model = format!("{form}, sigma: 0.5 * x, initial: {{point: 1}}");
        let sweep = "N: 32, p: [2, 4, 16], tau: 2^-4, T: 2";
        run(&model, &format!("quantity: moment, method: {methods}"), sweep, &format!("replicas: {replicas}"))
    };
    assert_near(&run_form(forms[0], "ips", 4096), 0, 1.148386);
    let results = forms.map(|form| run_form(form, "[ips, discrete_rb_ips]", 8));
    for (other, point) in results.iter().flat_map(|other| (0..6).map(move |point| (other, point))) {
        assert!((value(other, point) - value(&results[0], point)).abs() < 1e-10, "{other}");
    }
}

const FEEDBACK: &str =
    "means: {a: y, b: y^2}, drift: -x + a - 0.5 * x * b + cos(t), sigma: 0.2 * x, initial: {point: 1}";

#[test]
fn feedback_through_moments_follows_its_equations_on_a_grid_and_in_a_cloud() {
    let in_plane = "dimension: 2, means: {a: y, b: y^2}, drift: -x + a - 0.5 * x * b + cos(t), sigma: 0.2 * x, initial: {point: 1}";
    let by_pairs = "means: {b: x * y^2}, drift: -x - 0.5 * b, interaction: y + cos(t), sigma: 0.2 * x, initial: {point: 1}";
    for (model, x, replicas) in [(FEEDBACK, "x", 4096), (by_pairs, "x", 4096), (in_plane, "x2", 64)] {
        for (power, truth) in [(1, 1.127169), (2, 1.285788)] {
            let measure = format!("quantity: expectation, test: {x}^{power}, method: mvp");
            let results = run(model, &measure, "N: 32, T: 1", &format!("replicas: {replicas}"));
            assert_near(&results, 0, truth);
            assert_resolved(&results);
        }
    }
}

#[test]
fn a_mean_in_a_batch_keeps_the_weight_of_the_particle_itself() {
    // Particles at 1, 2, 3 and 6 take one step to their means of x y². Their squares tell the weights apart.
    let sandbox = Sandbox::empty();
    sandbox.write("start.csv", "1\n2\n3\n6\n");
    let x = [1f64, 2.0, 3.0, 6.0];
    let mean = |i: usize, others: &[usize]| {
        x[i] * (x[i] * x[i] / 4.0
            + 0.75 * others.iter().map(|&j| x[j] * x[j]).sum::<f64>() / others.len() as f64)
    };
    let others = |i: usize| (0..4).filter(|&j| j != i).collect::<Vec<_>>();
    let in_pairs: f64 =
        (0..4).flat_map(|i| others(i).into_iter().map(move |j| mean(i, &[j]).powi(2) / 12.0)).sum();
    let in_all: f64 = (0..4).map(|i| mean(i, &others(i)).powi(2) / 4.0).sum();
    for form in ["means: {m: y^2}, drift: x * m - x", "means: {m: x * y^2}, drift: m - x"] {
        let model = format!("{form}, sigma: 0, initial: {{file: '{}'}}", sandbox.path("start.csv").display());
        let results = run(
            &model,
            "quantity: moment, method: discrete_rb_ips",
            "N: 4, p: [2, 4], tau: 1, T: 1",
            "replicas: 4096",
        );
        assert_near(&results, 0, in_pairs);
        assert!((value(&results, 1) / in_all - 1.0).abs() < 1e-12);
    }
}

#[test]
fn a_kernel_in_both_positions_is_summed_right_at_every_size() {
    // From a start with mean 1 and mean square 2, one step of 1 adds E (x y² + 3 (x − y) + t) = 2 to the mean.
    let model = "drift: 0, interaction: x * y^2 + 3 * z + t, sigma: 0, initial: {normal: {mean: 1}}";
    for (n, p, replicas) in [(16, 2, 8192), (48, 3, 2048), (64, 64, 2048), (600, 200, 256), (4100, 4100, 16)]
    {
        let sweep = format!("N: {n}, p: {p}, tau: 1, T: 1");
        let results = run(
            model,
            "quantity: expectation, test: x, method: discrete_rb_ips",
            &sweep,
            &format!("replicas: {replicas}"),
        );
        assert_near(&results, 0, 3.0);
    }
}

#[test]
fn time_and_the_number_of_particles_reach_every_term() {
    // The mean is 1 − cos T + T²/2, and the variance T³/(3N).
    let model = "drift: sin(t), interaction: t, sigma: t / sqrt(N), initial: {point: 0}";
    let results = run(model, "quantity: moment, method: [ips, mvp]", "N: [2, 8], T: 1", "replicas: 32768");
    for (point, n) in [2.0, 8.0, 2.0, 8.0].into_iter().enumerate() {
        assert_near(&results, point, (1.5 - 1f64.cos()).powi(2) + 1.0 / (3.0 * n));
    }
}

#[test]
fn a_force_that_starts_from_nothing_is_no_blow_up() {
    let results = run(
        "drift: t, interaction: 0, sigma: 0, initial: {point: 0}",
        "quantity: moment, method: ips",
        "N: 2, T: 2",
        "replicas: 1",
    );
    assert!((value(&results, 0) - 4.0).abs() < 1e-12);
}

#[test]
fn the_mean_field_wealth_model_settles_to_an_inverse_gamma_law() {
    // Its shape is 1 + 2j/s² = 9, and the mean stays 1, so the scale is 8. The second drift has that law and no other.
    let distance = |drift: &str, quantity: &str| {
        let model = format!("means: {{m: y}}, drift: {drift}, sigma: 0.5 * x, initial: {{point: 1}}");
        value(&run(&model, &format!("quantity: {quantity}, method: mvp"), "N: 4096, T: 6", "replicas: 8"), 0)
    };
    let known = distance("m - x", "law_w1, density: step(x) * x^-10 * exp(-8 / x)");
    let solved = distance("(1 + m) / 2 - x", "empirical_w1");
    // 4096 independent samples of that law are about 0.007 from it.
    assert!(known < 0.012 && solved < 0.012, "{known} and {solved}");
}

#[test]
fn a_constant_keeps_its_meaning_beside_a_newer_name() {
    for (constants, interaction) in
        [("y: 3", "y"), ("y1: 3", "y1"), ("Y: 3", "y"), ("X: 3", "x"), ("n: 3", "N")]
    {
        let model = format!(
            "constants: {{{constants}}}, drift: 0, interaction: {interaction}, sigma: 0, initial: {{point: 1}}"
        );
        assert_eq!(
            value(
                &run(&model, "quantity: moment, method: discrete_ips", "N: 2, tau: 1, T: 1", "replicas: 1"),
                0
            ),
            16.0
        );
    }
    let warned =
        Sandbox::new().run("rbm check small.yaml --set model.constants.n=4 --set 'model.sigma=1/sqrt(N)'", 0);
    assert!(warned.stderr.contains("`N` is read as `n`"));
}

#[test]
fn another_equation_has_neither_the_hypotheses_nor_the_constants_of_the_paper() {
    let sandbox = Sandbox::new();
    for change in
        ["model.sigma=x", "model.sigma=1/N", "model.drift=t-x", "model.interaction=y", "model.means.m=y"]
    {
        let printed = sandbox.run(&format!("rbm check small.yaml --json --set '{change}'"), 0).stdout;
        let case = &serde_json::from_str::<serde_json::Value>(&printed).unwrap()["cases"][0];
        assert!(case["standing"] == "none_cited" && case["constants"]["L0"].is_null(), "{change}");
        assert_eq!(case["hypotheses"], serde_json::json!({}));
    }
    let own_name = "--set model.constants.beta=2 --set 'checks=[at_most: {value: beta}]' --set replicas=8";
    let printed = sandbox.run(&format!("rbm run small.yaml --set model.sigma=1/N {own_name}"), 0).stdout;
    assert!(printed.contains("none cited") && !printed.contains("outside"));
}

#[test]
fn what_an_equation_does_not_allow_is_refused_with_the_reason() {
    let cases = [
        ("sigma: x", "moment, method: discrete_ips, scheme: leimkuhler_matthews", "another equation"),
        ("sigma: r", "moment, method: discrete_ips, scheme: milstein", "Lévy areas"),
        ("means: {m: y}, sigma: x - m", "moment, method: discrete_ips, scheme: milstein", "Lévy areas"),
        ("sigma: [1, 2]", "contraction_rate, method: ips", "same constant σ"),
        ("sigma: 1 + t", "relaxation_rate, method: ips", "depends on t"),
        ("sigma: 1, means: {m: z}", "moment, method: mvp", "only be in y"),
        ("sigma: 1, means: {a: y, b: (y - a)^2}", "moment, method: ips", "cannot use another"),
        ("sigma: 1, means: {m: y, m1: y1}", "moment, method: ips", "another name"),
        ("sigma: 1, means: {n: y}", "moment, method: ips", "another name"),
        ("sigma: [x1, -1]", "moment, method: ips", "out of range"),
        ("sigma: T", "moment, method: ips", "unknown name `T`"),
        ("sigma: y", "moment, method: ips", "unknown name `y`"),
    ];
    let file = |model: &str, measure: &str| {
        Experiment::from_yaml(&format!(
            "model: {{dimension: 2, drift: -x, interaction: x * y, initial: {{point: 0}}, {model}}}
measure: {{quantity: {measure}}}
sweep: {{N: 4, tau: 0.5, T: 1}}
replicas: 1"
        ))
    };
    let valid = || file("sigma: 1", "moment, method: ips");
    let others = [
        (valid().set("numerics.summation", "fast"), "of z alone"),
        (valid().set("hypotheses", "small_step"), "this is another"),
    ];
    for (experiment, words) in
        cases.map(|(model, measure, words)| (file(model, measure), words)).into_iter().chain(others)
    {
        let error = experiment.validate().unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn closures_reach_as_far_as_formulas() {
    let file = |model: &str, methods: &str| {
        Experiment::from_yaml(&format!(
            "model: {{period: 4, initial: {{normal: {{mean: 1}}}}, {model}}}
measure: {{quantity: expectation, test: cos(pi * x / 2), {methods}}}
sweep: {{N: [4, 16], p: 2, tau: 0.25, T: 0.5}}
replicas: 3"
        ))
    };
    let wave = |x: f64| (std::f64::consts::FRAC_PI_2 * x).sin();
    let formulas = "means: {a: sin(pi * y / 2), b: z^2}, drift: a * b + t / N, interaction: z * sin(pi * y / 2) + a, \
                    sigma: 1 + sin(pi * x / 2) / 2";
    for methods in [
        "method: [ips, mvp]",
        "method: discrete_rb_ips, scheme: [milstein, split], batches: [partition, replacement]",
    ] {
        let in_code = file("", methods)
            .mean("a", move |other| wave(other.x[0]))
            .pair_mean("b", |pair| pair.z[0] * pair.z[0])
            .general_drift(|at, b| b[0] = at.means[0] * at.means[1] + at.t / at.n as f64)
            .general_interaction(move |pair, k| k[0] = pair.z[0] * wave(pair.y[0]) + pair.own.means[0])
            .sigma(move |at, sigma| sigma[0] = 1.0 + wave(at.x[0]) / 2.0);
        let [written, coded] = [file(formulas, methods), in_code].map(|experiment| experiment.run().unwrap());
        for point in 0..written.points().len() {
            assert!((value(&written, point) - value(&coded, point)).abs() < 1e-7, "{written}\n{coded}");
        }
    }
    let milstein = file("drift: 0, means: {a: 1}", "method: discrete_ips, scheme: milstein")
        .sigma(|at, sigma| sigma[0] = at.means[0]);
    assert!(milstein.validate().is_err_and(|error| error.to_string().contains("Lévy areas")));
}

#[test]
fn a_cloud_beside_a_system_leaves_that_system_as_it_is() {
    let model = "dimension: 2, drift: -x, interaction: z / (1 + r^2), sigma: 1, initial: {normal: {}}";
    let [alone, beside] = ["ips", "[ips, mvp]"].map(|method| {
        let measure = format!("quantity: moment, method: {method}");
        run(model, &measure, "N: 4, tau: 1/4, T: 1", "replicas: 8\nnumerics: {substeps: 8}")
    });
    assert!((value(&alone, 0) / value(&beside, 0) - 1.0).abs() < 1e-12, "{alone}{beside}");
}
