//! Constants and hypotheses.

use proptest::prelude::*;
use random_batch::internals::*;

use super::{
    in_code, model,
    testing::{assert_close, seeded},
};

const LORENTZ: &str = "z / (1 + r^2)";
const DOUBLE_WELL: &str = "-x + 1.5 * tanh(x)";

fn assert_constants(model: &Model, expected: &[(&str, f64)]) {
    let constants = Theory::of(model).constants();
    for (name, value) in expected {
        let got = constants[*name].unwrap_or(f64::NAN);
        assert!((got - value).abs() <= 2e-4 * value, "{name} = {got}, not {value}");
    }
}

fn finding(dimension: usize, drift: &str, kernel: &str, hypothesis: Hypothesis) -> Finding {
    Theory::of(&model(dimension, drift, kernel)).test(hypothesis, Some(0.25))
}

#[test]
fn constants_match_independent_values() {
    // sup |K″| = 3/4 + √2/2 for the Lorentz kernel, and λ = β / (log 4 + β/2 + 1).
    let linear =
        [("L0", 1.0), ("L1", 1.457107), ("alpha", 1.0), ("theta", 0.0), ("tau0", 0.5), ("lambda", 0.0995503)];
    let linear_f =
        [("R0", 0.0), ("R1", 2.0), ("c0", 0.5), ("phi0", 1.0), ("beta", 0.25), ("L1_max", 0.03125)];
    assert_constants(&model(1, "-x", LORENTZ), &[linear, linear_f].concat());
    assert_constants(&model(3, "-x", "0"), &linear_f);
    let well = [
        ("R0", 2.57568),
        ("R1", 4.77137),
        ("c0", 0.0767386),
        ("phi0", 0.707808),
        ("beta", 0.0383693),
        ("L1_max", 0.00339476),
    ];
    assert_constants(&model(1, DOUBLE_WELL, "0"), &well);
}

#[test]
fn norms_of_derivatives_are_found_off_the_axes() {
    // A Jacobian with all entries −1 has norm 2 along the diagonal, and √2 along an axis.
    assert_constants(&model(2, "-(x1 + x2)", "0"), &[("L0", 2.0)]);
    // Both components are sin(3 z1 + 4 z2): the second derivative has norm 25 √2.
    assert_constants(&model(2, "-x", "sin(3 * z1 + 4 * z2)"), &[("L1", 25.0 * 2f64.sqrt())]);
    assert_constants(&model(1, "-x", "tanh(100 * (z - 0.3))"), &[("L1", 4e4 / 27f64.sqrt())]);
}

#[test]
fn f_is_the_closed_form_for_a_linear_drift() {
    // f′ = 1 − r²/8 up to R₁ = 2.
    let contraction = Theory::of(&model(1, "-x", "0")).contraction.unwrap();
    assert_close(contraction.f(1.0), 1.0 - 1.0 / 24.0, 1e-6);
    assert_close(contraction.f(4.0), 2.0 - 8.0 / 24.0 + 1.0, 1e-6);
}

#[test]
fn a_broken_hypothesis_comes_with_its_point() {
    use Hypothesis::*;
    let cases = [
        (1, "x - x^3", LORENTZ, Bounded, "|∇b| reaches"),
        (3, "x - x * r^2", LORENTZ, Bounded, "|∇b| reaches"),
        (1, "-x", "-z", Bounded, "|K| reaches"),
        (1, "-x", "log(1 + r^2)", Bounded, "|K| reaches"),
        (1, "-x", "z / r^2", Bounded, "near z = 0"),
        (2, "-x", "z / r^2", Bounded, "near z = (0, 0)"),
        (1, "-x", "-z * step(0.7 - r)", Bounded, "0.7"),
        (1, "-x", "exp(-r)", Bounded, "|∇²K| grows without bound near z = 0"),
        (1, "-x + 0.001 * step(x - 2)", "0", Bounded, "near x = 2"),
        (1, "-x", "sin(z^2)", Bounded, "|∇K| reaches"),
        (1, "-x", "0.001 * sin(z^2) / sqrt(1 + z^2)", Bounded, "|∇²K| reaches"),
        (
            1,
            "-x",
            "tanh(z) + 1e-6 * step(0.001 - abs(z - 40))",
            Bounded,
            "|∇K| grows without bound near z = 40",
        ),
        (3, "-x + 1e-3 * step(1e-3 - abs(x1 + x2 - 7 * x3 - 50))", "0", Bounded, "|∇b| grows without bound"),
        (1, "-x", "r^1.9 / (1 + r^2)", Bounded, "|∇²K| grows without bound near z = 0"),
        (1, "-x / (1 + r)^0.2", "0", Dissipative, "falls to"),
        (1, "-x / (1 + r)^0.2", "0", Kappa, "liminf"),
        (1, "log(x)", "0", Bounded, "not finite"),
        (2, "-x - 1.05 * (x1 + x2 - x)", "0", Dissipative, "falls to -0.05"),
        (2, "-(x1 + x2)", "0", Dissipative, "falls to 0"),
        (2, "-x - 1.05 * (x1 + x2 - x)", "0", Kappa, "liminf"),
        (1, "-tanh(x)", "0", Dissipative, "falls to"),
        (2, "-x1", "0", Dissipative, "falls to"),
        (1, "-x * (2 + sin(x))", "0", Bounded, "|∇b| reaches"),
        (1, "-x * (2 + sin(x))", "0", Kappa, "no lower bound"),
        (1, "x", "0", Kappa, "liminf"),
        (1, "-tanh(x)", "0", Kappa, "liminf"),
        (1, "-x + sign(x)", "0", Kappa, "no lower bound"),
        (1, "-x", LORENTZ, WeakInteraction, "1.457 ≥"),
        (1, "-2 * x", "0", SmallStep, "0.25 ≥"),
    ];
    for (dimension, drift, kernel, hypothesis, witness) in cases {
        let Finding { status, detail, .. } = finding(dimension, drift, kernel, hypothesis);
        assert!(
            status == Status::NotMet && detail.contains(witness),
            "{drift}, {kernel}: {status:?}, {detail}"
        );
    }
}

