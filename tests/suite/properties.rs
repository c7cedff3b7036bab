//! What must hold of every model, tried on random ones.

use proptest::prelude::*;
use random_batch::{Experiment, Measurement, Point, Results, Verdict};

use crate::harness::seeded;

/// A well of some depth with a smooth bounded kernel. It meets Assumptions 3.1 to 3.3.
#[derive(Clone, Copy, Debug)]
struct Model {
    stiffness: f64,
    /// Above 1 there are two wells.
    depth: f64,
    kernel: &'static str,
    strength: f64,
    width: f64,
    sigma: f64,
    start: f64,
}

/// Where a model is put: its origin in its own units, and its units of length and of time.
#[derive(Clone, Copy, Debug)]
struct Frame {
    origin: f64,
    length: f64,
    time: f64,
}

const PLAIN: Frame = Frame { origin: 0.0, length: 1.0, time: 1.0 };
const KERNELS: [&str; 5] = ["u / (1 + u^2)", "tanh(u)", "u * exp(-u^2)", "sin(u)", "exp(-u^2)"];

fn powers_of_ten(range: std::ops::Range<f64>) -> impl Strategy<Value = f64> {
    range.prop_map(|power| 10f64.powf(power))
}

/// Models with forces and noise of order one.
fn ordinary() -> impl Strategy<Value = Model> {
    let parts = (
        0.5..2.0f64,
        0.0..1.5f64,
        prop::sample::select(&KERNELS[..]),
        -0.5..0.5f64,
        0.7..2.0f64,
        0.7..1.5f64,
        0.5..2.0f64,
    );
    parts.prop_map(|(stiffness, depth, kernel, strength, width, sigma, start)| Model {
        stiffness,
        depth,
        kernel,
        strength,
        width,
        sigma,
        start,
    })
}

/// Also slow, deep, narrow, strong, weak and nearly noiseless ones.
fn awkward() -> impl Strategy<Value = Model> {
    let factors = (
        powers_of_ten(-2.0..0.5),
        0.0..3.0f64,
        powers_of_ten(-4.0..1.0),
        powers_of_ten(-2.0..0.0),
        powers_of_ten(-2.0..0.0),
    );
    (ordinary(), factors).prop_map(|(model, (stiffness, depth, strength, width, sigma))| Model {
        stiffness: model.stiffness * stiffness,
        depth,
        strength: model.strength * strength,
        width: model.width * width,
        sigma: model.sigma * sigma,
        ..model
    })
}

impl Model {
    fn drift(self, x: &str) -> String {
        format!("{} * ({} * tanh({x}) - {x})", self.stiffness, self.depth)
    }

    fn kernel(self, z: &str) -> String {
        format!("{} * {}", self.strength, self.kernel.replace('u', &format!("({z} / {})", self.width)))
    }

    /// The `model` section.
    fn in_frame(self, Frame { origin, length, time }: Frame) -> String {
        let (drift, kernel) = (
            self.drift(&format!("((x - {:e}) / {length:e})", origin * length)),
            self.kernel(&format!("z / {length:e}")),
        );
        format!(
            "{{drift: {speed:e} * {drift}, interaction: {speed:e} * {kernel}, sigma: {:e}, initial: {{point: {:e}}}}}",
            self.sigma * length / time.sqrt(),
            (origin + self.start) * length,
            speed = length / time,
        )
    }

    /// The `model` section in the plane, along an axis turned by `angle`, with a plain spring across it.
    fn turned(self, angle: f64) -> String {
        let (sin, cos) = angle.sin_cos();
        let vector = |along: String, across: String| {
            format!("[{cos} * {along} - {sin} * {across}, {sin} * {along} + {cos} * {across}]")
        };
        let drift = vector(
            self.drift(&format!("({cos} * x1 + {sin} * x2)")),
            format!("({sin} * x1 - {cos} * x2) * 3"),
        );
        let kernel = vector(self.kernel(&format!("({cos} * z1 + {sin} * z2)")), "0".into());
        let start = vector(self.start.to_string(), "0".into());
        format!(
            "{{dimension: 2, drift: {drift}, interaction: {kernel}, sigma: {}, initial: {{point: {start}}}}}",
            self.sigma
        )
    }
}

