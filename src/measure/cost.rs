//! What simulating an ensemble costs in time and memory, from fixed numbers for a fast processor.

use super::{
    Ensemble,
    tracks::{PlannedTrack, Tracks},
};
use crate::{
    dynamics::{Batches, Dynamics, Noise},
    forces::{Need, Outlook, Sums},
    model::{Field, MODEST_DIMENSION, Mean, MeanShape},
    noise::Clocks,
    quantity::Start,
    space::LARGEST_SERIAL,
    stats::blocks,
};

/// The lattices that a run builds as its particles spread and their forces change.
const LIKELY_LATTICES: f64 = 3.0;

/// The paths of a plain SDE that are observed at once.
const LIKELY_COHORT: f64 = 128.0;

/// A rough peak of memory, in bytes.
#[derive(Clone, Copy)]
pub struct Memory {
    /// For each working thread.
    pub own: f64,
    /// For what all share.
    pub shared: f64,
}

impl Ensemble {
    /// A rough time for one replica on one core of a fast processor.
    pub fn seconds_per_replica(&self, substeps: u64) -> f64 {
        let (observations, watches) = self.looks();
        let (n, dimension) = (self.n as f64, self.model.dimension as f64);
        let at_once = if self.is_plain() { LIKELY_COHORT } else { 1.0 };
        let looking = observations * self.quantity.cost(at_once * n, dimension)
            + watches * (3.0 + 0.4 * at_once * n * dimension);
        self.seconds_stepping(substeps) + 1e-9 * looking / at_once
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
        let n = self.n >> u8::from(track.spec.is_in_halves);
        track.spec.batches.is_none_or(|batches| batches.size == n).then(|| Sums::within(n, track.spec.need()))
    }

    /// How far the particles are guessed to lie from their middle, before any has moved.
    fn likely_half_width(&self) -> f64 {
        let (_, spread) = self.model.initial.centre_and_spread();
        let (relaxation_rate, _) = self.model.rates(self.horizon);
        let settling = self.horizon.min(0.5 / relaxation_rate);
        let diffusion = 4.0 * self.model.frozen(0.0).sigma * settling.sqrt();
        // In d = 3 a lattice leaves out the tails.
        (0.7 * spread).max(diffusion) * if self.model.dimension == 3 { 0.7 } else { 1.0 }
    }

    /// The nanoseconds for the forces and σ of one `track`, evaluated once.
    fn evaluation_cost(&self, track: &PlannedTrack, substeps: u64, half_width: f64) -> f64 {
        let (model, dynamics) = (&*self.model, track.spec.method.dynamics);
        let (n, dimension, cloud) = (self.n as f64, model.dimension as f64, self.cloud(substeps) as f64);
        let cost = |field: &Field| field.program().cost() + 0.3 * field.program().outputs() as f64;
        let of_mean = |mean: &Mean| {
            let of_root = if mean.shape() == MeanShape::Covariance {
                (500.0 + 10.0 * dimension.powi(3)) / n
            } else {
                0.0
            };
            let of_weights = if mean.is_linear() { 0.0 } else { 6.0 + 0.3 * mean.columns() as f64 };
            cost(&mean.field) + 1.0 + of_weights + of_root
        };
        let per_particle = cost(&model.drift) + model.means.iter().map(of_mean).sum::<f64>();
        let interaction = match (self.full_sums(track, substeps), track.spec.batches) {
            (Some(sums), _) => {
                (self.n / sums.targets) as f64 * self.numerics.summation.outlook(model, sums, half_width).cost
            }
            (None, Some(Batches { size, .. })) => {
                n * dimension + n / size as f64 * Sums::within(size, Need::Scheme).direct_cost(model)
            }
            (None, None) => 2.0 * n,
        };
        let moving_cloud =
            if dynamics == Dynamics::Mvp { cloud * (per_particle + 2.0 * dimension) } else { 0.0 };
        // A reference evaluates σ at four stages, for all coordinates at once or for each in turn.
        let turns = if model.sigma.couples_coordinates() && model.dimension <= MODEST_DIMENSION {
            dimension
        } else {
            1.0
        };
        let sigma_stages = if dynamics.is_discrete() { 1.0 } else { 4.0 * turns };
        let noise = model.sigma.field().map_or(0.0, cost) * sigma_stages;
        n * per_particle + interaction + moving_cloud + (n + cloud) * noise
    }

