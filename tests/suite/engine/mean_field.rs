//! The Fokker–Planck equation and its invariant laws.

use random_batch::{Error, internals::*};

use super::{model, testing::assert_close};

const DOUBLE_WELL: [&str; 2] = ["-x + 1.5 * tanh(x)", "-0.25 * z / (1 + z^2)"];

fn moment(density: &Density, power: i32) -> f64 {
    density.masses.iter().enumerate().map(|(k, mass)| mass * density.grid.centre(k).powi(power)).sum()
}

fn point(x: f64) -> Initial {
    Initial::Normal { mean: vec![x], std: vec![0.0] }
}

fn invariant(model: &Model, cells: usize) -> Result<Density, Error> {
    Landscape { model, zeros: &[], margin: 1.0 }.invariant(&model.initial, cells)
}

fn at_end(model: &Model, span: f64) -> Density {
    let mut last = None;
    evolve(model, &model.initial, span, (1024, 128), |density, _| last = Some(density.clone())).unwrap();
    last.unwrap()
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

    // A crowd, which reaches past both ends of the grid, takes another path to the same bits.
    let points: Vec<f64> = (0..1000).map(|k| f64::from(k - 500) / 20.0).collect();
    let mut forces = vec![0.0; points.len()];
    law.force(0.7, &points, &mut forces);
    for (&x, &in_the_crowd) in points.iter().zip(&forces) {
        law.force(0.7, &[x], &mut force);
        assert_eq!(force[0], in_the_crowd);
        assert!((force[0] - (1.0 + 1.5 * (-0.7f64).exp() - x)).abs() < 1e-3, "at {x}");
    }
}

#[test]
fn a_law_that_cannot_be_computed_is_an_error() {
    assert!(invariant(&model(1, "1", "0"), 256).is_err());
    assert!(invariant(&model(1, "log(x)", "0"), 256).is_err());
}

#[test]
fn a_feature_narrower_than_a_cell_acts_through_its_moments() {
    // K = a δ moves the mean at the speed a ∫ρ², and ρ stays near N(0, 1 + t).
    let spike = model(1, "0", "1e8 * z^2 * exp(-(z / 0.001)^2)");
    assert_close(moment(&at_end(&spike, 1.0), 1), 0.05 * (2f64.sqrt() - 1.0), 1e-3);
    // K = −a δ′ adds a ρ ρ′ to the flux, so the variance grows by a ∫ρ² per unit time on top of σ².
    let dipole = model(1, "0", "1e8 * z * exp(-(z / 0.001)^2)");
    let plain = moment(&at_end(&model(1, "0", "0"), 1.0), 2);
    assert_close(moment(&at_end(&dipole, 1.0), 2) - plain, 0.05 * (2f64.sqrt() - 1.0), 0.02);
    // A spike of area ½ in b makes the invariant density e times higher on its right.
    let wall = model(1, "-x + 0.5 / sqrt(pi) / 1e-5 * exp(-(x / 1e-5)^2)", "0");
    assert_close(
        moment(&invariant(&wall, 4096).unwrap(), 1),
        0.5f64.tanh() / std::f64::consts::PI.sqrt(),
        1e-3,
    );
}

#[test]
fn a_singular_kernel_acts_through_its_principal_value() {
    // For Dyson's motion d E x² / dt = 1 + σ² − 2 E x².
    assert_close(moment(&invariant(&model(1, "-x", "1 / z"), 1024).unwrap(), 2), 1.0, 1e-3);
}

#[test]
fn forces_that_the_grid_cannot_resolve_are_marked() {
    assert!(at_end(&model(1, "-x + 1e10 * (x - 0.3) * exp(-((x - 0.3) / 1e-4)^2)", "0"), 1.0).flaw.is_some());
    assert!(at_end(&model(1, "-x", "sin(1e7 * z)"), 1.0).flaw.is_some());
    assert!(at_end(&model(1, "-sign(x)", "-z / r * step(0.5 - r)"), 1.0).flaw.is_none());
}

#[test]
fn a_search_that_stalls_says_that_the_law_has_not_settled() {
    // The repulsion is too stiff for long steps, and with so little noise the frozen equilibrium is far from the law.
    let mut model = model(1, "0.04 * (2 * tanh(x) - x)", "z / 0.08 * exp(-(z / 0.08)^2)");
    model.sigma = Sigma::Constant(vec![0.03]);
    assert!(invariant(&model, 256).unwrap().flaw == Some(Flaw::Unsettled));
}

#[test]
fn a_slow_mode_is_told_from_several_invariant_laws() {
    for (drift, kernel, sigma, is_unique) in
        [("-x + 3 * tanh(x)", "0", 0.4, true), ("x - x^3", "-z", 1.1, true), ("x - x^3", "-z", 0.7, false)]
    {
        let mut model = model(1, drift, kernel);
        model.sigma = Sigma::Constant(vec![sigma]);
        let landscape = Landscape { model: &model, zeros: &[-3.0, 0.0, 3.0], margin: 1.0 };
        let law = landscape.invariant(&point(2.0), 1024).unwrap();
        assert_eq!(
            (moment(&law, 1).abs() < 1e-3, !landscape.has_another(&law)),
            (is_unique, is_unique),
            "{drift}, {sigma}"
        );
    }
}

#[test]
fn a_narrow_invariant_law_far_from_its_start_and_the_origin_is_resolved() {
    let mut model = model(1, "1e6 - x", "-z");
    (model.sigma, model.initial) = (Sigma::Constant(vec![1e-3]), point(1e6 + 2.0));
    assert_close(invariant(&model, 1024).unwrap().mean_and_deviation().1, 1e-3 / 2.0, 1e-3);
}
