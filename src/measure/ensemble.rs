//! The grid points that share initial values and Brownian paths.

use std::sync::Arc;

use super::TimeNeed;
use crate::{
    dynamics::{Dynamics, Method, greatest_common_divisor},
    forces::Summation,
    model::{Mean, Model, Scale},
    noise::{Key, Purpose},
    quantity::{Companion, Prerequisite, Quantity, Start},
};

/// A reference with a fixed step should take so many in each τ.
pub const LEAST_STEPS_OF_REFERENCE: u64 = 8;

/// One grid point of an ensemble.
#[derive(Clone, Debug, PartialEq)]
pub struct Member {
    /// What is measured.
    pub method: Method,
    /// The batch size, if any dynamics here has batches.
    pub p: Option<usize>,
    /// T / τ.
    pub steps: u64,
}

/// Choices that affect accuracy and cost, but not what is measured.
#[derive(Clone, Debug)]
pub struct Numerics {
    /// How full interactions are summed.
    pub summation: Summation,
    /// The steps that a continuous-time reference first takes per smallest τ; even.
    pub substeps: u64,
    /// What the terms that read t ask of those.
    pub time: TimeNeed,
    /// The time that a stationary companion runs before t = 0.
    pub burn_in: f64,
}

/// Grid points with the same model, N and T.
#[derive(Clone)]
pub struct Ensemble {
    /// The equation and its initial law.
    pub model: Arc<Model>,
    /// What is measured.
    pub quantity: Arc<dyn Quantity>,
    /// Text that differs whenever the quantity does.
    pub quantity_identity: String,
    /// N.
    pub n: usize,
    /// T.
    pub horizon: f64,
    /// The number of replicas.
    pub replicas: u64,
    /// The grid points.
    pub members: Vec<Member>,
    /// A description of each, for messages.
    pub labels: Vec<String>,
    /// Accuracy and cost.
    pub numerics: Numerics,
    /// The source of its randomness, which no other ensemble of the case shares.
    pub key: Key,
    /// Whether it continues a sweep whose own ensembles have tried other starts, so that it need not.
    pub is_probe: bool,
}

/// The fewest equal steps that contain the grids of `a` steps and of `b` steps.
pub fn common_steps(a: u64, b: u64) -> u64 {
    (a / greatest_common_divisor(a, b)).saturating_mul(b)
}

impl Ensemble {
    /// Text that differs whenever what a replica records does.
    pub fn identity(&self) -> String {
        let Self {
            model, n, horizon, members, key, numerics: Numerics { summation, burn_in, time, .. }, ..
        } = self;
        format!(
            "{:?}",
            (
                model.equation(),
                &model.initial,
                &self.quantity_identity,
                n,
                horizon,
                members,
                key,
                summation,
                burn_in,
                time.factor
            )
        )
    }

    /// The same ensemble with at most `most` particles and noise of its own, for a trial run. The noise does not
    /// depend on the seed, so no seed can be picked to change what a trial finds.
    pub fn trial(&self, most: usize) -> Self {
        let mut trial = Self { n: self.n.min(most), key: Key::new(0).to(Purpose::Pilot), ..self.clone() };
        if trial.n < self.n {
            Arc::make_mut(&mut trial.model).initial = self.model.initial.marginal();
            let has_halves = self.companions().any(|(_, companion)| companion.is_in_halves);
            let whole = most >> u8::from(has_halves);
            for member in &mut trial.members {
                member.p =
                    member.p.and_then(|p| (2..=p.min(whole)).rev().find(|size| whole.is_multiple_of(*size)));
            }
        }
        trial
    }

    /// Every companion, with its member.
    fn companions(&self) -> impl Iterator<Item = (&Member, Companion)> {
        self.members
            .iter()
            .flat_map(|member| std::iter::repeat(member).zip(self.quantity.companions(&member.method)))
    }

    /// The fewest equal steps that contain the grid of every τ, also of a finer companion.
    pub fn common_grid(&self) -> u64 {
        let of_companions =
            self.companions().map(|(member, companion)| companion.steps(member.steps, self.horizon));
        self.members.iter().map(|member| member.steps).chain(of_companions).fold(1, common_steps)
    }

