//! Several dynamics driven by one Brownian path per particle, for a few replicas at once.
//!
//! A *tick* is the shortest step that any track of the ensemble can take, and time is a whole number of ticks. Only current
//! positions are held.

use super::{
    paths::Paths,
    reflection::Reflection,
    state::State,
    step::{Failure, Noise, Spare, Step},
    system::System,
    terms::{Evaluators, Terms},
    track::{LawFrom, Neighbours, TrackSpec, TrackStart},
    turns::{Setting, Turns},
    written::{WholeRoom, WholeStep, Workspace},
};
use crate::{
    batch::Drawn,
    forces::{Forces, MeansOver, Work},
    model::{Model, Scale},
    noise::{BrownianPath, Clocks},
    space::{Particles, View},
};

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
    law: Option<LawFrom>,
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
    workspace: Workspace,
    /// If its step may be compiled whole.
    whole: Option<(WholeStep, WholeRoom)>,
    is_retired: bool,
}

impl Track {
    /// `paths` are those that the tracks share, and it is the one of `specs` with this `index`.
    fn new(
        start: TrackStart,
        neighbours: usize,
        (specs, index): (&[TrackSpec], usize),
        system: &System,
        paths: &Paths,
    ) -> Self {
        let TrackStart { spec, state, law, whole } = start;
        let (replicas, length) = (&system.replicas, paths.steps_in(&spec));
        let own_path = || paths.again(system, &spec, &state.x);
        let turns = spec.size_of_turns().map(|size| {
            let clocks =
                spec.needs_clocks(specs.len()).then(|| Clocks::new(own_path(), length, state.x.count()));
            Box::new(Turns::new(system.model, &spec.method.scheme, size, clocks))
        });
        let ahead = (spec.method.scheme.noise() == Noise::WithNext && turns.is_none()).then(|| {
            let mut path = own_path();
            path.step(length);
            path
        });
        // Without noise there is nothing to reflect.
        let reflected_sigma = spec.reflects.and(system.model.sigma.as_number()).filter(|&sigma| sigma > 0.0);
        let reflection = reflected_sigma.map(|sigma| {
            let step = system.tick * spec.stride as f64;
            Reflection::new(system.key, replicas.clone(), paths.increments(&spec)[0], step, sigma)
        });
        let is_reflected = specs.iter().any(|other| other.reflects == Some(index));
        let aim = (spec.reflects.is_some() || is_reflected).then(|| state.x.zeros_like());
        let work = vec![Work::default(); replicas.clone().count() << u8::from(spec.is_in_halves)];
        let workspace = Workspace::default();
        let whole =
            (spec.method.dynamics.is_discrete() && aim.is_none()).then(|| (whole, WholeRoom::default()));
        Self {
            spec,
            state,
            law,
            neighbours,
            work,
            aim,
            reflection,
            ahead,
            turns,
            workspace,
            whole,
            is_retired: false,
        }
    }
}

/// Tracks that advance together.
pub struct Coupled<'a> {
    tick: f64,
    ticks: u64,
    model: &'a Model,
    scale: Scale,
    tracks: Vec<Track>,
    neighbours: Vec<Neighbours>,
    paths: Paths,
    /// For whole replicas, and for their halves if a track has those.
    evaluators: Vec<Evaluators<'a>>,
    force: State,
    /// Room for σ, if it varies.
    sigma: Option<State>,
    spare: Spare,
}

impl<'a> Coupled<'a> {
    /// Tracks at time 0. There must be at least one.
    pub fn new(system: &System<'a>, starts: Vec<TrackStart>) -> Self {
        let model = system.model;
        let specs: Vec<TrackSpec> = starts.iter().map(|start| start.spec.clone()).collect();
        let largest = starts.iter().find(|start| start.state.cloud.is_some()).unwrap_or(&starts[0]);
        let force = State { memory: Vec::new(), ..largest.state.clone() };
        let paths = Paths::new(system, &specs, &force);

        let (mut tracks, mut neighbours) = (Vec::<Track>::new(), Vec::new());
        for (index, start) in starts.into_iter().enumerate() {
            let earlier = tracks.iter().find(|earlier| start.spec.has_batches_of(&earlier.spec, system));
            let own = earlier.map(|earlier| earlier.neighbours).unwrap_or_else(|| {
                neighbours.push(Neighbours::new(system, &start.spec));
                neighbours.len() - 1
            });
            tracks.push(Track::new(start, own, (&specs, index), system, &paths));
        }

        let forces = |n: usize| Forces::new(model, n, system.summation);
        let mut evaluators = vec![Evaluators {
            particles: forces(system.n),
            cloud: force.cloud.as_ref().map(|_| forces(system.cloud)),
        }];
        if specs.iter().any(|spec| spec.is_in_halves) {
            evaluators.push(Evaluators { particles: forces(system.n / 2), cloud: None });
        }
        Self {
            tick: system.tick,
            ticks: 0,
            model,
            scale: system.scale.clone(),
            tracks,
            neighbours,
            paths,
            evaluators,
            sigma: model.sigma.field().map(|_| force.clone()),
            force,
            spare: Spare::default(),
        }
    }