    /// The part of [`Self::seconds_per_replica`] that moves the particles.
    pub fn seconds_stepping(&self, substeps: u64) -> f64 {
        let (tracks, half_width) = (Tracks::new(self, substeps), self.likely_half_width());
        let (n, dimension, ticks) = (self.n as f64, self.model.dimension as f64, tracks.ticks as f64);
        let per_normal = if self.has_reference() { 0.75 * (1.0 + self.share_with_both()) } else { 0.6 };
        let mut nanoseconds =
            ticks * (n + self.cloud(substeps) as f64) * self.model.sigma.columns() as f64 * per_normal;
        for (index, track) in tracks.planned.iter().enumerate() {
            let (method, steps) = (&track.spec.method, (tracks.ticks / track.spec.stride) as f64);
            let has_clocks = track.spec.needs_clocks(tracks.planned.len());
            if method.rule.takes_turns {
                nanoseconds += steps * n * (3.0 + if has_clocks { 3.0 } else { 1.0 } * dimension);
            }
            let has_own_path = method.scheme.noise() == Noise::WithNext || has_clocks;
            if has_own_path {
                nanoseconds += 0.6 * ticks * n * dimension;
            }
            // How long it runs, in units of T.
            let mut duration = track.end as f64 / ticks;
            if track.start == Start::BurntIn {
                duration += self.numerics.burn_in / self.horizon / tracks.burn_in_coarsening() as f64;
            }
            let forces = duration
                * (method.scheme.evaluations() * self.evaluation_cost(track, substeps, half_width)
                    + method.scheme.routine().map_or(0.0, |routine| n * dimension * routine.cost()));
            let reflection = if track.spec.reflects.is_some() { 2.0 * n * dimension } else { 0.0 };
            let share_of_replicas = if index < tracks.needed(1).len() { 1.0 } else { self.share_with_both() };
            nanoseconds += share_of_replicas * steps * (forces + reflection);
        }
        1e-9 * nanoseconds * if tracks.has_twin() { 2.0 } else { 1.0 }
    }

    /// What each of its sums over all particles is likely to take.
    fn outlooks(&self, substeps: u64) -> Vec<(Sums, Outlook)> {
        let (tracks, half_width) = (Tracks::new(self, substeps), self.likely_half_width());
        let sums = tracks.planned.iter().filter_map(|track| self.full_sums(track, substeps));
        sums.map(|sums| (sums, self.numerics.summation.outlook(&self.model, sums, half_width))).collect()
    }

    /// Whether K is summed through means for any of its tracks.
    pub fn sums_through_means(&self) -> bool {
        let is_separated =
            |(sums, _): &(Sums, _)| self.numerics.summation.through_means(&self.model, *sums).is_some();
        self.outlooks(self.numerics.substeps).iter().any(is_separated)
    }

    /// The memory for the largest lattice of its fast sums.
    fn lattice_memory(&self, substeps: u64) -> Memory {
        let mut most = Memory { own: 0.0, shared: 0.0 };
        for (_, Outlook { bytes: (shared, own), .. }) in self.outlooks(substeps) {
            // The particles seldom keep to one lattice.
            most = Memory { own: most.own.max(own), shared: most.shared.max(2.0 * shared) };
        }
        most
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

    /// How many arrays with a vector for each particle it holds.
    fn arrays(&self, tracks: &Tracks) -> f64 {
        let model = &self.model;
        let in_turn = tracks.planned.iter().filter(|track| track.spec.needs_clocks(tracks.planned.len()));
        let for_clocks: f64 =
            in_turn.map(|track| Clocks::likely_held(tracks.ticks / track.spec.stride)).sum();
        let per_increment = (model.sigma.columns() as f64 / model.dimension as f64).max(1.0);
        let for_tracks = (1.0 + per_increment) * tracks.planned.len() as f64;
        let for_sites =
            if model.is_papers() { 0.0 } else { 3.0 * model.site_width() as f64 / model.dimension as f64 };
        let for_stages = match model.sigma.field() {
            _ if !self.has_reference() => 0.0,
            Some(_) => 9.0,
            None => 6.0,
        };
        let routines = tracks.planned.iter().filter_map(|track| track.spec.method.scheme.routine());
        let for_lines =
            routines.map(|routine| routine.numbers()).sum::<usize>() as f64 / model.dimension as f64;
        2.0 + (2.0 + for_clocks) * per_increment + for_lines + for_tracks + for_sites + for_stages
    }

    /// The memory that simulating it takes.
    pub fn memory(&self, substeps: u64) -> Memory {
        let (tracks, dimension) = (Tracks::new(self, substeps), self.model.dimension);
        let (n, pack) = (self.n as f64, self.pack() as f64);
        let positions = (n + self.cloud(substeps) as f64) * pack * dimension as f64 * self.arrays(&tracks);
        let observers = tracks.of_members.iter().flatten().count();
        let remembered = n * pack * (observers * self.quantity.memory(dimension)) as f64;
        let observing = self.quantity.bytes(n, dimension as f64);
        let row = 8.0 * self.row_length() as f64;
        let rows_of_a_pack = blocks(0..self.pack().min(self.replicas)).count() as f64;
        let lattice = self.lattice_memory(substeps);
        Memory {
            own: 8.0 * (positions + remembered) + observing + lattice.own + row * rows_of_a_pack,
            shared: row * self.replicas.min(64) as f64 + lattice.shared,
        }
    }
}
