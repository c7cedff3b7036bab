//! Times a short, small version of an ensemble on this machine. That informs a forecast, and never a result.

use std::{sync::Arc, time::Instant};

use crate::{
    dynamics::greatest_common_divisor,
    measure::Ensemble,
    model::{Initial, PositionTable},
    quantity::{Measured, Reading},
    simulation::{Shared, Simulation, other_starts::run, visited::Visited},
};

/// The modelled seconds that a rehearsal aims at, and the most that it may take.
const AIM: f64 = 0.004;
const LONGEST: f64 = 0.25;
const MOST_PARTICLES: usize = 16384;
/// A pilot has up to this many particles, in at least this many replicas.
const PILOT_PARTICLES: usize = 4096;
const PILOT_REPLICAS: usize = 16;
/// Up to this many steps, a scouting run first finds where the particles settle.
const MOST_SCOUTED: u64 = 1 << 14;

/// `ensemble` with the same steps τ over a shorter time and, if that is not enough, with fewer particles.
fn stand_in(ensemble: &Ensemble) -> Option<Ensemble> {
    let (substeps, dimension) = (ensemble.numerics.substeps, ensemble.model.dimension as f64);
    let cycles = ensemble.members.iter().map(|member| member.steps).fold(0, greatest_common_divisor);
    let sizes = std::iter::successors(Some(MOST_PARTICLES), |most| (*most > 16).then_some(most / 2));
    sizes.map(|most| ensemble.trial(most)).find_map(|mut small| {
        small.replicas = small.pack();
        let pack = small.pack() as f64;
        let cycle = pack * small.seconds_stepping(substeps) / cycles as f64;
        let observing = 1e-9 * pack * small.quantity.cost(small.n as f64, dimension);
        let kept = ((AIM / cycle) as u64).clamp(1, cycles);
        small.members.iter_mut().for_each(|member| member.steps = member.steps / cycles * kept);
        small.horizon *= kept as f64 / cycles as f64;
        small.numerics.burn_in *= kept as f64 / cycles as f64;
        (cycle + observing <= LONGEST).then_some(small)
    })
}

fn timed(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

impl Ensemble {
    /// The seconds that one replica takes on one core of this machine, unless even a rehearsal is too long or fails.
    pub fn rehearse(&self, shared: &Shared) -> Option<f64> {
        let (substeps, dimension) = (self.numerics.substeps, self.model.dimension);
        let mut small = stand_in(self)?;
        // The cost of a fast sum grows with the spread of the particles.
        let steps = Visited::steps(self, substeps);
        if steps <= MOST_SCOUTED && dimension <= 3 {
            let late = &shared.visited(self, substeps).late;
            let values: Vec<f64> =
                (0..late[0].len()).flat_map(|i| late.iter().map(move |column| column[i])).collect();
            if !values.is_empty() {
                Arc::make_mut(&mut small.model).initial =
                    Initial::Sample(Arc::new(PositionTable { dimension, values }));
            }
        }
        let simulation = Simulation::new(&small, substeps, shared).ok()?;
        let width = self.quantity.watched(self.members[0].steps, dimension).map_or(0, |watch| watch.width);
        let (mut scratch, mut sums) = (simulation.scratch(width), vec![0.0; self.quantity.width(dimension)]);
        // The first run also builds lattices and compiles the kernel.
        simulation.step_pack(0..small.pack(), small.resolutions(), &mut |_| {}).ok()?;
        let (pack, mut observing, mut watching, start) = (small.pack(), 0.0, 0.0, Instant::now());
        simulation
            .step_pack(0..pack, small.resolutions(), &mut |frame| {
                if (frame.member, frame.resolution, frame.step) == (0, 0, small.members[0].steps) {
                    observing = timed(|| (0..pack as usize).for_each(|k| frame.observe(k, &mut sums)));
                    if width > 0 {
                        watching = timed(|| frame.watch(&mut scratch, |_, _| {}));
                    }
                }
            })
            .ok()?;
        let stepping = start.elapsed().as_secs_f64() - observing - watching;

        let (observations, watches) = self.looks();
        let cost = |ensemble: &Self| self.quantity.cost(ensemble.n as f64, dimension as f64);
        let for_a_pack = stepping * self.seconds_stepping(substeps) / small.seconds_stepping(substeps)
            + observations * observing * cost(self) / cost(&small)
            + watches * watching / width.max(1) as f64 * self.n as f64 / small.n as f64;
        Some(for_a_pack / pack as f64)
    }

    /// How often its references are likely to be refined, if a pilot with few particles takes at most `seconds`.
    pub fn likely_refinements(&self, seconds: f64, shared: &Shared) -> u32 {
        let mut pilot = self.trial(PILOT_PARTICLES / PILOT_REPLICAS);
        pilot.replicas = self.replicas.min((PILOT_PARTICLES / pilot.n) as u64);
        let is_refined = |&refinements: &u32| {
            let substeps = self.substeps_after(refinements);
            let overhead = pilot.overhead(substeps);
            let cost = pilot.replicas as f64 * pilot.seconds_per_replica(substeps) + overhead.shared;
            let is_coarse = |all: Vec<Measured>| {
                all.iter().flat_map(|measured| &measured.readings).any(Reading::needs_finer_reference)
            };
            self.has_reference() && cost <= seconds && run(&pilot, substeps, shared).is_ok_and(is_coarse)
        };
        (0..self.most_refinements()).take_while(is_refined).count() as u32
    }
}
