//! Several dynamics driven by one Brownian path per particle, for a few replicas at once.
//!
//! Time is a whole number of ticks. Only current positions are held.

use super::{
    reflection::{self, Reflection},
    step::{Noise, Scheme, Step},
    system::System,
    track::{Evaluators, Neighbours, State, Terms, TrackSpec},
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
    scheme: &'static Scheme,
    spec: TrackSpec,
    state: State,
    /// The index of its neighbours.
    neighbours: usize,
    /// What its forces have cost in each replica.
    work: Vec<Work>,
    /// The centre of the current step, kept by both members of a reflected pair.
    aim: Option<Particles>,
    reflection: Option<Reflection>,
    /// The same Brownian paths again, one step ahead, if the scheme needs them.
    ahead: Option<BrownianPath>,
}

/// Tracks that advance together.
pub struct Coupled<'a> {
    tick: f64,
    ticks: u64,
    /// The ticks in one step of the paths: the most that divide every stride.
    grain: u64,
    sigma: f64,
    scale: Scale,
    tracks: Vec<Track>,
    neighbours: Vec<Neighbours>,
    /// For the particles and, if there is one, for the cloud.
    paths: Vec<BrownianPath>,
    evaluators: Evaluators<'a>,
    force: State,
    /// Room for the stages of a scheme.
    spare: Option<[State; 2]>,
}

impl<'a> Coupled<'a> {
    /// Tracks at time 0. There must be at least one.
    pub fn new(system: &System<'a>, tracks: Vec<(&'static Scheme, TrackSpec, State)>) -> Self {
        let System { model, n, key, tick, summation, .. } = *system;
        let replicas = || system.replicas.clone();
        let grain = tracks.iter().map(|(_, spec, _)| spec.stride).fold(0, greatest_common_divisor);
        let steps: Vec<_> = tracks
            .iter()
            .map(|(scheme, spec, _)| (spec.stride / grain, scheme.noise == Noise::WithBridge))
            .collect();
        let states = || tracks.iter().map(|(.., state)| state);
        let force = states().find(|state| state.cloud.is_some()).unwrap_or(&tracks[0].2).clone();
        let path = |(shape, key)| BrownianPath::new(key, replicas(), shape, tick * grain as f64, &steps);
        let paths: Vec<_> = force.parts().zip([key, key.to(Purpose::Cloud)]).map(path).collect();
        let leaders: Vec<_> = tracks.iter().filter_map(|(_, spec, _)| spec.reflects).collect();
        let (mut neighbours, mut places) = (Vec::new(), Vec::<usize>::new());
        for (k, (_, spec, _)) in tracks.iter().enumerate() {
            let shared = tracks[..k].iter().position(|(_, earlier, _)| spec.has_batches_of(earlier));
            places.push(shared.map_or(neighbours.len(), |earlier| places[earlier]));
            neighbours.extend(shared.is_none().then(|| Neighbours::new(system, spec)));
        }
        let track = |(k, (scheme, spec, state)): (usize, (_, TrackSpec, State))| Track {
            scheme,
            ahead: (scheme.noise == Noise::WithNext).then(|| {
                let own_step = [(spec.stride / grain, false)];
                let mut path = BrownianPath::new(key, replicas(), &state.x, tick * grain as f64, &own_step);
                path.step(spec.stride / grain);
                path
            }),
            neighbours: places[k],
            work: vec![Work::default(); replicas().count()],
            aim: (spec.reflects.is_some() || leaders.contains(&k)).then(|| state.x.zeros_like()),
            // Without noise there is nothing to reflect.
            reflection: spec.reflects.filter(|_| model.sigma > 0.0).map(|_| {
                let like = paths[0].increment(spec.stride / grain);
                Reflection::new(key, replicas(), like, tick * spec.stride as f64, model.sigma)
            }),
            spec,
            state,
        };
        let forces = |n: usize| Forces::new(model, n, replicas().count(), summation);
        Self {
            tick,
            ticks: 0,
            grain,
            sigma: model.sigma,
            scale: system.scale.clone(),
            tracks: tracks.into_iter().enumerate().map(track).collect(),
            evaluators: Evaluators {
                particles: forces(n),
                cloud: force.cloud.as_ref().map(|_| forces(system.cloud)),
            },
            spare: None,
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
        let Track { scheme, spec, state, neighbours, work, aim, reflection, ahead } = &mut rest[0];
        let start = self.ticks - spec.stride;
        let (time, h) = (start as f64 * self.tick, spec.stride as f64 * self.tick);
        self.neighbours[*neighbours].renew(start);
        let batches = self.neighbours[*neighbours].batching.batches();
        let mut terms = Terms { sigma: self.sigma, evaluators: &mut self.evaluators, spec, batches, work };
        terms.force(state, time, &mut self.force);
        (scheme.prepare_force)(&mut self.force.x, h);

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
        let next_noise = ahead.as_mut().map(|path| path.step(spec.stride / self.grain));
        let (force, spare, scale) = (&mut self.force, &mut self.spare, &self.scale);
        (scheme.step)(Step { time, length: h, state, force, noises, next_noise, terms, spare, scale })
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
