//! One start cannot show equilibrium.

use random_batch::Verdict::*;

use super::{assert_abstains, assert_near, run, value, verdicts};

#[test]
fn nothing_passes_from_one_well_of_a_metastable_model() {
    let results = run("metastable", &[]);
    let [rate, level, empirical, relaxation] = results.checks() else { panic!("four checks") };
    [rate, level, relaxation]
        .into_iter()
        .for_each(|check| assert_abstains(check, "one invariant law, but a slow mode"));
    assert_abstains(empirical, "mostly transient");
    // Half of the mass is a whole distance between the wells away.
    assert_near(value(&results, 6, "value"), 2.985, 0.01);
}

#[test]
fn a_slow_mode_is_found_in_any_coordinate_and_for_any_quantity() {
    let model = "{dimension: 3, drift: [-x1, -x2, 50 - x3 + 3 * tanh(x3 - 50)], interaction: 0, sigma: 0.4, initial: {point: [1, 1, 52]}}";
    let measures = [
        "stationary_w1",
        "w1_envelope, period: 2",
        "relaxation_rate",
        "contraction_rate, partner: {point: [0, 0, 54]}",
    ];
    for measure in measures {
        let measure = format!("{{quantity: {measure}, method: discrete_ips}}");
        let sets = [
            ("model", model),
            ("measure", &measure),
            ("sweep", "{N: 16, tau: 2^-3, T: 8}"),
            ("replicas", "256"),
        ];
        let results = run("biased-supremum", &sets);
        assert!(results.points()[0].caveats.concat().contains("slow mode"), "{measure}: {results}");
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
    assert!(empirical.checks()[0].notes.concat().contains("several invariant laws"));
    let finite =
        ordered("{quantity: relaxation_rate, method: discrete_ips}", "2^-4", "[at_least: {value: 0.1}]");
    assert_abstains(&finite.checks()[0], "several invariant laws");
}

#[test]
fn a_spiral_has_the_rate_of_its_envelope_and_a_symmetric_start_is_named() {
    let results = run("slowest-mode", &[]);
    // The modulus of Euler's multiplier, 1 − τ ± 0.3 τ i.
    assert_near(value(&results, 0, "value"), -64.0 * (63.0f64 / 64.0).hypot(0.3 / 64.0).ln(), 1e-6);
    assert!(
        results.points()[0].caveats.is_empty() && results.points()[0].notes.concat().contains("oscillates")
    );
    assert!(results.points()[1].caveats.concat().contains("does not excite the slowest mode"));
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
    assert!(run("biased-supremum", &sets).points()[0].caveats.concat().contains("not one exponential"));
}
