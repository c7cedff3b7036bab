//! Slopes of heavy-tailed means, on random models and tables whose order is known.

use proptest::prelude::*;
use random_batch::{Check, Experiment, Verdict};

use crate::{
    harness::{Sandbox, has, run, seeded},
    linear::{geometric_error, log_slope},
};

const TAUS: [f64; 5] = [0.0625, 0.03125, 0.015625, 0.0078125, 0.00390625];
const REPLICAS: usize = 256;

/// The check of `order` on a table with this `error` at each step, by its index, and replica.
fn on_table(order: f64, error: impl Fn(usize, usize) -> f64) -> Check {
    let rows = (0..TAUS.len()).flat_map(|k| (0..REPLICAS).map(move |replica| (k, replica)));
    let rows: String =
        rows.map(|(k, replica)| format!("{},{replica},{:e}\n", TAUS[k], error(k, replica))).collect();
    let sandbox = Sandbox::empty();
    sandbox.write("errors.csv", format!("tau,replica,value\n{rows}"));
    let path = sandbox.path("errors.csv");
    let file = format!("data: '{}'\nchecks: [rate: {{in: tau, order: {order}}}]", path.display());
    Experiment::from_yaml(&file).run().unwrap().checks()[0].clone()
}

/// A factor of order one for each step and replica.
fn scatter() -> impl Strategy<Value = Vec<Vec<f64>>> {
    prop::collection::vec(prop::collection::vec(0.9..1.1f64, REPLICAS), TAUS.len())
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn geometric_motion_gets_no_wrong_verdict(
        growth in -0.2..1.0f64,
        volatility in 0.6..1.6f64,
        is_milstein in any::<bool>(),
        seed in 1..1000u32,
    ) {
        let order = log_slope(TAUS.map(|tau| (tau, geometric_error(growth, volatility, tau, is_milstein))));
        let scheme = if is_milstein { "milstein" } else { "euler" };
        let results = run(
            &format!("drift: {growth} * x, interaction: 0, sigma: {volatility} * x, initial: {{point: 1}}"),
            &format!("quantity: strong_error, method: discrete_ips, scheme: {scheme}"),
            &format!("N: 2, tau: {TAUS:?}, T: 1"),
            &format!(
                "seed: {seed}\nreplicas: 512\nchecks: [rate: {{in: tau, order: {order}}}, rate: {{in: tau, order: {}}}]",
                order + 0.5
            ),
        );
        let [right, wrong] = [0, 1].map(|k| results.checks()[k].verdict);
        prop_assert!(right != Verdict::Violated && !matches!(wrong, Verdict::Sharp | Verdict::Holds), "{results}");
    }

    #[test]
    fn a_path_that_is_large_at_every_step_cancels(scatter in scatter(), size in 50.0..300.0f64, order in 0.5..3.0f64) {
        let error = |k: usize, replica: usize| TAUS[k].powf(order) * scatter[k][replica] * if replica == 0 { size } else { 1.0 };
        let [slower, faster] = [-0.25, 0.5].map(|more| on_table(order + more, error));
        prop_assert!(slower.verdict == Verdict::Holds && has(&slower.diagnostics, "shared-tail"), "{slower:#?}");
        prop_assert!(faster.verdict == Verdict::Violated, "{faster:#?}");
    }

    /// The event has a probability proportional to τ, so the true order is 1. The smallest steps do not meet it.
    #[test]
    fn a_rare_event_of_another_order_is_not_taken_for_a_shared_tail(
        scatter in scatter(),
        events in 1..4usize,
        size in 30.0..3000.0f64,
    ) {
        let check = on_table(2.0, |k, replica| {
            TAUS[k].powi(2) * scatter[k][replica] + if replica < events >> k { size * TAUS[0].powi(2) } else { 0.0 }
        });
        prop_assert!(check.verdict == Verdict::Inconclusive && has(&check.diagnostics, "uneven-tail"), "{check:#?}");
        prop_assert!(check.low.is_none());
    }
}
