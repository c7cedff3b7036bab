//! The step of a track whose batches move in turn. Each wave is gathered into a small system, which the scheme steps.

use super::{
    State, TrackSpec,
    step::{Failure, Noise, Spare, Step},
    terms::{Evaluators, Terms},
};
use crate::{
    batch::{Partition, Wave, gather, scatter},
    forces::Work,
    model::{Model, Scale},
    noise::{BrownianIncrement, Clocks},
    space::Particles,
};

/// What all waves of one step have in common.
pub struct Setting<'a, 'b> {
    pub time: f64,
    pub length: f64,
    pub model: &'b Model,
    pub evaluators: &'a mut Evaluators<'b>,
    pub spec: &'a TrackSpec,
    pub scale: &'a Scale,
}

pub struct Turns {
    clocks: Clocks,
    batches: Partition,
    state: State,
    force: State,
    sigma: Option<State>,
    spare: Spare,
    /// This step's, and the next one's.
    noises: [BrownianIncrement; 2],
    /// That of each batch of a wave.
    work: Vec<Work>,
}

impl Turns {
    /// For batches of `size`.
    pub fn new(model: &Model, size: usize, clocks: Clocks) -> Self {
        let vectors = || Particles::zeros(0, model.dimension);
        let state = || State { x: vectors(), cloud: None };
        Self {
            clocks,
            batches: Partition::in_order(size),
            state: state(),
            force: state(),
            sigma: model.sigma.field().map(|_| state()),
            spare: Spare::default(),
            noises: [(); 2].map(|()| BrownianIncrement { jump: vectors(), bridge: None }),
            work: Vec::new(),
        }
    }

    /// Moves `x`, and adds the cost in each replica to `work`.
    pub fn step(
        &mut self,
        waves: &[Wave],
        mut setting: Setting,
        x: &mut Particles,
        work: &mut [Work],
    ) -> Result<(), Failure> {
        for Wave { members, replicas } in waves {
            [&mut self.state, &mut self.force]
                .into_iter()
                .chain(&mut self.sigma)
                .for_each(|state| state.x.resize(members.len()));
            (0..x.dimension()).for_each(|c| gather(x.column(c), members, self.state.x.column_mut(c)));
            self.work.clear();
            self.work.resize(replicas.len(), Work::default());
            self.step_gathered(members, &mut setting)?;
            (0..x.dimension()).for_each(|c| scatter(self.state.x.column(c), members, x.column_mut(c)));
            replicas.iter().zip(&self.work).for_each(|(&replica, &own)| work[replica as usize] += own);
        }
        self.clocks.release();
        Ok(())
    }

    fn step_gathered(&mut self, members: &[u32], setting: &mut Setting) -> Result<(), Failure> {
        let Setting { time, length, model, spec, scale, .. } = *setting;
        let looks_ahead = spec.method.scheme.noise == Noise::WithNext;
        self.clocks.read(members, 0, &mut self.noises[0].jump);
        if looks_ahead {
            self.clocks.read(members, 1, &mut self.noises[1].jump);
        }
        self.clocks.advance(members);
        let mut step = Step {
            time,
            length,
            state: &mut self.state,
            force: &mut self.force,
            sigma: self.sigma.as_mut(),
            noises: [&self.noises[0]; 2],
            next_noise: looks_ahead.then_some(&self.noises[1]),
            terms: Terms {
                model,
                evaluators: setting.evaluators,
                spec,
                law: None,
                batches: &self.batches,
                work: &mut self.work,
            },
            spare: &mut self.spare,
            scale,
        };
        (spec.method.scheme.begin)(&mut step)?;
        (spec.method.scheme.finish)(step)
    }
}