#[test]
fn certified_models_meet_every_hypothesis() {
    let cases = [
        (1, "-x", "0.01 * z / (1 + r^2)"),
        (3, "-x", "0.01 * z / (1 + r^2)"),
        (1, DOUBLE_WELL, "-0.001 * z / (1 + r^2)"),
        (2, "1 - x + sin(x)", "0"),
        (1, "-x + 1e-4 * tanh(x / 1e-4)", "1e-3 * r^2.5 / (1 + r^4)"),
    ];
    for (dimension, drift, kernel) in cases {
        let theory = Theory::of(&model(dimension, drift, kernel));
        for hypothesis in Hypothesis::ALL {
            let finding = theory.test(hypothesis, Some(0.0625));
            assert_eq!(finding.status, Status::Met, "{drift}: {}", finding.detail);
        }
    }
    assert_eq!(Theory::of(&model(1, "-x + 100 * sin(x)", "0")).constants()["beta"], None);
    assert_eq!(finding(1, "-x + 0.01 * tanh(x / 1e-4)", "0", Hypothesis::Concave).status, Status::Met);
    assert_eq!(finding(1, "-x * log(1 + r^2)", "0", Hypothesis::Dissipative).status, Status::Met);
    assert_eq!(finding(1, "-x / log(2 + r^2)", "0", Hypothesis::Dissipative).status, Status::Undetermined);
    assert_eq!(finding(1, "-sqrt(x)", "0", Hypothesis::Dissipative).status, Status::Undetermined);
    assert_eq!(finding(1, "x - x^3", "0", Hypothesis::Kappa).status, Status::Met);
    assert_eq!(finding(1, "-x", "1 - (1 + r^2)^-0.05", Hypothesis::Bounded).status, Status::Undetermined);
}

/// One formula for each coordinate of the drift, and one for all of the kernel.
fn model_of(drift: &[String], kernel: &str, sigma: f64) -> Model {
    let argument = Argument { letter: 'x', dimension: drift.len() };
    let formulas: Vec<_> = drift.iter().map(|text| argument.parse(text, &[]).unwrap()).collect();
    let mut model = model(drift.len(), "0", kernel);
    model.drift = Field::from_formulas(&formulas, argument, &|_| f64::NAN);
    model.initial = Initial::Normal { mean: vec![0.0; drift.len()], std: vec![0.0; drift.len()] };
    model.sigma = Sigma::Constant(vec![sigma; drift.len()]);
    model
}

#[test]
fn one_weak_direction_is_found_among_many() {
    for (dimension, rate) in [(5, 0.1), (30, 1e-3)] {
        let component = |c: usize| if c == dimension { format!("{rate} * x{c}") } else { format!("-x{c}") };
        let theory = Theory::of(&model_of(&(1..=dimension).map(component).collect::<Vec<_>>(), "0", 1.0));
        for hypothesis in [Hypothesis::Dissipative, Hypothesis::Kappa] {
            assert_eq!(theory.test(hypothesis, None).status, Status::NotMet);
        }
    }
}

#[test]
fn a_narrow_feature_is_found_far_from_the_origin() {
    // The greatest slope of a exp(−(u/w)²) is a √(2/e) / w.
    let slope = 1e-2 * (2.0 / std::f64::consts::E).sqrt() / 1e-4;
    assert_constants(&model(1, "-x + 1e-2 * exp(-((x - 321) / 1e-4)^2)", "0"), &[("L0", slope + 1.0)]);
    let bump = "1e-2 * exp(-((x1 - 3)^2 + (x2 + 40)^2 + (x3 - 7)^2) / 1e-8)";
    assert_constants(&model_of(&[bump.into(), "0".into(), "0".into()], "0", 1.0), &[("L0", slope)]);
}

