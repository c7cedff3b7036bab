//! Several dynamics driven by one Brownian path per particle, for a few replicas at once.
//!
//! Time is a whole number of ticks. Only current positions are held.

use super::{
    euler,
    reflection::{self, Reflection},
    sra,
    system::System,
    track::{Evaluators, Neighbours, State, TrackSpec},
};
use crate::{
    model::{Forces, Scale, Work},
    noise::{BrownianPath, Purpose},
    particles::{Particles, View},
};

/// Euclid's algorithm.
pub fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

/// A track left the range of sensible numbers.
#[derive(Debug)]
pub struct BlowUp {
    /// The index of the track.
    pub track: usize,
    /// The end of the step in which it happened.
    pub time: f64,
}

struct Track {
    spec: TrackSpec,
    state: State,
    /// The index of its neighbours.
    neighbours: usize,
    /// What its forces have cost in each replica.
    work: Vec<Work>,
    /// The centre of the current step, kept by both members of a reflected pair.
    aim: Option<Particles>,
    reflection: Option<Reflection>,
}

/// Tracks that advance together.
pub struct Coupled<'a> {
    tick: f64,
    ticks: u64,
    /// The ticks in one step of the paths: the most that divide every stride.
    grain: u64,
    scale: Scale,
    tracks: Vec<Track>,
    neighbours: Vec<Neighbours>,
    /// For the particles and, if there is one, for the cloud.
    paths: Vec<BrownianPath>,
    evaluators: Evaluators<'a>,
    force: State,
    /// The second stage of the continuous tracks, and the force on it.
    stage: Option<(State, State)>,
}

impl<'a> Coupled<'a> {
    /// Tracks at time 0. There must be at least one.
    pub fn new(system: &System<'a>, tracks: Vec<(TrackSpec, State)>) -> Self {
        let System { model, n, key, tick, summation, .. } = *system;
        let grain = tracks.iter().map(|(spec, _)| spec.stride).fold(0, greatest_common_divisor);
        let steps: Vec<_> = tracks.iter().map(|(spec, _)| (spec.stride / grain, spec.continuous)).collect();
        let force = tracks.iter().find(|(_, state)| state.cloud.is_some()).unwrap_or(&tracks[0]).1.clone();
        let path = |(shape, key)| {
            BrownianPath::new(
                key,
                system.replicas.clone(),
                shape,
                model.sigma * (tick * grain as f64).sqrt(),
                &steps,
            )
        };
        let paths: Vec<_> = force.parts().zip([key, key.to(Purpose::Cloud)]).map(path).collect();
        let leaders: Vec<_> = tracks.iter().filter_map(|(spec, _)| spec.reflects).collect();
        let (mut neighbours, mut places) = (Vec::new(), Vec::<usize>::new());
        for (k, (spec, _)) in tracks.iter().enumerate() {
            let shared = tracks[..k].iter().position(|(earlier, _)| spec.has_batches_of(earlier));
            places.push(shared.map_or(neighbours.len(), |earlier| places[earlier]));
            neighbours.extend(shared.is_none().then(|| Neighbours::new(system, spec)));
        }
        let track = |(k, (spec, state)): (usize, (TrackSpec, State))| Track {
            neighbours: places[k],
            work: vec![Work::default(); system.replicas.clone().count()],
            aim: (spec.reflects.is_some() || leaders.contains(&k)).then(|| state.x.zeros_like()),
            reflection: spec.reflects.map(|_| {
                let variance = model.sigma * model.sigma * tick * spec.stride as f64;
                Reflection::new(
                    key,
                    system.replicas.clone(),
                    paths[0].increment(spec.stride / grain),
                    variance,
                )
            }),
            spec,
            state,
        };
        let forces = |n: usize| Forces::new(model, n, system.replicas.clone().count(), summation);
        Self {
            tick,
            ticks: 0,
            grain,
            scale: system.scale.clone(),
            tracks: tracks.into_iter().enumerate().map(track).collect(),
            evaluators: Evaluators {
                particles: forces(n),
                cloud: force.cloud.as_ref().map(|_| forces(system.cloud)),
            },
            stage: steps.iter().any(|step| step.1).then(|| (force.clone(), force.clone())),
            neighbours,
            paths,
            force,
        }
    }

    /// Advances to `ticks`. A track is current when `ticks` is a multiple of its stride.
    pub fn advance_to(&mut self, ticks: u64) -> Result<(), BlowUp> {
        while self.ticks < ticks {
            self.paths.iter_mut().for_each(BrownianPath::advance);
            self.ticks += self.grain;
            for track in 0..self.tracks.len() {
                if self.ticks.is_multiple_of(self.tracks[track].spec.stride) && !self.step(track) {
                    return Err(BlowUp { track, time: self.ticks as f64 * self.tick });
                }
            }
        }
        Ok(())
    }

    /// Takes the step of one track that ends now. False on a blow-up.
    fn step(&mut self, track: usize) -> bool {
        let (earlier, rest) = self.tracks.split_at_mut(track);
        let Track { spec, state, neighbours, work, aim, reflection } = &mut rest[0];
        let start = self.ticks - spec.stride;
        let (time, h) = (start as f64 * self.tick, spec.stride as f64 * self.tick);
        self.neighbours[*neighbours].renew(start);
        let interaction = (&*spec, &self.neighbours[*neighbours].partition);
        self.evaluators.force(interaction, state, time, &mut self.force, work);

        let mut noises =
            [0, self.paths.len() - 1].map(|part| self.paths[part].increment(spec.stride / self.grain));
        if let Some(aim) = aim {
            reflection::aim(&state.x, h, &self.force.x, aim);
            if let (Some(reflection), Some(leader)) =
                (reflection, spec.reflects.and_then(|k| earlier[k].aim.as_ref()))
            {
                noises[0] = reflection.couple(leader, aim, noises[0]);
            }
        }
        if let (true, Some((stage, stage_force))) = (spec.continuous, &mut self.stage) {
            for (((x, force), noise), out) in
                state.parts().zip(self.force.parts()).zip(noises).zip(stage.parts_mut())
            {
                sra::stage(x, h, force, noise, out);
            }
            self.evaluators.force(interaction, stage, time + sra::STAGE_TIME * h, stage_force, work);
            let forces = self.force.parts_mut().zip(stage_force.parts()).take(state.parts().count());
            forces.for_each(|(first, second)| sra::blend(first, second));
        }
        state
            .parts_mut()
            .zip(self.force.parts())
            .zip(noises)
            .all(|((x, force), noise)| euler::step(x, h, force, &noise.jump, &self.scale))
    }

    /// The particles of a track, one replica after another.
    pub fn positions(&self, track: usize) -> View<'_> {
        self.tracks[track].state.x.all()
    }

    /// What a track's forces have cost in the `k`-th of the replicas.
    pub fn work(&self, track: usize, k: usize) -> Work {
        self.tracks[track].work[k]
    }

    /// Moves the particles of a track to those of another.
    pub fn restart(&mut self, track: usize, from: usize) {
        if let Ok([track, from]) = self.tracks.get_disjoint_mut([track, from]) {
            track.state.x.copy_from(&from.state.x);
        }
    }

    /// The positions of every track.
    pub fn into_states(self) -> Vec<State> {
        self.tracks.into_iter().map(|track| track.state).collect()
    }
}
