//! One start cannot show equilibrium.

use random_batch::Verdict::*;

use super::{assert_abstains, assert_is_too_far, assert_near, has, run, value, verdicts};

#[test]
fn nothing_passes_from_one_well_of_a_metastable_model() {
    let results = run("metastable", &[]);
    let [rate, level, empirical, relaxation] = results.checks() else { panic!("four checks") };
    [rate, level].into_iter().for_each(|check| assert_abstains(check, "starts-stay-apart"));
    assert_abstains(relaxation, "slower-mode");
    // The message names the cause.
    assert!([rate, level, relaxation].iter().all(|check| check.notes.concat().contains("one invariant law")));
    assert_is_too_far(&results, empirical, "transient-error");
    // Half of the mass is a whole distance between the wells away.
    assert_near(value(&results, 6, "value"), 2.985, 0.01);
}

#[test]
fn a_slow_mode_is_found_in_any_coordinate_and_for_any_quantity() {
    let model = "{dimension: 3, drift: [-x1, -x2, 50 - x3 + 3 * tanh(x3 - 50)], interaction: 0, sigma: 0.4, initial: {point: [1, 1, 52]}}";
    let measures = [
        ("stationary_w1", "starts-stay-apart"),
        ("w1_envelope, period: 2", "starts-stay-apart"),
        ("relaxation_rate", "slower-mode"),
        ("contraction_rate, partner: {point: [0, 0, 54]}", "slower-mode"),
    ];
    for (measure, code) in measures {
        let measure = format!("{{quantity: {measure}, method: discrete_ips}}");
        let sets = [
            ("model", model),
            ("measure", &measure),
            ("sweep", "{N: 16, tau: 2^-3, T: 8}"),
            ("replicas", "256"),
        ];
        let results = run("biased-supremum", &sets);
        assert!(has(&results.points()[0].diagnostics, code), "{measure}: {results}");
    }
}

#[test]
fn several_invariant_laws_are_named_and_leave_the_mean_field_its_verdict() {
    let ordered = |measure: &str, tau: &str, checks: &str| {
        let model = "{drift: x - x^3, interaction: -z, sigma: 0.5, initial: {point: 1}}";
        let sweep = &format!("{{N: [16, 64, 256], tau: {tau}, T: 8}}");
        run(
            "plateau",
            &[
                ("model", model),
                ("measure", measure),
                ("sweep", sweep),
                ("replicas", "128"),
                ("checks", checks),
            ],
        )
    };
    let empirical =
        ordered("{quantity: empirical_w1, method: discrete_ips}", "2^-7", "[rate: {in: N, order: -0.5}]");
    assert!(matches!(verdicts(&empirical)[..], [Sharp | Holds]), "{empirical}");
    assert!(has(&empirical.checks()[0].diagnostics, "several-laws"));
    let finite =
        ordered("{quantity: relaxation_rate, method: discrete_ips}", "2^-4", "[at_least: {value: 0.1}]");
    assert_abstains(&finite.checks()[0], "slower-mode");
    assert!(finite.checks()[0].notes.concat().contains("several invariant"));
}

#[test]
fn a_spiral_has_the_rate_of_its_envelope_and_a_symmetric_start_is_named() {
    let results = run("slowest-mode", &[]);
    // The modulus of Euler's multiplier, 1 − τ ± 0.3 τ i.
    assert_near(value(&results, 0, "value"), -64.0 * (63.0f64 / 64.0).hypot(0.3 / 64.0).ln(), 1e-6);
    assert!(
        results.points()[0].caveats.is_empty() && has(&results.points()[0].diagnostics, "oscillating-decay")
    );
    assert!(has(&results.points()[1].diagnostics, "slower-mode"));
}

#[test]
fn oscillating_and_defective_decays_have_their_spectral_rates() {
    // A damped oscillator with the eigenvalues −0.3 ± 1.98i, a Jordan block at −1, and two plain modes.
    for (drift, start, rate) in [
        ("[x2, -4 * x1 - 0.6 * x2]", "[2, 0]", 0.3),
        ("[-x1 + 10 * x2, -x2]", "[0, 1]", 1.0),
        ("[-2 * x1, -0.5 * x2]", "[50, 1]", 0.5),
    ] {
        let model = format!(
            "{{dimension: 2, drift: {drift}, interaction: 0, sigma: 1, initial: {{point: {start}}}}}"
        );
        let sets = [
            ("model", &*model),
            ("measure", "{quantity: relaxation_rate, method: ips}"),
            ("sweep", "{N: 64, tau: 2^-4, T: 10}"),
        ];
        let results = run("biased-supremum", &sets);
        assert_near(value(&results, 0, "value"), rate, 0.02);
        assert!(results.points()[0].caveats.is_empty(), "{results}");
    }
}

#[test]
fn a_decay_that_is_no_exponential_has_no_rate() {
    let sets = [
        ("model", "{drift: -x^3, interaction: 0, sigma: 0, initial: {point: 1}}"),
        ("measure", "{quantity: contraction_rate, method: discrete_ips, partner: {point: -1}}"),
    ];
    assert!(has(&run("biased-supremum", &sets).points()[0].diagnostics, "unsettled-decay"));
}
