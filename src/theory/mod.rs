//! The paper's constants and hypotheses, estimated from the forces by search.
//!
//! A search can show that a bound fails, by a point. That one holds, it can only make likely.

mod contraction;
mod hypothesis;
mod kappa;
mod probe;
mod supremum;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use contraction::Contraction;
pub use hypothesis::{Finding, Hypothesis, Status};
use indexmap::IndexMap;
use kappa::Kappa;
use probe::Probe;
use supremum::Supremum;

use crate::{model::Model, text::significant};

/// Where the best α is only approached, this share of it is used, which keeps θ moderate.
const ALPHA_SHARE: f64 = 0.9;

/// The names of the constants, as files and `rbm check` use them.
pub const CONSTANTS: [&str; 12] =
    ["L0", "L1", "alpha", "theta", "tau0", "R0", "R1", "c0", "phi0", "beta", "L1_max", "lambda"];

/// What is known of one model.
pub struct Theory {
    l0: Supremum,
    l1: Supremum,
    dissipation: Result<Dissipation, Finding>,
    asymptotic_kappa: Finding,
    /// Eberle's construction, if κ allows it.
    pub contraction: Option<Arc<Contraction>>,
}

/// −x·b(x) ≥ α|x|² − θ.
struct Dissipation {
    alpha: f64,
    theta: f64,
    /// The supremum of all α that would do.
    best_alpha: f64,
}

impl Dissipation {
    fn of(drift: &mut Probe) -> Result<Self, Finding> {
        let [(nearer, _), (limit, at)] = [1e4, 1e6].map(|radius| drift.least_inward_pull(radius));
        if limit.is_nan() || limit <= 0.0 || limit < 0.1 * nearer {
            return Err(Finding::not_met(format!(
                "−x·b(x)/|x|² falls to {} at x = {}",
                significant(limit + 0.0, 3),
                probe::show(&at)
            )));
        }
        // A pull that outgrows |x|² allows every α.
        let best_alpha = if limit > 2.0 * nearer { f64::INFINITY } else { crate::text::round_to(limit, 5) };
        let tried = if best_alpha.is_finite() { [best_alpha, ALPHA_SHARE * best_alpha] } else { [1.0; 2] };
        let with = |alpha: f64| {
            Some(Self {
                alpha,
                theta: supremum::dissipation_defect(drift, alpha).value()?.max(0.0),
                best_alpha,
            })
        };
        tried
            .into_iter()
            .find_map(with)
            .ok_or_else(|| Finding::undetermined("no θ was found for the pull seen at infinity"))
    }
}

impl Theory {
    /// Examines the forces of `model`.
    pub fn of(model: &Model) -> Self {
        let (mut drift, mut kernel) = (
            Probe::new(&model.drift, model.dimension, 'x'),
            Probe::new(&model.interaction, model.dimension, 'z'),
        );
        let l0 = supremum::derivative(&mut drift, 1, "|∇b|").max(supremum::linear_growth(&mut drift));
        let bounds = ["|K|", "|∇K|", "|∇²K|"]
            .into_iter()
            .enumerate()
            .map(|(order, name)| supremum::derivative(&mut kernel, order, name));
        let l1 = bounds.fold(Supremum::Finite(0.0), Supremum::max);
        let dissipation = Dissipation::of(&mut drift);
        let (asymptotic_kappa, contraction) = match Kappa::new(&mut drift, model.sigma) {
            Ok(mut kappa) => (kappa.finding(), Contraction::new(&mut kappa, model.sigma).map(Arc::new)),
            Err(finding) => (finding, None),
        };
        Self { l0, l1, dissipation, asymptotic_kappa, contraction }
    }

    fn tau0(&self, alpha: impl Fn(&Dissipation) -> f64) -> Option<f64> {
        let (alpha, l0) = (alpha(self.dissipation.as_ref().ok()?), self.l0.value()?);
        Some((alpha / (2.0 * l0 * l0)).min(0.5 / alpha))
    }

    /// Each of [`CONSTANTS`] to six digits, or `None` where it does not exist.
    pub fn constants(&self) -> IndexMap<String, Option<f64>> {
        let (dissipation, contraction) = (self.dissipation.as_ref().ok(), self.contraction.as_deref());
        let values = [
            self.l0.value(),
            self.l1.value(),
            dissipation.map(|d| d.alpha),
            dissipation.map(|d| d.theta),
            self.tau0(|d| d.alpha),
            contraction.map(|c| c.r0),
            contraction.map(|c| c.r1),
            contraction.map(|c| c.c0),
            contraction.map(|c| c.phi0),
            contraction.map(|c| c.beta),
            contraction.map(Contraction::largest_l1),
            contraction
                .zip(dissipation)
                .map(|(c, d)| c.beta / (c.norm_ratio().ln() + c.beta / (2.0 * d.alpha) + 1.0)),
        ];
        let rounded =
            values.map(|value| value.filter(|v| v.is_finite()).map(|v| crate::text::round_to(v, 6)));
        CONSTANTS.into_iter().map(String::from).zip(rounded).collect()
    }

    /// Tests one hypothesis. `tau` is the largest step used, if any dynamics has one.
    pub fn test(&self, hypothesis: Hypothesis, tau: Option<f64>) -> Finding {
        let number = |value: f64| significant(value, 4);
        match hypothesis {
            Hypothesis::Bounded => {
                match (self.l0.clone().max(self.l1.clone()), self.l0.value(), self.l1.value()) {
                    (_, Some(l0), Some(l1)) => {
                        Finding::met(format!("L₀ = {}, L₁ = {}", number(l0), number(l1)))
                    }
                    (failure, ..) => failure.finding(),
                }
            }
            Hypothesis::Dissipative => match &self.dissipation {
                Ok(d) => Finding::met(format!("α = {}, θ = {}", number(d.alpha), number(d.theta))),
                Err(finding) => finding.clone(),
            },
            Hypothesis::Kappa => self.asymptotic_kappa.clone(),
            Hypothesis::Concave => {
                self.contraction.as_ref().map_or_else(|| self.without_kappa(), |c| c.verify())
            }
            Hypothesis::WeakInteraction => match (self.l1.value(), &self.contraction) {
                (Some(l1), Some(c)) => Finding::below("L₁", l1, "c₀φ₀σ²/16", c.largest_l1()),
                (None, _) => self.l1.clone().finding(),
                (_, None) => self.without_kappa(),
            },
            Hypothesis::SmallStep => match (tau, self.tau0(|d| d.alpha), self.tau0(|d| d.best_alpha)) {
                (None, ..) => Finding::met("no dynamics here has a step τ"),
                (Some(tau), Some(tau0), Some(best)) if tau0 <= tau && tau < best => {
                    Finding::undetermined(format!(
                        "τ = {} is past τ₀ = {}, but a larger α and θ would allow it",
                        number(tau),
                        number(tau0)
                    ))
                }
                (Some(tau), Some(tau0), _) => Finding::below("τ", tau, "τ₀", tau0),
                _ => {
                    let status =
                        self.l0.clone().finding().status.max(self.test(Hypothesis::Dissipative, None).status);
                    Finding { status, detail: "τ₀ needs L₀ and α".into() }
                }
            },
        }
    }

    fn without_kappa(&self) -> Finding {
        match self.asymptotic_kappa.status {
            Status::Met => Finding::undetermined("c₀ is beyond the range of floating point"),
            status => Finding { status, detail: "it needs Assumption 3.3".into() },
        }
    }
}
