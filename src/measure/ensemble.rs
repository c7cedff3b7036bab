//! The grid points that share initial values and Brownian paths, and what simulating them costs.

use std::sync::Arc;

use super::{
    Quantity,
    quantity::{Aid, Coupling, Start},
    tracks::{Role, Tracks},
};
use crate::{
    dynamics::{Batches, Dynamics, greatest_common_divisor},
    model::{Model, Need, Summation, Sums},
    noise::{Key, Purpose},
};

/// The numbers in which a member records its work.
pub(super) const WORK_COLUMNS: usize = 4;

/// The first replicas run at both resolutions, until they are this many and hold this many particles. Of the
/// later packs, one in so many does.
const LEADING_REPLICAS: u64 = 4;
const LEADING_PARTICLES: u64 = 4096;
const REFINED_EVERY: u64 = 8;

/// One grid point of an ensemble.
#[derive(Clone, Debug, PartialEq)]
pub struct Member {
    /// The dynamics measured.
    pub method: Dynamics,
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
}

/// The fewest equal steps that contain the grids of `a` steps and of `b` steps.
pub fn common_steps(a: u64, b: u64) -> u64 {
    (a / greatest_common_divisor(a, b)).saturating_mul(b)
}

impl Ensemble {
    /// Text that differs whenever what a replica records does.
    pub fn identity(&self) -> String {
        let Self { model, n, horizon, members, key, numerics: Numerics { summation, burn_in, .. }, .. } =
            self;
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
                burn_in
            )
        )
    }

    /// The same ensemble with at most `most` particles and noise of its own, for a trial run. The noise does not
    /// depend on the seed, so no seed can be picked to change what a trial finds.
    pub(super) fn trial(&self, most: usize) -> Self {
        let mut trial = Self { n: self.n.min(most), key: Key::new(0).to(Purpose::Pilot), ..self.clone() };
        if trial.n < self.n {
            Arc::make_mut(&mut trial.model).initial = self.model.initial.marginal();
            for member in &mut trial.members {
                member.p =
                    member.p.and_then(|p| (2..=p.min(most)).rev().find(|size| most.is_multiple_of(*size)));
            }
        }
        trial
    }

    /// Every dynamics that runs, with repeats.
    pub fn dynamics(&self) -> impl Iterator<Item = Dynamics> {
        let companions =
            |method| self.quantity.companions(method).into_iter().map(|companion| companion.dynamics);
        self.members.iter().flat_map(move |member| companions(member.method).chain([member.method]))
    }

    /// Whether anything in it has a resolution, and so is also computed at half of it.
    pub fn has_reference(&self) -> bool {
        self.dynamics().any(|dynamics| !dynamics.is_discrete())
            || self.quantity.aid() == Some(Aid::InvariantLaw)
    }

    /// The time that a member has reached after `step` of its steps.
    pub fn time(&self, member: usize, step: u64) -> f64 {
        self.horizon * step as f64 / self.members[member].steps as f64
    }

    /// The steps of the member with the smallest τ.
    pub fn most_steps(&self) -> u64 {
        self.members.iter().map(|member| member.steps).max().unwrap_or(1)
    }

    /// The resolutions at which it runs: the full one, and half of that if there is a reference.
    pub(super) fn resolutions(&self) -> usize {
        1 + usize::from(self.has_reference())
    }

    /// The first replicas, which all run at both resolutions; a whole number of packs.
    fn leading(&self) -> u64 {
        if self.quantity.changes_its_sample() {
            return u64::MAX;
        }
        (LEADING_PARTICLES / self.n as u64).max(LEADING_REPLICAS).next_multiple_of(self.pack())
    }

    /// How many of the first `replicas` run at both resolutions. The others run at half resolution only.
    pub(super) fn with_both_resolutions(&self, replicas: u64) -> u64 {
        let (later, cycle) = (replicas.saturating_sub(self.leading()), REFINED_EVERY * self.pack());
        let chosen = later / cycle * self.pack() + (later % cycle).saturating_sub(cycle - self.pack());
        if self.has_reference() { replicas - later + chosen } else { 0 }
    }

    /// Whether `replica` does, and so the rest of its pack.
    pub(super) fn has_both_resolutions(&self, replica: u64) -> bool {
        self.with_both_resolutions(replica + 1) > self.with_both_resolutions(replica)
    }

    /// The share of the replicas that do.
    fn share_with_both(&self) -> f64 {
        self.with_both_resolutions(self.replicas) as f64 / self.replicas as f64
    }

    /// The largest τ, if the law of any dynamics here depends on it.
    pub fn largest_step(&self) -> Option<f64> {
        let fewest = self.members.iter().map(|member| member.steps).min()?;
        self.dynamics().any(Dynamics::depends_on_tau).then(|| self.horizon / fewest as f64)
    }

    /// Whether the MVP's law is a cloud.
    pub fn has_cloud(&self) -> bool {
        self.model.dimension > 1 && self.dynamics().any(|dynamics| dynamics == Dynamics::Mvp)
    }

    /// The particles in a cloud, whose squared error is then at most 1/256 of that of N particles.
    pub(super) fn cloud(&self, substeps: u64) -> usize {
        if self.has_cloud() { 128 * self.n * substeps as usize } else { 0 }
    }

    /// The replicas that are stepped together so that small systems fill the vector lanes; a power of two.
    pub fn pack(&self) -> u64 {
        if self.has_cloud() { 1 } else { 1 << (1024 / self.n).max(1).ilog2() }
    }

    /// The numbers that one member records in one replica at one resolution.
    pub(super) fn recorded(&self, member: &Member) -> usize {
        let (quantity, dimension) = (&self.quantity, self.model.dimension);
        let watched =
            quantity.watched(member.steps, dimension).map_or(0, |watch| watch.count() * watch.width);
        quantity.records(member.steps).len() * quantity.width(dimension) + watched
    }

    /// The numbers that one replica records: for each member, its observations at each resolution and its work.
    pub fn row_length(&self) -> usize {
        self.members.iter().map(|member| self.resolutions() * self.recorded(member) + WORK_COLUMNS).sum()
    }

    /// A rough time for one replica on one core of a fast processor.
    pub fn seconds_per_replica(&self, substeps: u64) -> f64 {
        let (observations, watches) = self.looks();
        let (n, dimension) = (self.n as f64, self.model.dimension as f64);
        let looking = observations * self.quantity.cost(n, dimension) + watches * (3.0 + 0.4 * n * dimension);
        self.seconds_stepping(substeps) + 1e-9 * looking
    }

    /// How many observations are made of one replica, and how many numbers are watched.
    pub(super) fn looks(&self) -> (f64, f64) {
        let resolutions = 1.0 + self.share_with_both();
        self.members.iter().fold((0.0, 0.0), |(observations, watches), member| {
            let watch = self.quantity.watched(member.steps, self.model.dimension);
            (
                observations + resolutions * self.quantity.records(member.steps).len() as f64,
                watches + resolutions * watch.map_or(0, |watch| watch.count() * watch.width) as f64,
            )
        })
    }

    /// The sums over all particles, or over a cloud, that one force of `role` takes.
    fn full_sums(&self, role: &Role, substeps: u64) -> Option<Sums> {
        if role.dynamics == Dynamics::Mvp {
            return self.has_cloud().then(|| Sums {
                sources: self.cloud(substeps),
                targets: self.n,
                need: Need::Cloud,
            });
        }
        let need = if role.dynamics.is_discrete() { Need::Scheme } else { Need::Reference };
        role.batches.is_none_or(|batches| batches.size == self.n).then(|| Sums::within(self.n, need))
    }

    /// How far the particles are guessed to lie from their middle, before any has moved.
    fn likely_half_width(&self) -> f64 {
        let (model, spread) = (&self.model, self.model.initial.centre_and_spread().1);
        let settling = self.horizon.min(0.5 / model.rates(self.horizon).0);
        // In d = 3 a lattice leaves out the tails.
        (0.7 * spread).max(4.0 * model.sigma * settling.sqrt()) * if model.dimension == 3 { 0.7 } else { 1.0 }
    }

    /// The part of [`Self::seconds_per_replica`] that moves the particles.
    pub(super) fn seconds_stepping(&self, substeps: u64) -> f64 {
        let (tracks, model) = (Tracks::new(self, substeps), &*self.model);
        let (n, dimension, cloud) = (self.n as f64, model.dimension as f64, self.cloud(substeps) as f64);
        let own = model.drift.program().cost() + 0.3 * dimension;
        let per_step = |role: &Role| {
            let interaction = match (self.full_sums(role, substeps), role.batches) {
                (Some(sums), _) => {
                    self.numerics.summation.outlook(model, sums, self.likely_half_width()).cost
                }
                (None, Some(Batches { size, .. })) => {
                    n * dimension + n / size as f64 * Sums::within(size, Need::Scheme).direct_cost(model)
                }
                (None, None) => 2.0 * n,
            };
            let moving_cloud =
                if role.dynamics == Dynamics::Mvp { cloud * (own + 2.0 * dimension) } else { 0.0 };
            n * own + interaction + moving_cloud
        };
        let mut nanoseconds = tracks.ticks as f64
            * (n + cloud)
            * dimension
            * if self.has_reference() { 0.75 * (1.0 + self.share_with_both()) } else { 0.6 };
        for (track, role) in tracks.roles.iter().enumerate() {
            let share = if track < tracks.needed(1).len() { 1.0 } else { self.share_with_both() };
            let burn_in = if role.start == Start::BurntIn {
                self.numerics.burn_in / self.horizon / tracks.burn_in_coarsening() as f64
            } else {
                0.0
            };
            let stages = if role.dynamics.is_discrete() { 1.0 } else { 2.0 };
            let reflection = if role.reflects.is_some() { 2.0 * n * dimension } else { 0.0 };
            nanoseconds += share
                * (tracks.ticks / role.stride) as f64
                * ((1.0 + burn_in) * stages * per_step(role) + reflection);
        }
        let twins = self
            .quantity
            .companions(Dynamics::Ips)
            .iter()
            .any(|companion| companion.coupling == Coupling::Independent);
        1e-9 * nanoseconds * if twins { 2.0 } else { 1.0 }
    }

    /// A rough peak of memory in bytes: for each working thread, and for the records of all replicas.
    pub fn bytes(&self, substeps: u64) -> (f64, f64) {
        let tracks = Tracks::new(self, substeps);
        let particles = (self.n as f64 + self.cloud(substeps) as f64) * self.pack() as f64;
        let arrays = 4.0 + 2.0 * tracks.roles.len() as f64 + if self.has_reference() { 5.0 } else { 0.0 };
        let row = 8.0 * self.row_length() as f64;
        let blocks = crate::stats::blocks(0..self.pack().min(self.replicas)).count() as f64;
        let (dimension, casts) = (self.model.dimension, tracks.casts.iter().flatten().count());
        let remembered =
            self.n as f64 * self.pack() as f64 * (casts * self.quantity.memory(dimension)) as f64;
        let observing = self.quantity.bytes(self.n as f64, dimension as f64);
        (
            8.0 * (particles * dimension as f64 * arrays + remembered) + observing + row * blocks,
            row * self.replicas.min(64) as f64,
        )
    }
}
