use super::*;
use crate::testing::{assert_close, model};

const DOUBLE_WELL: [&str; 2] = ["-x + 1.5 * tanh(x)", "-0.25 * z / (1 + z^2)"];

fn moment(density: &Density, power: i32) -> f64 {
    density.masses.iter().enumerate().map(|(k, mass)| mass * density.grid.centre(k).powi(power)).sum()
}

fn point(x: f64) -> Initial {
    Initial::Normal { mean: vec![x], std: vec![0.0] }
}

#[test]
fn invariant_second_moments_match_an_independent_solver() {
    assert_close(moment(&invariant(&model(1, "-x", "z / (1 + z^2)"), 2048).unwrap(), 2), 0.700106, 2e-5);
    assert_close(
        moment(&invariant(&model(1, DOUBLE_WELL[0], DOUBLE_WELL[1]), 2048).unwrap(), 2),
        2.01314,
        2e-5,
    );
}

#[test]
fn relaxation_rates_match_the_linearised_operator() {
    for ([drift, kernel], span, rate) in [(["-x", "z / (1 + z^2)"], 8.0, 1.0), (DOUBLE_WELL, 40.0, 0.172801)]
    {
        let mut means = Vec::new();
        evolve(&model(1, drift, kernel), &point(1.0), span, (1024, 1000), |density, _| {
            means.push(moment(density, 1))
        })
        .unwrap();
        assert_close((means[900] / means[1000]).ln() / (span / 10.0), rate, 2e-4);
    }
}

#[test]
fn the_linear_model_from_a_point_has_the_exact_mean_force() {
    // K∗ρ = E X − x + 1/2, and d E X / dt = −E X + 1/2.
    let law = Law::new(&model(1, "-x", "0.5 - z"), &point(2.0), 1.0, (1024, 128)).unwrap();
    let mut force = [0.0];
    law.force(0.7, &[0.3], &mut force);
    assert_close(force[0], 0.5 + 1.5 * (-0.7f64).exp() - 0.3 + 0.5, 1e-4);
}

#[test]
fn a_law_that_cannot_be_computed_is_an_error() {
    assert!(invariant(&model(1, "1", "0"), 256).is_err());
    assert!(invariant(&model(1, "log(x)", "0"), 256).is_err());
}
