//! What simulating an ensemble costs in time and memory, from fixed numbers for a fast processor.

use super::{
    Ensemble,
    tracks::{PlannedTrack, Tracks},
};
use crate::{
    dynamics::{Batches, Dynamics, Noise},
    forces::{Need, Outlook, Sums},
    model::Field,
    noise::Clocks,
    quantity::{Coupling, Start},
    space::LARGEST_SERIAL,
};

/// The lattices that a run builds as its particles spread and their forces change.
const LIKELY_LATTICES: f64 = 3.0;

impl Ensemble {
    /// A rough time for one replica on one core of a fast processor.
    pub fn seconds_per_replica(&self, substeps: u64) -> f64 {
        let (observations, watches) = self.looks();
        let (n, dimension) = (self.n as f64, self.model.dimension as f64);
        let looking = observations * self.quantity.cost(n, dimension) + watches * (3.0 + 0.4 * n * dimension);
        self.seconds_stepping(substeps) + 1e-9 * looking
    }

    /// How many observations are made of one replica, and how many numbers are watched.
    pub fn looks(&self) -> (f64, f64) {
        let resolutions = 1.0 + self.share_with_both();
        self.members.iter().fold((0.0, 0.0), |(observations, watches), member| {
            let watch = self.quantity.watched(member.steps, self.model.dimension);
            (
                observations + resolutions * self.quantity.records(member.steps).len() as f64,
                watches + resolutions * watch.map_or(0, |watch| watch.count() * watch.width) as f64,
            )
        })
    }

    /// The sums over all particles, or over a cloud, that one force of `track` takes.
    fn full_sums(&self, track: &PlannedTrack, substeps: u64) -> Option<Sums> {
        if track.spec.method.dynamics == Dynamics::Mvp {
            return self.has_cloud().then(|| Sums {
                sources: self.cloud(substeps),
                targets: self.n,
                need: Need::Cloud,
            });
        }
        track
            .spec
            .batches
            .is_none_or(|batches| batches.size == self.n)
            .then(|| Sums::within(self.n, track.spec.need()))
    }

    /// How far the particles are guessed to lie from their middle, before any has moved.
    fn likely_half_width(&self) -> f64 {
        let (model, spread) = (&self.model, self.model.initial.centre_and_spread().1);
        let settling = self.horizon.min(0.5 / model.rates(self.horizon).0);
        // In d = 3 a lattice leaves out the tails.
        (0.7 * spread).max(4.0 * model.frozen(0.0).sigma * settling.sqrt())
            * if model.dimension == 3 { 0.7 } else { 1.0 }
    }

    /// The part of [`Self::seconds_per_replica`] that moves the particles.
    pub fn seconds_stepping(&self, substeps: u64) -> f64 {
        let (tracks, model) = (Tracks::new(self, substeps), &*self.model);
        let (n, dimension, cloud) = (self.n as f64, model.dimension as f64, self.cloud(substeps) as f64);
        let cost = |field: &Field| field.program().cost() + 0.3 * field.program().outputs() as f64;
        let own = cost(&model.drift) + model.averaged().map(|field| cost(field) + 1.0).sum::<f64>();
        // A reference evaluates σ at four stages, for all coordinates at once or for each in turn.
        let turns = if model.sigma.couples_coordinates() { dimension } else { 1.0 };
        let noise = |track: &PlannedTrack| {
            model.sigma.field().map_or(0.0, cost)
                * if track.spec.method.dynamics.is_discrete() { 1.0 } else { 4.0 * turns }
        };
        let half_width = self.likely_half_width();
        let per_step = |track: &PlannedTrack| {
            let interaction = match (self.full_sums(track, substeps), track.spec.batches) {
                (Some(sums), _) => self.numerics.summation.outlook(model, sums, half_width).cost,
                (None, Some(Batches { size, .. })) => {
                    n * dimension + n / size as f64 * Sums::within(size, Need::Scheme).direct_cost(model)
                }
                (None, None) => 2.0 * n,
            };
            let moving_cloud = if track.spec.method.dynamics == Dynamics::Mvp {
                cloud * (own + 2.0 * dimension)
            } else {
                0.0
            };
            n * own + interaction + moving_cloud + (n + cloud) * noise(track)
        };
        let mut nanoseconds = tracks.ticks as f64
            * (n + cloud)
            * dimension
            * if self.has_reference() { 0.75 * (1.0 + self.share_with_both()) } else { 0.6 };
        for (index, track) in tracks.planned.iter().enumerate() {
            let share = if index < tracks.needed(1).len() { 1.0 } else { self.share_with_both() };
            let burn_in = if track.start == Start::BurntIn {
                self.numerics.burn_in / self.horizon / tracks.burn_in_coarsening() as f64
            } else {
                0.0
            };
            let stages = f64::from(track.spec.method.scheme.evaluations);
            if track.spec.method.rule.takes_turns {
                nanoseconds += (tracks.ticks / track.spec.stride) as f64 * n * (6.0 + 3.0 * dimension);
            }
            if track.spec.method.scheme.noise == Noise::WithNext || track.spec.method.rule.takes_turns {
                nanoseconds += 0.6 * tracks.ticks as f64 * n * dimension;
            }
            let reflection = if track.spec.reflects.is_some() { 2.0 * n * dimension } else { 0.0 };
            let lasting = track.end as f64 / tracks.ticks as f64;
            nanoseconds += share
                * (tracks.ticks / track.spec.stride) as f64
                * ((lasting + burn_in) * stages * per_step(track) + reflection);
        }
        let twins = self
            .quantity
            .companions(Dynamics::Ips.into())
            .iter()
            .any(|companion| companion.coupling == Coupling::Independent);
        1e-9 * nanoseconds * if twins { 2.0 } else { 1.0 }
    }

