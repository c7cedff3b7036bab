//! Laws that stay clear of where b or σ has no value, and laws that do not.

use random_batch::{Experiment, Verdict};

use super::{assert_near, run, value, verdicts};
use crate::harness::{self, in_repository};

#[test]
fn a_square_root_diffusion_under_fellers_condition_has_a_mean_field() {
    let results = run("cir-mvp-sqrt-refused", &[]);
    assert_eq!(verdicts(&results), [Verdict::Holds]);
    assert_near(value(&results, 0, "value"), 1.0, 0.01);
}

#[test]
fn its_invariant_law_is_found_on_either_side_of_the_edge() {
    // It is a gamma law. The particles are as far from the one that is solved for as from that.
    for (sign, start) in [("", 1), ("-", -1)] {
        let model = format!(
            "drift: 2 * ({start} - x), interaction: 0, sigma: 0.5 * sqrt({sign}x), initial: {{point: {start}}}"
        );
        let distance = |quantity: &str| {
            let measure = format!("quantity: {quantity}, method: mvp");
            value(&harness::run(&model, &measure, "N: 4096, tau: 2^-5, T: 4", "replicas: 8"), 0, "value")
        };
        let known = distance(&format!("law_w1, density: 'exp(15 * log(max({sign}x, 1e-9)) - 16 * abs(x))'"));
        assert_near(distance("empirical_w1"), known, 0.03);
    }
}

#[test]
fn a_drift_with_a_logarithm_has_a_mean_field() {
    // log x is an Ornstein–Uhlenbeck process, which settles at −σ²/2.
    let model = "drift: -x * log(x), interaction: 0, sigma: 0.3 * x, initial: {point: 2}";
    let results = harness::run(
        model,
        "quantity: expectation, method: mvp, test: log(x)",
        "N: 1024, T: 1",
        "replicas: 64",
    );
    harness::assert_near(&results, 0, -0.045 + (2f64.ln() + 0.045) * (-1f64).exp());
}

#[test]
fn a_law_that_reaches_the_edge_is_refused() {
    for (key, formula, term) in
        [("model.sigma", "3 * sqrt(x)", "noise"), ("model.drift", "-4 * sqrt(x)", "drift")]
    {
        let file = Experiment::from_file(in_repository("tests/faults/cir-mvp-sqrt-refused.yaml")).unwrap();
        let error = file.set("model.sigma", "1").set(key, formula).run().err().unwrap().to_string();
        assert!(
            error.contains("law reaches") && error.contains(&format!("the {term} is not finite")),
            "{error}"
        );
    }
}
