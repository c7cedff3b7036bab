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

fn running_integral(values: impl Iterator<Item = f64>, spacing: f64) -> Vec<f64> {
    let (mut sum, mut previous) = (0.0, None);
    let add = |value: f64| {
        sum += previous.replace(value).map_or(0.0, |previous| spacing * (previous + value) / 2.0);
        sum
    };
    values.map(add).collect()
}

impl Contraction {
    /// `None` if the wells are so deep, or the scales so extreme, that floating point cannot hold it.
    pub(super) fn new(kappa: &mut Kappa, sigma: f64) -> Option<Self> {
        let table = kappa.table.clone();
        let last_negative = table.iter().rposition(|row| row.1 < -1e-7 * table[table.len() - 1].1);
        let r0 = match last_negative {
            Some(k) => bisect(table[k].0, table.get(k + 1)?.0, |r| kappa.at(r) < 0.0),
            None => 0.0,
        };
        let mut too_near = |r: f64| {
            let least_beyond =
                table.iter().filter(|row| row.0 > r).fold(kappa.at(r), |least, row| least.min(row.1));
            least_beyond * r * (r - r0) < 8.0
        };
        // The first guess is R₁ for a κ that is at its limit all along.
        let guess = (8.0 / table[table.len() - 1].1).sqrt();
        let width = (0..400).map(|k| guess * 2f64.powi(k)).find(|width| !too_near(r0 + width))?;
        let r1 = bisect(r0, r0 + width, too_near);

        // r κ(r) is interpolated, since it has a bounded slope where κ itself may have a narrow dip at 0.
        let coarse: Vec<f64> =
            spaced(0.0, r1, INTERVALS).map(|r| if r > 0.0 { r * kappa.at(r) } else { 0.0 }).collect();
        let between = |pair: &[f64]| spaced(pair[0], pair[1], PARTS).take(PARTS);
        let products = coarse.windows(2).flat_map(between).chain([coarse[INTERVALS]]);
        let distances = spaced(0.0, r1, INTERVALS * PARTS);
        let kappa: Vec<f64> =
            products.zip(distances).map(|(product, r)| if r > 0.0 { product / r } else { 0.0 }).collect();
        let spacing = r1 / (INTERVALS * PARTS) as f64;
        let exponent = running_integral(
            kappa.iter().enumerate().map(|(k, kappa)| k as f64 * spacing * (-kappa).max(0.0)),
            spacing,
        );
        let phi: Vec<f64> = exponent.iter().map(|e| (-e / 4.0).exp()).collect();
        let ratio = running_integral(
            running_integral(phi.iter().copied(), spacing).iter().zip(&phi).map(|(a, b)| a / b),
            spacing,
        );
        let c0 = ratio[ratio.len() - 1].recip();
        let f = running_integral(
            phi.iter().zip(&ratio).map(|(phi, ratio)| phi * (1.0 - c0 * ratio / 2.0)),
            spacing,
        );
        let beyond = table.into_iter().filter(|row| row.0 > r1).collect();
        let phi0 = phi[phi.len() - 1];
        (c0 * phi0).is_normal().then_some(Self {
            r0,
            r1,
            c0,
            phi0,
            beta: c0 * sigma * sigma / 2.0,
            f,
            kappa,
            beyond,
        })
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

    /// Tests on the grid that f is increasing and concave, φ₀r/4 ≤ f ≤ r, and f″ − rκf′/4 ≤ −c₀f/2, with
    /// derivatives from differences of the table. Near 0 the last is an equality, hence the slack.
    pub fn verify(&self, basis: Basis) -> Finding {
        let spacing = self.r1 / (self.f.len() - 1) as f64;
        let inner = self.f.windows(3).zip(self.kappa.windows(3)).zip(1..).map(|((f, kappa), k)| {
            // Differences average r κ over three nodes, which shows where it has a corner.
            let [before, here, after] =
                [0, 1, 2].map(|j| (f64::from(k) + j as f64 - 1.0) * spacing * kappa[j]);
            let blur =
                (before - 2.0 * here + after).abs() / 8.0 + 8.0 * f64::EPSILON * f[1] / (spacing * spacing);
            let (slope, curvature) =
                ((f[2] - f[0]) / (2.0 * spacing), (f[2] - 2.0 * f[1] + f[0]) / (spacing * spacing));
            (f64::from(k) * spacing, kappa[1], slope, curvature, blur)
        });
        let outer = self.beyond.iter().map(|&(r, kappa)| (r, kappa, self.phi0 / 2.0, 0.0, 0.0));
        let mut points = 0;
        for (r, kappa, slope, curvature, blur) in inner.chain(outer) {
            let (f, pull) = (self.f(r), r * kappa * slope / 4.0);
            let slack = 1e-3 * (pull.abs() + self.c0 * f) + blur;
            let sound =
                slope >= 0.0 && curvature <= slack && (self.phi0 * r / 4.0..=r * (1.0 + 1e-12)).contains(&f);
            if !(sound && curvature - pull <= slack - self.c0 * f / 2.0) {
                return Finding::not_met(format!("f fails the lemma at r = {}", significant(r, 4)));
            }
            points += 1;
        }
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