    /// What each of its sums over all particles is likely to take.
    fn outlooks(&self, substeps: u64) -> Vec<(Sums, Outlook)> {
        let (tracks, half_width) = (Tracks::new(self, substeps), self.likely_half_width());
        let sums = tracks.planned.iter().filter_map(|track| self.full_sums(track, substeps));
        sums.map(|sums| (sums, self.numerics.summation.outlook(&self.model, sums, half_width))).collect()
    }

    /// The bytes of the largest lattice of its fast sums: those that all threads share, and those of each.
    pub fn lattice_bytes(&self, substeps: u64) -> (f64, f64) {
        let bytes = self.outlooks(substeps).into_iter().map(|(_, outlook)| outlook.bytes);
        let (shared, own) =
            bytes.fold((0f64, 0f64), |most, bytes| (most.0.max(bytes.0), most.1.max(bytes.1)));
        // The particles seldom keep to one lattice.
        (2.0 * shared, own)
    }

    /// The time for building the lattices through which its particles pass.
    pub fn seconds_for_lattices(&self, substeps: u64) -> f64 {
        let each = self.outlooks(substeps).into_iter().map(|(_, outlook)| outlook.building);
        1e-9 * LIKELY_LATTICES * each.fold(0.0, f64::max)
    }

    /// The share of the time of one replica that several threads can work on.
    pub fn parallel_share(&self, substeps: u64) -> f64 {
        let has_shared_sums =
            self.outlooks(substeps).into_iter().any(|(sums, outlook)| sums.are_shared(&self.model, outlook));
        if self.n > LARGEST_SERIAL || has_shared_sums {
            0.9 * self.seconds_stepping(substeps) / self.seconds_per_replica(substeps)
        } else {
            0.0
        }
    }

    /// A rough peak of memory in bytes: for each working thread, and for what all share.
    pub fn bytes(&self, substeps: u64) -> (f64, f64) {
        let tracks = Tracks::new(self, substeps);
        let particles = (self.n as f64 + self.cloud(substeps) as f64) * self.pack() as f64;
        let for_stages = if self.model.sigma.field().is_some() { 9.0 } else { 6.0 };
        let for_sites = if self.model.is_papers() {
            0.0
        } else {
            3.0 * self.model.site_width() as f64 / self.model.dimension as f64
        };
        let in_turn = tracks.planned.iter().filter(|track| track.spec.method.rule.takes_turns);
        let for_clocks: f64 =
            in_turn.map(|track| Clocks::likely_held(tracks.ticks / track.spec.stride)).sum();
        let arrays = 4.0
            + for_clocks
            + 2.0 * tracks.planned.len() as f64
            + for_sites
            + if self.has_reference() { for_stages } else { 0.0 };
        let row = 8.0 * self.row_length() as f64;
        let blocks = crate::stats::blocks(0..self.pack().min(self.replicas)).count() as f64;
        let (dimension, of_members) = (self.model.dimension, tracks.of_members.iter().flatten().count());
        let remembered =
            self.n as f64 * self.pack() as f64 * (of_members * self.quantity.memory(dimension)) as f64;
        let (shared_lattice, own_lattice) = self.lattice_bytes(substeps);
        let observing = self.quantity.bytes(self.n as f64, dimension as f64);
        (
            8.0 * (particles * dimension as f64 * arrays + remembered)
                + observing
                + own_lattice
                + row * blocks,
            row * self.replicas.min(64) as f64 + shared_lattice,
        )
    }
}
