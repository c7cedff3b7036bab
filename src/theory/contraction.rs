//! The concave distance f of Lemma 3.3, by Eberle's construction in the paper's normalisation:
//!
//! R₀ = inf {R : κ ≥ 0 beyond R},   R₁ = inf {R ≥ R₀ : κ R (R − R₀) ≥ 8 beyond R},
//! φ(r) = exp(−¼ ∫₀ʳ s κ⁻(s) ds),   Φ = ∫ φ,   1/c₀ = ∫₀^R₁ Φ/φ,   φ₀ = φ(R₀),
//! f′(r) = φ(r) (1 − (c₀/2) ∫₀^min(r, R₁) Φ/φ).

use super::{Basis, Finding, kappa::Kappa};
use crate::{
    stats::{bisect, spaced},
    text::significant,
};

/// Intervals on which κ is computed up to R₁, and the parts into which each is cut for the integrals.
const INTERVALS: usize = 200;
const PARTS: usize = 20;

/// The constants of the contraction theorems.
pub struct Contraction {
    pub(super) r0: f64,
    pub(super) r1: f64,
    /// c₀.
    pub c0: f64,
    pub(super) phi0: f64,
    /// The guaranteed rate c₀σ²/2.
    pub beta: f64,
    /// f and κ at even distances from 0 to R₁.
    f: Vec<f64>,
    kappa: Vec<f64>,
    /// (r, κ(r)) beyond R₁, where f is linear.
    beyond: Vec<(f64, f64)>,
}

/// f and its derivatives at one distance, for the test of the lemma.
struct LemmaPoint {
    r: f64,
    kappa: f64,
    slope: f64,
    curvature: f64,
    /// The error that differences may have put into the curvature.
    blur: f64,
}

/// The integral from the first of `values` to each, by the trapezoidal rule.
fn running_integral(values: &[f64], spacing: f64) -> Vec<f64> {
    let mut integrals = vec![0.0];
    let mut sum = 0.0;
    for [previous, value] in values.array_windows() {
        sum += spacing * (previous + value) / 2.0;
        integrals.push(sum);
    }
    integrals
}

/// R₀ and R₁. `table` is that of `kappa`.
fn radii(kappa: &mut Kappa, table: &[(f64, f64)]) -> Option<(f64, f64)> {
    let (_, limit) = table[table.len() - 1];
    let last_negative = table.iter().rposition(|&(_, value)| value < -1e-7 * limit);
    let r0 = match last_negative {
        Some(k) => bisect(table[k].0, table.get(k + 1)?.0, |r| kappa.at(r) < 0.0),
        None => 0.0,
    };
    let mut is_too_near = |r: f64| {
        let rows_beyond = table.iter().filter(|&&(distance, _)| distance > r);
        let least_beyond = rows_beyond.map(|&(_, value)| value).fold(kappa.at(r), f64::min);
        least_beyond * r * (r - r0) < 8.0
    };
    // The first guess is R₁ for a κ that is at its limit all along.
    let guess = (8.0 / limit).sqrt();
    let mut widths = (0..400).map(|doublings| guess * 2f64.powi(doublings));
    let width = widths.find(|width| !is_too_near(r0 + width))?;
    Some((r0, bisect(r0, r0 + width, is_too_near)))
}

/// κ at even distances from 0 to `r1`. It is r κ(r) that is interpolated, since that has a bounded slope where κ itself
/// may have a narrow dip at 0.
fn on_fine_grid(kappa: &mut Kappa, r1: f64) -> Vec<f64> {
    let coarse: Vec<f64> =
        spaced(0.0, r1, INTERVALS).map(|r| if r > 0.0 { r * kappa.at(r) } else { 0.0 }).collect();
    let mut products = Vec::new();
    for &[left, right] in coarse.array_windows() {
        products.extend(spaced(left, right, PARTS).take(PARTS));
    }
    products.push(coarse[INTERVALS]);
    let distances = spaced(0.0, r1, INTERVALS * PARTS);
    distances.zip(products).map(|(r, product)| if r > 0.0 { product / r } else { 0.0 }).collect()
}