    /// The steps that a finer run of the method takes in one step of `member`, if that is its reference.
    pub fn steps_of_reference_in(&self, member: &Member) -> Option<u64> {
        let companion = self.quantity.companions(&member.method).pop()?;
        Some(companion.steps(member.steps, self.horizon) / member.steps).filter(|&ratio| ratio > 1)
    }

    /// The same if they are few, and a shorter τ would have fewer. The reference's own error then bends a slope.
    pub fn steps_of_near_reference(&self, member: &Member) -> Option<u64> {
        let ratio = self.steps_of_reference_in(member).filter(|&ratio| ratio < LEAST_STEPS_OF_REFERENCE)?;
        let halved = Member { steps: 2 * member.steps, ..member.clone() };
        (self.steps_of_reference_in(&halved) < Some(ratio)).then_some(ratio)
    }

    /// Every dynamics that runs, with repeats.
    pub fn dynamics(&self) -> impl Iterator<Item = Dynamics> {
        let methods = self.members.iter().flat_map(|member| self.quantity.methods_with(&member.method));
        methods.map(|method| method.dynamics)
    }

    /// An origin and a unit of length that cover every start.
    pub fn scale(&self) -> Scale {
        let mut scale = self.model.scale(self.horizon);
        for (_, companion) in self.companions() {
            if let Start::Law(initial) = &companion.start {
                scale.cover(initial);
            }
        }
        scale
    }

    /// Whether anything in it has a resolution, and so is also computed at half of it.
    pub fn has_reference(&self) -> bool {
        self.dynamics().any(|dynamics| !dynamics.is_discrete())
            || self.quantity.prerequisite() == Some(Prerequisite::InvariantLaw)
    }

    /// The time that a member has reached after `step` of its steps.
    pub fn time(&self, member: usize, step: u64) -> f64 {
        self.horizon * step as f64 / self.members[member].steps as f64
    }

    /// The time by which a stationary reference has to have forgotten its start.
    pub fn age(&self) -> f64 {
        self.numerics.burn_in + self.horizon / 2.0
    }

    /// The steps of the member with the smallest τ.
    pub fn most_steps(&self) -> u64 {
        self.members.iter().map(|member| member.steps).max().unwrap_or(1)
    }

    /// The largest τ, if the law of any dynamics here depends on it.
    pub fn largest_step(&self) -> Option<f64> {
        let fewest = self.members.iter().map(|member| member.steps).min()?;
        self.dynamics().any(Dynamics::depends_on_tau).then(|| self.horizon / fewest as f64)
    }

    /// Whether the MVP's law is a cloud.
    pub fn has_cloud(&self) -> bool {
        !self.model.has_law_on_a_grid() && self.dynamics().any(|dynamics| dynamics == Dynamics::Mvp)
    }

    /// The particles in a cloud, whose squared error is then at most 1/256 of that of N particles.
    pub fn cloud(&self, substeps: u64) -> usize {
        if self.has_cloud() { 128 * self.n * self.refinement_in_space(substeps) as usize } else { 0 }
    }

    /// Whether each replica is one path of a *plain* SDE. The engine then takes a pack for one system of as many
    /// particles, which do not interact.
    pub fn is_plain(&self) -> bool {
        self.n == 1
    }

    /// Whether what a replica records is the same in any pack, so that a run can go on from within one.
    pub fn has_separate_replicas(&self) -> bool {
        // A solver's trials are counted for the whole pack.
        !self.is_plain() && !self.members.iter().any(|member| member.method.scheme.is_implicit())
    }

    /// The replicas that are stepped together so that small systems fill the vector lanes; a power of two.
    pub fn pack(&self) -> u64 {
        // With many coordinates or means a larger pack would leave the caches.
        let columns = self.model.dimension + self.model.means.iter().map(Mean::columns).sum::<usize>();
        let particles = (4096 / columns).clamp(32, 1024);
        if self.has_cloud() { 1 } else { 1 << (particles / self.n).max(1).ilog2() }
    }
}