    /// Advances to `ticks`. A track is current when `ticks` is a multiple of its stride.
    pub fn advance_to(&mut self, ticks: u64) -> Result<(), Stop> {
        while self.ticks < ticks {
            self.ticks += self.paths.advance();
            for track in 0..self.tracks.len() {
                let Track { spec, is_retired, .. } = &self.tracks[track];
                if !is_retired && self.ticks.is_multiple_of(spec.stride) {
                    let size = usize::from(spec.is_in_halves);
                    self.step(track).map_err(|failure| Stop {
                        track,
                        time: self.ticks as f64 * self.tick,
                        failure: self.evaluators[size].cause_of(failure),
                    })?;
                }
            }
        }
        Ok(())
    }

    /// Takes the step of one track that ends now.
    fn step(&mut self, track: usize) -> Result<(), Failure> {
        let (earlier, rest) = self.tracks.split_at_mut(track);
        let Track {
            spec, state, law, neighbours, work, aim, reflection, ahead, turns, workspace, whole, ..
        } = &mut rest[0];
        let (start, evaluators) =
            (self.ticks - spec.stride, &mut self.evaluators[usize::from(spec.is_in_halves)]);
        self.neighbours[*neighbours].renew(start);
        let (time, length) = (start as f64 * self.tick, spec.stride as f64 * self.tick);
        let batches = match self.neighbours[*neighbours].batching.batches() {
            Drawn::Together(partition) => partition,
            Drawn::InTurn(waves) => {
                let (model, scale, [increment, _]) = (self.model, &self.scale, self.paths.increments(spec));
                let setting = Setting { time, length, model, evaluators, spec, scale, increment };
                return turns
                    .as_mut()
                    .expect("the rule said that it takes turns")
                    .step(waves, setting, state, work);
            }
        };
        let mut step = Step {
            time,
            length,
            together: state.x.count() / work.len(),
            workspace,
            state,
            force: &mut self.force,
            sigma: self.sigma.as_mut(),
            noises: self.paths.increments(spec),
            next_noise: ahead.as_mut().map(|path| path.step(self.paths.steps_in(spec))),
            terms: Terms { model: self.model, evaluators, spec, law: law.as_ref(), batches, work },
            spare: &mut self.spare,
            scale: &self.scale,
        };
        if let Some((whole, room)) = whole {
            return whole.take(&spec.method.scheme, &mut step, room);
        }
        spec.method.scheme.begin(&mut step, aim.as_mut())?;
        if let (Some(aim), Some(reflection), Some(leader)) =
            (aim, reflection, spec.reflects.and_then(|k| earlier[k].aim.as_ref()))
        {
            step.noises[0] = reflection.couple(leader, aim, &self.model.periods, step.noises[0]);
        }
        spec.method.scheme.finish(&mut step)
    }

    /// The particles of a track, one replica after another.
    pub fn positions(&self, track: usize) -> View<'_> {
        self.tracks[track].state.x.all()
    }

    /// Their sites, with the means of the whole system or of the law, and never of a batch.
    pub fn sites(&mut self, track: usize) -> Particles {
        let (Track { spec, state, law, .. }, time) = (&self.tracks[track], self.ticks as f64 * self.tick);
        let forces = &mut self.evaluators[usize::from(spec.is_in_halves)].particles;
        match (law, &state.cloud) {
            (Some(LawFrom { law, time: from }), _) => {
                let means = |k, column: &mut [f64]| law.mean(k, from + time, state.x.column(0), column);
                forces.sites(&state.x, time, MeansOver::Law(&means))
            }
            (None, Some(cloud)) => {
                forces.sites(&state.x, time, MeansOver::Cloud(cloud, spec.parts_of_cloud()))
            }
            (None, None) => forces.sites(&state.x, time, MeansOver::Replicas),
        }
    }

    /// What a track's forces have cost in the `k`-th of the replicas.
    pub fn work(&self, track: usize, k: usize) -> Work {
        let Track { spec, work, .. } = &self.tracks[track];
        let mut sum = work[k << u8::from(spec.is_in_halves)];
        if spec.is_in_halves {
            sum += work[2 * k + 1];
        }
        sum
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
