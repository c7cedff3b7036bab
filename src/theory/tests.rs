use super::*;
use crate::testing::{assert_close, model};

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
        let Finding { status, detail } = finding(dimension, drift, kernel, hypothesis);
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
    ];
    for (dimension, drift, kernel) in cases {
        let theory = Theory::of(&model(dimension, drift, kernel));
        for hypothesis in Hypothesis::ALL {
            let finding = theory.test(hypothesis, Some(0.0625));
            assert_eq!(finding.status, Status::Met, "{drift}: {}", finding.detail);
        }
    }
    assert_eq!(Theory::of(&model(1, "-x + 100 * sin(x)", "0")).constants()["beta"], None);
    assert_eq!(finding(1, "-x", "sin(z^2)", Hypothesis::Bounded).status, Status::Undetermined);
    assert_eq!(finding(1, "x - x^3", "0", Hypothesis::Kappa).status, Status::Met);
    assert_eq!(finding(1, "-x", "1 - (1 + r^2)^-0.05", Hypothesis::Bounded).status, Status::Undetermined);
}
