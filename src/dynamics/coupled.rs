//! Several dynamics driven by one Brownian path per particle, for a few replicas at once.
//!
//! Time is a whole number of ticks. Only current positions are held.

use super::{
    reflection::{self, Reflection},
    state::State,
    step::{Failure, Noise, Spare, Step},
    system::System,
    terms::{Evaluators, Terms},
    track::{Neighbours, TrackSpec},
    turns::{Setting, Turns},
};
use crate::{
    batch::Drawn,
    forces::{Forces, Work},
    model::{Model, Scale},
    noise::{BrownianPath, Clocks, Purpose},
    space::{Particles, View},
};

/// Euclid's algorithm.
pub fn greatest_common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

/// A step of a track failed.
#[derive(Debug)]
pub struct Stop {
    /// The index of the track.
    pub track: usize,
    /// The end of the step.
    pub time: f64,
    /// What went wrong.
    pub failure: Failure,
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
    /// The same Brownian paths again, one step ahead, if the scheme needs them.
    ahead: Option<BrownianPath>,
    /// If its batches move in turn.
    turns: Option<Box<Turns>>,
    is_retired: bool,
}

/// Tracks that advance together.
pub struct Coupled<'a> {
    tick: f64,
    ticks: u64,
    /// The ticks in one step of the paths: the most that divide every stride.
    grain: u64,
    model: &'a Model,
    scale: Scale,
    tracks: Vec<Track>,
    neighbours: Vec<Neighbours>,
    /// For the particles and, if there is one, for the cloud.
    paths: Vec<BrownianPath>,
    evaluators: Evaluators<'a>,
    force: State,
    /// Room for σ, if it varies.
    sigma: Option<State>,
    spare: Spare,
}

impl<'a> Coupled<'a> {
    /// Tracks at time 0. There must be at least one.
    pub fn new(system: &System<'a>, tracks: Vec<(TrackSpec, State)>) -> Self {
        let System { model, n, key, tick, summation, .. } = *system;
        let replicas = || system.replicas.clone();
        let grain = tracks.iter().map(|(spec, _)| spec.stride).fold(0, greatest_common_divisor);
        let steps: Vec<_> = tracks
            .iter()
            .map(|(spec, _)| (spec.stride / grain, spec.scheme.noise == Noise::WithBridge))
            .collect();
        let states = || tracks.iter().map(|(.., state)| state);
        let force = states().find(|state| state.cloud.is_some()).unwrap_or(&tracks[0].1).clone();
        let path = |(shape, key)| BrownianPath::new(key, replicas(), shape, tick * grain as f64, &steps);
        let paths: Vec<_> = force.parts().zip([key, key.to(Purpose::Cloud)]).map(path).collect();
        let leaders: Vec<_> = tracks.iter().filter_map(|(spec, _)| spec.reflects).collect();
        let (mut neighbours, mut places) = (Vec::new(), Vec::<usize>::new());
        for (k, (spec, _)) in tracks.iter().enumerate() {
            let shared = tracks[..k].iter().position(|(earlier, _)| spec.has_batches_of(earlier));
            places.push(shared.map_or(neighbours.len(), |earlier| places[earlier]));
            neighbours.extend(shared.is_none().then(|| Neighbours::new(system, spec)));
        }
        let same_path = |spec: &TrackSpec, x: &Particles| {
            BrownianPath::new(key, replicas(), x, tick * grain as f64, &[(spec.stride / grain, false)])
        };
        let track = |(k, (spec, state)): (usize, (TrackSpec, State))| Track {
            ahead: (spec.scheme.noise == Noise::WithNext && spec.size_of_turns().is_none()).then(|| {
                let mut path = same_path(&spec, &state.x);
                path.step(spec.stride / grain);
                path
            }),
            turns: spec.size_of_turns().map(|size| {
                let clocks = Clocks::new(same_path(&spec, &state.x), spec.stride / grain, state.x.count());
                Box::new(Turns::new(model, size, clocks))
            }),
            is_retired: false,
            neighbours: places[k],
            work: vec![Work::default(); replicas().count()],
            aim: (spec.reflects.is_some() || leaders.contains(&k)).then(|| state.x.zeros_like()),
            // Without noise there is nothing to reflect.
            reflection: spec.reflects.and(model.sigma.common()).filter(|&sigma| sigma > 0.0).map(|sigma| {
                let like = paths[0].increment(spec.stride / grain);
                Reflection::new(key, replicas(), like, tick * spec.stride as f64, sigma)
            }),
            spec,
            state,
        };
        let forces = |n: usize| Forces::new(model, n, summation);
        Self {
            tick,
            ticks: 0,
            grain,
            model,
            scale: system.scale.clone(),
            tracks: tracks.into_iter().enumerate().map(track).collect(),
            evaluators: Evaluators {
                particles: forces(n),
                cloud: force.cloud.as_ref().map(|_| forces(system.cloud)),
            },
            sigma: model.sigma.field().map(|_| force.clone()),
            spare: Spare::default(),
            neighbours,
            paths,
            force,
        }
    }

