//! Exact second moments of the linear model b = −x, K = −z, with σ = 1 and standard normal starts.
//!
//! The mean of the particles and their deviations from it evolve apart. In each mode, an exact
//! Ornstein–Uhlenbeck process and its Euler chain are jointly described by three second moments.

/// E X², E Y² and E (X − Y)² for one particle, where X is the reference and Y the scheme.
#[derive(Clone, Copy, Default)]
pub struct Moments {
    pub reference: f64,
    pub scheme: f64,
    pub gap: f64,
}

/// The moments after each step. With `p == n` the scheme is the discrete IPS.
pub fn moments(n: f64, p: f64, tau: f64, horizon: f64, against_mvp: bool) -> Vec<Moments> {
    let pull = 1.0 + n / (n - 1.0);
    let batch_noise = tau * tau * n / (n - 1.0) * (1.0 / (p - 1.0) - 1.0 / (n - 1.0));
    let (mean_rate, deviation_rate) = if against_mvp { (2.0, 2.0) } else { (1.0, pull) };
    let mut all = vec![Moments::default(); (horizon / tau).round() as usize];
    for (weight, rate, scheme_rate, noise) in
        [(1.0 / n, mean_rate, 1.0, 0.0), (1.0 - 1.0 / n, deviation_rate, pull, batch_noise)]
    {
        let (exact, euler) = (f64::exp(-rate * tau), 1.0 - scheme_rate * tau);
        let (mut reference, mut cross, mut scheme) = (1.0, 1.0, 1.0);
        for step in &mut all {
            reference = 0.5 / rate + exact * exact * (reference - 0.5 / rate);
            cross = exact * euler * cross + (1.0 - exact) / rate;
            scheme = (euler * euler + noise) * scheme + tau;
            step.reference += weight * reference;
            step.scheme += weight * scheme;
            step.gap += weight * (reference - 2.0 * cross + scheme);
        }
    }
    all
}

pub fn at_end(n: f64, p: f64, tau: f64, horizon: f64) -> Moments {
    *moments(n, p, tau, horizon, false).last().unwrap()
}

pub fn strong_error(n: f64, p: f64, tau: f64, against_mvp: bool) -> f64 {
    moments(n, p, tau, 1.0, against_mvp).iter().map(|step| step.gap).fold(0.0, f64::max)
}

/// The least-squares slope of log y on log x.
pub fn log_slope(points: impl IntoIterator<Item = (f64, f64)>) -> f64 {
    let points: Vec<_> = points.into_iter().map(|(x, y)| (x.ln(), y.ln())).collect();
    let centre = points.iter().map(|point| point.0).sum::<f64>() / points.len() as f64;
    points.iter().map(|(x, y)| (x - centre) * y).sum::<f64>()
        / points.iter().map(|(x, _)| (x - centre).powi(2)).sum::<f64>()
}

/// (N, p, against the MVP, the strong error at τ = 2⁻³, 2⁻⁵ and 2⁻⁷), computed independently of this crate.
pub const STRONG_ERRORS: [(f64, f64, bool, [f64; 3]); 6] = [
    (16.0, 2.0, false, [0.0233179, 0.003704, 0.000818301]),
    (16.0, 4.0, false, [0.0107546, 0.00126841, 0.00024623]),
    (16.0, 16.0, false, [0.00601944, 0.000324232, 1.95818e-05]),
    (256.0, 2.0, false, [0.0250761, 0.00406264, 0.000904093]),
    (16.0, 2.0, true, [0.0274886, 0.00887774, 0.00685929]),
    (16.0, 16.0, true, [0.0118343, 0.00663337, 0.00634286]),
];

#[test]
fn the_recursion_reproduces_the_independent_values() {
    for (n, p, against_mvp, values) in STRONG_ERRORS {
        for (tau, value) in [0.125, 0.03125, 0.0078125].into_iter().zip(values) {
            assert!((strong_error(n, p, tau, against_mvp) / value - 1.0).abs() < 1e-5);
        }
    }
}

/// E (X − Y)² at T = 1 for dX = `growth` X dt + `volatility` X dW from 1, where Y is Euler's scheme or Milstein's.
pub fn geometric_error(growth: f64, volatility: f64, tau: f64, is_milstein: bool) -> f64 {
    let variance = volatility * volatility * tau;
    let noise = variance + if is_milstein { variance * variance / 2.0 } else { 0.0 };
    let of_scheme = (1.0 + growth * tau).powi(2) + noise;
    let mixed = (growth * tau).exp() * (1.0 + growth * tau + noise);
    (2.0 * growth + volatility * volatility).exp() + of_scheme.powf(1.0 / tau) - 2.0 * mixed.powf(1.0 / tau)
}