#[test]
fn a_finding_says_on_what_it_rests() {
    let basis = |model: &Model, hypothesis| Theory::of(model).test(hypothesis, None).basis;
    let mut well = model(1, DOUBLE_WELL, LORENTZ);
    for hypothesis in [Hypothesis::Bounded, Hypothesis::Dissipative, Hypothesis::Kappa] {
        assert!(matches!(basis(&well, hypothesis), Some(Basis::Bounded { x: Some(1e6..), .. })));
    }
    // Smooth, but 0/0 at the origin, where intervals give no bound.
    assert_eq!(basis(&model(1, "-x", "sin(z) / z"), Hypothesis::Bounded), Some(Basis::Searched));
    well.drift = in_code('x', |x| 1.5 * x.tanh() - x);
    assert_eq!(basis(&well, Hypothesis::Bounded), Some(Basis::SearchedCode));
}

#[test]
fn forces_in_code_are_searched_around_their_start() {
    let mut coded = model(1, "0", "0");
    coded.initial = Initial::Normal { mean: vec![103.0], std: vec![0.0] };
    coded.drift = in_code('x', |x| 1.5 * (x - 100.0).tanh() - (x - 100.0));
    coded.interaction = in_code('z', |z| z / (1.0 + z * z));
    assert_constants(&coded, &[("L0", 1.0), ("L1", 1.457107), ("beta", 0.0383693)]);
    coded.interaction = in_code('z', |z| z.tanh() + 1e-3 * f64::from(z > 2.0));
    let Finding { status, detail, .. } = Theory::of(&coded).test(Hypothesis::Bounded, None);
    assert!(status == Status::NotMet && detail.contains("near z = 2"), "{detail}");
}

/// The constants and the statuses of a model with the given unit of length and of time, brought back to units of 1.
fn in_unit_terms(model: &Model, length: f64, time: f64) -> (Vec<f64>, [Status; 6]) {
    let theory = Theory::of(model);
    let constants = theory.constants();
    let units = [
        ("L0", 1.0 / time),
        ("alpha", 1.0 / time),
        ("tau0", time),
        ("R0", length),
        ("R1", length),
        ("phi0", 1.0),
    ];
    let units = units.into_iter().chain([
        ("theta", length * length / time),
        ("beta", 1.0 / time),
        ("lambda", 1.0 / time),
    ]);
    let values = units.map(|(name, unit)| constants[name].unwrap_or(f64::NAN) / unit).collect();
    (values, Hypothesis::ALL.map(|hypothesis| theory.test(hypothesis, Some(0.01 * time)).status))
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn constants_follow_a_model_that_is_moved_rescaled_and_turned(
        (depth, stiffness) in (0.0..3.0f64, 0.5..2.0f64),
        (log_length, log_time, log_offset) in (-9.0..9.0f64, -4.0..4.0f64, -1.0..7.0f64),
        angle in prop::option::of(0.0..6.3f64),
    ) {
        // A well along the first of two axes that are turned by `angle`, or on the line.
        let build = |length: f64, time: f64, offset: f64, angle: Option<f64>| {
            let (sin, cos) = angle.unwrap_or(0.0).sin_cos();
            let [a, b] = ["x1", "x2"].map(|x| format!("(({x} - {:e}) / {length:e})", offset * length));
            let [u, v] = match angle {
                None => [a, "0".into()],
                Some(_) => [format!("({cos} * {a} + {sin} * {b})"), format!("({cos} * {b} - {sin} * {a})")],
            };
            let [well, spring] = [format!("({depth} * tanh({u}) - {u})"), format!("(-{stiffness} * {v})")];
            let drift = [format!("{cos} * {well} - {sin} * {spring}"), format!("{sin} * {well} + {cos} * {spring}")];
            let drift = drift.map(|formula| format!("{:e} * ({formula})", length / time));
            let kernel = format!("{:e} * z / (1 + (r / {length:e})^2)", 1e-6 / time);
            let model = model_of(&drift[..1 + usize::from(angle.is_some())], &kernel, length / time.sqrt());
            in_unit_terms(&model, length, time)
        };
        let plain = build(1.0, 1.0, 0.0, angle.map(|_| 0.0));
        let changed = build(10f64.powf(log_length), 10f64.powf(log_time), 10f64.powf(log_offset), angle);
        prop_assert_eq!(plain.1, changed.1);
        let is_near = |(a, b): (&f64, &f64)| (a - b).abs() <= 5e-3 * a + 1e-6;
        prop_assert!(plain.0.iter().zip(&changed.0).all(is_near), "{:?} against {:?}", plain.0, changed.0);
    }
}

#[test]
fn a_rate_that_is_too_large_fails_the_lemma() {
    let mut theory = Theory::of(&model(1, "-x + 1.5 * tanh(x)", "0"));
    let contraction = theory.contraction.as_mut().and_then(std::sync::Arc::get_mut).unwrap();
    assert_eq!(contraction.verify(Basis::Searched).status, Status::Met);
    contraction.c0 *= 1.1;
    assert_eq!(contraction.verify(Basis::Searched).status, Status::NotMet);
}