    /// Advances to `ticks`. A track is current when `ticks` is a multiple of its stride.
    pub fn advance_to(&mut self, ticks: u64) -> Result<(), Stop> {
        while self.ticks < ticks {
            self.paths.iter_mut().for_each(BrownianPath::advance);
            self.ticks += self.grain;
            for track in 0..self.tracks.len() {
                let Track { spec, is_retired, .. } = &self.tracks[track];
                if !is_retired && self.ticks.is_multiple_of(spec.stride) {
                    self.step(track).map_err(|failure| Stop {
                        track,
                        time: self.ticks as f64 * self.tick,
                        failure: self.evaluators.cause_of(failure),
                    })?;
                }
            }
        }
        Ok(())
    }

    /// Takes the step of one track that ends now.
    fn step(&mut self, track: usize) -> Result<(), Failure> {
        let (earlier, rest) = self.tracks.split_at_mut(track);
        let Track { spec, state, neighbours, work, aim, reflection, ahead, turns, .. } = &mut rest[0];
        let (start, grains) = (self.ticks - spec.stride, spec.stride / self.grain);
        self.neighbours[*neighbours].renew(start);
        let (time, length) = (start as f64 * self.tick, spec.stride as f64 * self.tick);
        let batches = match self.neighbours[*neighbours].batching.batches() {
            Drawn::Together(partition) => partition,
            Drawn::InTurn(waves) => {
                let setting = Setting {
                    time,
                    length,
                    model: self.model,
                    evaluators: &mut self.evaluators,
                    spec,
                    scale: &self.scale,
                };
                return turns.as_mut().expect("the rule said that it takes turns").step(
                    waves,
                    setting,
                    &mut state.x,
                    work,
                );
            }
        };
        let mut step = Step {
            time,
            length,
            state,
            force: &mut self.force,
            sigma: self.sigma.as_mut(),
            noises: [0, self.paths.len() - 1].map(|part| self.paths[part].increment(grains)),
            next_noise: ahead.as_mut().map(|path| path.step(grains)),
            terms: Terms { model: self.model, evaluators: &mut self.evaluators, spec, batches, work },
            spare: &mut self.spare,
            scale: &self.scale,
        };
        (spec.scheme.begin)(&mut step)?;
        if let Some(aim) = aim {
            reflection::aim(&step.state.x, step.length, &step.force.x, aim);
            if let (Some(reflection), Some(leader)) =
                (reflection, spec.reflects.and_then(|k| earlier[k].aim.as_ref()))
            {
                step.noises[0] = reflection.couple(leader, aim, &self.model.periods, step.noises[0]);
            }
        }
        (spec.scheme.finish)(step)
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

    /// Leaves a track where it is from now on.
    pub fn retire(&mut self, track: usize) {
        self.tracks[track].is_retired = true;
    }

    /// The positions of every track.
    pub fn into_states(self) -> Vec<State> {
        self.tracks.into_iter().map(|track| track.state).collect()
    }
}
