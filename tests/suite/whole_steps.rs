//! Steps that are compiled whole. A drift in Rust code cannot be, so the same model with one takes the scheme's own stages.

use proptest::prelude::*;
use random_batch::{Experiment, Results};

use crate::harness::{Sandbox, in_repository, run, seeded, value};

const SCHEMES: [&str; 12] = [
    "euler",
    "heun",
    "milstein",
    "derivative_free_milstein",
    "tamed",
    "tamed_milstein",
    "projected_euler",
    "theta",
    "split_step_backward",
    "sriw1",
    "platen_weak2",
    "remembering",
];

/// It has a memory, a sum, a line for one coordinate, and a term at a later time.
const REMEMBERING: &str = "schemes:
  remembering:
    memory: {v: force(x)}
    step:
      - v = (v + force(x)) / 2
      - u = x + tau * v + noise(x)
      - u1 = u1 - tau * tanh(sum(u^2))
      - x = u + tau^2 * drift(u, t + tau)";

fn experiment(model: &str, scheme: &str, rest: &str) -> Experiment {
    Experiment::from_yaml(&format!(
        "model: {{{model}, initial: {{normal: {{std: 0.7}}}}}}
measure: {{quantity: expectation, test: sin(x1) + r^2 / 4, scheme: {scheme}, {rest}
replicas: 5
{REMEMBERING}"
    ))
}

fn counted(results: &Results) -> f64 {
    serde_json::to_value(&results.points()[0]).unwrap()["kernel_evaluations"].as_f64().unwrap_or(0.0)
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn a_whole_step_is_that_of_the_stages(
        scheme in prop::sample::select(&SCHEMES[..]),
        dimension in 1..=3usize,
        [reads_time, reads_mean] in any::<[bool; 2]>(),
        kernel in prop::sample::select(&["0", "-z / 4", "z / (1 + r^2)", "sin(t) * tanh(y - m) / 2"][..]),
        sigma in prop::sample::select(&["0.5", "0.5 + 0.2 * sin(x)", "(1 + t) * x / 4"][..]),
        (n, size) in prop::sample::select(&[(6, 2), (6, 3), (6, 6), (40, 40)][..]),
    ) {
        let [in_time, in_mean] = [reads_time, reads_mean].map(f64::from);
        let drift = format!("-x - x^3 / 4{}{}", if reads_time { " + cos(3 * t)" } else { "" }, if reads_mean { " + m / 2" } else { "" });
        let model = format!("dimension: {dimension}, means: {{m: tanh(y1)}}, drift: {drift}, interaction: {kernel}, sigma: {sigma}");
        let rest = format!("method: discrete_rb_ips}}\nsweep: {{N: {n}, p: {size}, tau: 1/16, T: 1/2}}");
        let whole = experiment(&model, scheme, &rest).run().unwrap();
        let in_stages = experiment(&model, scheme, &rest).general_drift(move |site, out| {
            for (out, x) in out.iter_mut().zip(site.x) {
                *out = -x - x.powi(3) / 4.0 + in_time * (3.0 * site.t).cos() + in_mean * site.means[0] / 2.0;
            }
        });
        let in_stages = in_stages.run().unwrap();
        prop_assert!((value(&whole, 0) - value(&in_stages, 0)).abs() < 1e-9, "{} {}", value(&whole, 0), value(&in_stages, 0));
        prop_assert!(["theta", "split_step_backward"].contains(&scheme) || counted(&whole) == counted(&in_stages));
    }
}

/// x after one step of length 1 without noise, in the last of `dimension` coordinates.
fn after_one_step(dimension: usize, drift: &str, start: f64, scheme: &str) -> f64 {
    let model = format!("dimension: {dimension}, drift: '{drift}', sigma: 0, initial: {{point: {start:e}}}");
    let measure = format!("quantity: expectation, test: x{dimension}, scheme: {scheme}");
    value(&run(&model, &measure, "tau: 1, T: 1", "replicas: 3"), 0)
}

#[test]
fn an_equation_is_solved_however_many_steps_of_newton_it_takes() {
    // u + u³ = x takes about 2, 6 and 20 steps from these starts.
    for root in [0.01, 1.0, 30.0] {
        let found = after_one_step(1, "-x^3", root + f64::powi(root, 3), "split_step_backward");
        assert!((found / root - 1.0).abs() < 1e-11, "{found} is not {root}");
    }
    // Full steps would jump to and fro for ever.
    let found = after_one_step(1, "-100 * tanh(x)", 1.0 + 100.0 * 1f64.tanh(), "split_step_backward");
    assert!((found - 1.0).abs() < 1e-11);
}

#[test]
fn a_norm_whose_square_overflows_still_tames() {
    let moved = after_one_step(2, "1e160 * (1 + 0 * x)", 0.0, "tamed");
    assert!((moved - 0.5f64.sqrt()).abs() < 1e-15, "{moved}");
}

#[test]
fn a_jump_reads_time_and_position_as_they_are_written() {
    // 49 times the reciprocal of 49 is under 1.
    let model = "drift: floor(x + t / 49) * (t > 48), sigma: 0, initial: {point: 0}";
    assert_eq!(value(&run(model, "quantity: expectation, test: x", "tau: 1, T: 50", "replicas: 3"), 0), 1.0);
}

#[test]
fn particles_that_need_the_stages_leave_the_other_replicas_alone() {
    // From these starts some equations take more steps than are compiled.
    let sandbox = Sandbox::empty();
    sandbox.write(
        "hard.yaml",
        "model: {drift: -x^3 + cos(t), sigma: 1 + x^2 / 50, initial: {normal: {std: 6}}}
measure: {quantity: moment, method: discrete_ips, scheme: split_step_backward}
sweep: {N: 4, tau: 1/2, T: 1}
replicas: 700",
    );
    sandbox.assert_same_however_run("hard");
    // Here a few particles in each pack grow beyond a million lengths.
    sandbox.write(
        "far.yaml",
        "model: {means: {m: tanh(y)}, drift: m, sigma: 4 * x, initial: {point: 1}}
measure: {quantity: expectation, test: log(1 + x^2), method: discrete_ips}
sweep: {N: 4, tau: 1/4, T: 10}
replicas: 700",
    );
    sandbox.assert_same_however_run("far");
}

#[test]
fn a_system_that_threads_share_gets_the_same_step_on_any_number_of_them() {
    let sandbox = Sandbox::empty();
    sandbox.write(
        "large.yaml",
        "model: {means: {m: y}, drift: m - x + t, sigma: 0, initial: {uniform: {low: 0, high: 2}}}
measure: {quantity: expectation, test: x, method: discrete_ips, scheme: heun}
sweep: {N: 150001, tau: 1/4, T: 1}
replicas: 2",
    );
    sandbox.run("rbm run large.yaml --threads 1 --out one && rbm run large.yaml --threads 3 --out three", 0);
    assert_eq!(sandbox.data("one/large"), sandbox.data("three/large"));
    // The mean starts near 1 and gains the integral of t.
    assert!((sandbox.column("one/large", "value")[0] - 1.5).abs() < 0.005);
}

#[test]
#[cfg_attr(not(machine_has = "avx512"), ignore = "needs AVX-512")]
fn avx2_and_avx512_give_the_same_bits_in_every_part_of_the_engine() {
    let sandbox = Sandbox::empty();
    sandbox.write("tiny.yaml", std::fs::read(in_repository("tests/system/platforms/tiny.yaml")).unwrap());
    sandbox.run("for set in avx2 avx512; do RBM_SIMD=$set rbm run tiny.yaml --out $set || exit; done", 0);
    assert_eq!(sandbox.data("avx2/tiny"), sandbox.data("avx512/tiny"));
}