fn run(model: &str, measure: &str, sweep: &str, rest: &str) -> Results {
    let text = format!("model: {model}\nmeasure: {{quantity: {measure}}}\nsweep: {{{sweep}}}\n{rest}");
    Experiment::from_yaml(&text).run().unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The points of each of `measures`. As cases of one experiment, they share the search for the model's constants.
fn run_each<const M: usize>(model: &str, measures: [&str; M], sweep: &str, replicas: u32) -> [Vec<Point>; M] {
    let cases = measures.map(|measure| format!("  '{measure}': {{measure: {{quantity: {measure}}}}}\n"));
    let results = run(model, "moment", sweep, &format!("replicas: {replicas}\ncases:\n{}", cases.concat()));
    measures.map(|measure| results.points().iter().filter(|point| point.case == measure).cloned().collect())
}

/// By how many standard errors `a` exceeds `factor` times `b`, beyond a thousandth for their references. NaN if one
/// of them has no interval.
fn excess(a: &Measurement, b: &Measurement, factor: f64) -> f64 {
    let [a, a_error, b, b_error] =
        [a.value, a.stderr, b.value, b.stderr].map(|number| number.unwrap_or(f64::NAN));
    (a - factor * b) / (a_error.hypot(factor * b_error) + 1e-3 * a.abs())
}

/// A comparison of independent runs fails by chance once in about 50 000 at this many standard errors.
const CHANCE: f64 = 4.5;

/// Each measure, with the powers of length and of time in its value.
/// The first eight take no mean field, which costs a cloud in the plane.
const MEASURES: [(&str, i32, i32); 11] = [
    ("pathwise_error, method: rb_ips", 2, 0),
    ("w2_distance, method: discrete_ips", 1, 0),
    ("increment, method: discrete_ips", 2, 0),
    ("stationary_w1, method: discrete_ips", 1, 0),
    ("relaxation_rate, method: discrete_ips", 0, -1),
    ("contraction_rate, method: discrete_ips", 0, -1),
    ("replica_w1, method: discrete_rb_ips", 1, 0),
    ("strong_error, method: discrete_ips", 2, 0),
    ("strong_error, method: discrete_rb_ips, against: mvp", 2, 0),
    ("stationary_w1, method: discrete_ips, against: mvp", 1, 0),
    ("empirical_w1, method: discrete_ips", 1, 0),
];

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn moving_and_rescaling_a_model_moves_and_rescales_every_reading(
        model in ordinary(), origin in powers_of_ten(0.0..7.0), length in powers_of_ten(-12.0..12.0)
    ) {
        // The noise is the same, so only round-off and the choice of grids differ.
        let [plain, moved] = [PLAIN, Frame { origin, length, time: 1.0 }]
            .map(|frame| run_each(&model.in_frame(frame), MEASURES.map(|entry| entry.0), "N: 16, p: 2, tau: 2^-3, T: 4", 64));
        for (k, (measure, power, _)) in MEASURES.into_iter().enumerate() {
            let (plain, moved) = (&plain[k][0], &moved[k][0]);
            prop_assert_eq!(plain.caveats.len(), moved.caveats.len(), "{}", measure);
            for (name, reading) in plain.readings.iter().filter(|(_, reading)| reading.stderr.is_some()) {
                let factor = if name == "decay" { 1.0 } else { length.powi(power) };
                prop_assert!(excess(&moved.readings[name], reading, factor).abs() < 0.5, "{measure}: {name}");
            }
        }
    }

    #[test]
    fn the_unit_of_time_changes_rates_alone(model in ordinary(), time in powers_of_ten(-6.0..6.0)) {
        let [plain, slowed] = [1.0, time].map(|time| {
            let sweep = format!("N: 16, p: 2, tau: {:e}, T: {:e}", time / 8.0, 4.0 * time);
            run_each(&model.in_frame(Frame { time, ..PLAIN }), MEASURES.map(|entry| entry.0), &sweep, 256)
        });
        for (k, (measure, _, power)) in MEASURES.into_iter().enumerate() {
            let gap = excess(&slowed[k][0].readings["value"], &plain[k][0].readings["value"], time.powi(power));
            prop_assert!(gap.abs() < CHANCE, "{measure}: {gap}");
        }
    }

    #[test]
    fn turning_a_model_changes_no_distance_and_no_rate(model in ordinary(), angle in 0.0..6.3f64) {
        let measures: [&str; 8] = std::array::from_fn(|k| MEASURES[k].0);
        let [plain, turned] = [0.0, angle].map(|angle| run_each(&model.turned(angle), measures, "N: 16, p: 2, tau: 2^-3, T: 4", 256));
        for (k, measure) in measures.into_iter().enumerate() {
            let gap = excess(&turned[k][0].readings["value"], &plain[k][0].readings["value"], 1.0);
            prop_assert!(gap.abs() < CHANCE, "{measure}: {gap}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(10))]

    #[test]
    fn a_longer_run_never_lowers_a_supremum(model in awkward()) {
        let measures = [
            ("expectation, method: discrete_ips, test: exp(-100 * (x - 0.4)^2)", "sup"),
            ("strong_error, method: discrete_ips, against: discrete_rb_ips", "value"),
            ("w2_distance, method: discrete_ips, against: discrete_rb_ips", "value"),
            ("increment, method: discrete_ips", "value"),
        ];
        let all = run_each(&model.in_frame(PLAIN), measures.map(|entry| entry.0), "N: 16, p: 2, tau: 2^-4, T: [2, 200]", 64);
        for ((measure, reading), points) in measures.into_iter().zip(all) {
            let [short, long] = [0, 1].map(|point| &points[point].readings[reading]);
            let gap = excess(short, long, 1.0);
            prop_assert!(gap < CHANCE || gap.is_nan(), "{measure}: {short:?} against {long:?}");
        }
    }

    #[test]
    fn a_lower_bound_never_exceeds_its_upper_bound(model in awkward()) {
        let measures = [
            "w2_distance, method: discrete_rb_ips, against: discrete_ips",
            "stationary_w1, method: discrete_rb_ips, against: discrete_ips",
        ];
        let all = run_each(&model.in_frame(PLAIN), measures, "N: [2, 16], p: 2, tau: 2^-3, T: 4", 16);
        for ((measure, lower), points) in measures.into_iter().zip(["marginal", "lower"]).zip(all) {
            for point in points {
                let [lower, upper] = [lower, "value"].map(|name| point.readings[name].value.unwrap());
                prop_assert!(lower <= upper * (1.0 + 1e-9), "{measure}: {lower} above {upper}");
            }
        }
    }

    #[test]
    fn no_model_that_meets_the_hypotheses_refutes_a_theorem(model in awkward()) {
        let results = theorems(model, 128);
        let is_outside = |check: &random_batch::Check| crate::harness::has(&check.diagnostics, "failure-outside-hypotheses");
        prop_assert!(results.checks().iter().all(|check| check.verdict != Verdict::Violated || is_outside(check)), "{results}");
    }
}

/// Lemma 3.1, and Theorems 3.3, 3.4, 3.5, 3.6 and 4.1.
fn theorems(model: Model, replicas_for_rates: u32) -> Results {
    let cases = "replicas: 128
cases:
  lemma 3.1: {replicas: RATES, measure: {quantity: increment}, checks: [rate: {in: tau, order: 1}]}
  theorem 3.3: {replicas: RATES, checks: [rate: {in: tau, order: 1}]}
  theorem 3.4:
    measure: {quantity: moment, power: 4}
    hypotheses: [assumption_3_1, assumption_3_2, small_step]
    sweep: {tau: 2^-4, T: 32}
    checks: [bounded: {in: t}]
  theorem 3.5:
    measure: {quantity: contraction_rate, partner: {point: -1}}
    sweep: {tau: 2^-4, T: 8}
    checks: [at_least: {value: beta}, envelope: {of: w1}]
  theorem 3.6:
    measure: {quantity: relaxation_rate}
    sweep: {tau: 2^-4, T: 8}
    checks: [at_least: {value: lambda}]
  theorem 4.1:
    measure: {quantity: pathwise_error, method: ips, against: mvp}
    sweep: {N: [8, 32, 128], tau: 2^-3}
    checks: [rate: {in: N, order: -1}]
"
    .replace("RATES", &replicas_for_rates.to_string());
    let sweep = "N: 16, p: 2, tau: [2^-4, 2^-5, 2^-6], T: 1";
    run(&model.in_frame(PLAIN), "strong_error, method: discrete_rb_ips", sweep, &cases)
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn an_ordinary_model_keeps_its_firm_verdicts(model in ordinary()) {
        let results = theorems(model, 512);
        let firm = results.checks().iter().filter(|check| matches!(check.verdict, Verdict::Sharp | Verdict::Holds));
        // With so few replicas, the order in N is at the edge of what can be decided.
        prop_assert!(firm.count() + 1 >= results.checks().len(), "{results}");
    }
}