impl Contraction {
    /// `None` if the wells are so deep, or the scales so extreme, that floating point cannot hold it.
    pub(super) fn new(kappa: &mut Kappa, sigma: f64) -> Option<Self> {
        let table = kappa.table.clone();
        let (r0, r1) = radii(kappa, &table)?;
        let kappa = on_fine_grid(kappa, r1);
        let spacing = r1 / (INTERVALS * PARTS) as f64;
        let tabulate =
            |at_node: &dyn Fn(usize) -> f64| -> Vec<f64> { (0..kappa.len()).map(at_node).collect() };

        // The formulas at the top of this file, in their order.
        let s_kappa_minus = tabulate(&|k| k as f64 * spacing * (-kappa[k]).max(0.0));
        let exponent = running_integral(&s_kappa_minus, spacing);
        let phi = tabulate(&|k| (-exponent[k] / 4.0).exp());
        let capital_phi = running_integral(&phi, spacing);
        let ratio_integral = running_integral(&tabulate(&|k| capital_phi[k] / phi[k]), spacing);
        let c0 = ratio_integral.last()?.recip();
        // φ is constant beyond R₀.
        let phi0 = *phi.last()?;
        let slope = tabulate(&|k| phi[k] * (1.0 - c0 * ratio_integral[k] / 2.0));
        let f = running_integral(&slope, spacing);

        let beta = c0 * sigma * sigma / 2.0;
        let beyond = table.into_iter().filter(|&(r, _)| r > r1).collect();
        (c0 * phi0).is_normal().then_some(Self { r0, r1, c0, phi0, beta, f, kappa, beyond })
    }

    /// f(r).
    pub fn f(&self, r: f64) -> f64 {
        let last = self.f.len() - 1;
        let place = r / self.r1 * last as f64;
        match place as usize {
            k if k < last => self.f[k] + (place - k as f64) * (self.f[k + 1] - self.f[k]),
            _ => self.f[last] + (r - self.r1) * self.phi0 / 2.0,
        }
    }

    /// 4/φ₀, which bounds r/f(r) and so turns a contraction in W_f into one in W₁.
    pub fn norm_ratio(&self) -> f64 {
        4.0 / self.phi0
    }

    /// c₀φ₀σ²/16.
    pub(super) fn largest_l1(&self) -> f64 {
        self.beta * self.phi0 / 8.0
    }

    /// The inner node `k` of the grid, with derivatives from differences of the table.
    fn at_node(&self, k: usize) -> LemmaPoint {
        let spacing = self.r1 / (self.f.len() - 1) as f64;
        let (before, here, after) = (self.f[k - 1], self.f[k], self.f[k + 1]);
        // Differences average r κ over three nodes, which shows where it has a corner.
        let r_kappa = |node: usize| node as f64 * spacing * self.kappa[node];
        let corner = (r_kappa(k - 1) - 2.0 * r_kappa(k) + r_kappa(k + 1)).abs() / 8.0;
        let rounding = 8.0 * f64::EPSILON * here / (spacing * spacing);
        LemmaPoint {
            r: k as f64 * spacing,
            kappa: self.kappa[k],
            slope: (after - before) / (2.0 * spacing),
            curvature: (after - 2.0 * here + before) / (spacing * spacing),
            blur: corner + rounding,
        }
    }

    /// Whether f is increasing and concave there, φ₀r/4 ≤ f ≤ r, and f″ − rκf′/4 ≤ −c₀f/2. Near 0 the last is an
    /// equality, hence the slack.
    fn satisfies_lemma(&self, &LemmaPoint { r, kappa, slope, curvature, blur }: &LemmaPoint) -> bool {
        let f = self.f(r);
        let pull = r * kappa * slope / 4.0;
        let slack = 1e-3 * (pull.abs() + self.c0 * f) + blur;
        let is_increasing_and_concave = slope >= 0.0 && curvature <= slack;
        let is_comparable_to_r = self.phi0 * r / 4.0 <= f && f <= r * (1.0 + 1e-12);
        let contracts = curvature - pull <= slack - self.c0 * f / 2.0;
        is_increasing_and_concave && is_comparable_to_r && contracts
    }

    /// Tests Lemma 3.3 on the grid up to R₁, and at the distances of the table of κ beyond.
    pub fn verify(&self, basis: Basis) -> Finding {
        let mut tested: Vec<LemmaPoint> = (1..self.f.len() - 1).map(|k| self.at_node(k)).collect();
        for &(r, kappa) in &self.beyond {
            tested.push(LemmaPoint { r, kappa, slope: self.phi0 / 2.0, curvature: 0.0, blur: 0.0 });
        }
        if let Some(failure) = tested.iter().find(|point| !self.satisfies_lemma(point)) {
            return Finding::not_met(format!("f fails the lemma at r = {}", significant(failure.r, 4)));
        }
        let points = tested.len();
        Finding::met(
            format!("f satisfies the lemma at {points} distances, with c₀ = {}", significant(self.c0, 4)),
            basis,
        )
    }

    /// (r, κ(r), f(r)) at a few distances up to R₁.
    pub fn samples(&self) -> Vec<[f64; 3]> {
        let last = self.f.len() - 1;
        (1..=10)
            .map(|k| [self.r1 * k as f64 / 10.0, self.kappa[k * last / 10], self.f[k * last / 10]])
            .collect()
    }
}
