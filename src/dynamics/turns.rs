//! The step of a track whose batches move in turn. Each wave is gathered into a small system, which the scheme steps.

use super::{
    Scheme, State, TrackSpec,
    step::{Failure, Noise, Spare, Step},
    terms::{Evaluators, Terms},
    written::{Routine, Workspace},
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
    workspace: Workspace,
    /// This step's, and the next one's.
    noises: [BrownianIncrement; 2],
    /// That of each batch of a wave.
    work: Vec<Work>,
}

/// What a particle takes along into a wave.
fn carried(state: &mut State) -> impl Iterator<Item = &mut Particles> {
    std::iter::once(&mut state.x).chain(&mut state.memory)
}

impl Turns {
    /// For batches of `size`.
    pub fn new(model: &Model, scheme: &Scheme, size: usize, clocks: Clocks) -> Self {
        let state = || State::from(Particles::zeros(0, model.dimension));
        let vectors = || Particles::zeros(0, model.sigma.columns());
        let bridge = || (scheme.noise() == Noise::WithBridge).then(vectors);
        Self {
            clocks,
            batches: Partition::in_order(size),
            state: state(),
            force: state(),
            sigma: model.sigma.field().map(|_| state()),
            spare: Spare::default(),
            workspace: Workspace::default(),
            noises: [(); 2].map(|()| BrownianIncrement { jump: vectors(), bridge: bridge() }),
            work: Vec::new(),
        }
    }

    /// Moves `whole`, and adds the cost in each replica to `work`.
    pub fn step(
        &mut self,
        waves: &[Wave],
        mut setting: Setting,
        whole: &mut State,
        work: &mut [Work],
    ) -> Result<(), Failure> {
        let memories = setting.spec.method.scheme.routine().map_or(0, Routine::memories);
        whole.make_memories(memories);
        self.state.make_memories(memories);
        for Wave { members, replicas } in waves {
            std::iter::once(&mut self.force)
                .chain(&mut self.sigma)
                .for_each(|state| state.x.resize(members.len()));
            for (all, own) in carried(whole).zip(carried(&mut self.state)) {
                own.resize(members.len());
                (0..all.dimension()).for_each(|c| gather(all.column(c), members, own.column_mut(c)));
            }
            let first_memory = self.state.memory.first().map_or(&[][..], |memory| memory.column(0));
            self.state.has_new_memories = first_memory.iter().any(|value| value.is_nan());
            self.work.clear();
            self.work.resize(replicas.len(), Work::default());
            self.step_gathered(members, &mut setting)?;
            for (all, own) in carried(whole).zip(carried(&mut self.state)) {
                (0..all.dimension()).for_each(|c| scatter(own.column(c), members, all.column_mut(c)));
            }
            replicas.iter().zip(&self.work).for_each(|(&replica, &own)| work[replica as usize] += own);
        }
        self.clocks.release();
        Ok(())
    }

    fn step_gathered(&mut self, members: &[u32], setting: &mut Setting) -> Result<(), Failure> {
        let Setting { time, length, model, spec, scale, .. } = *setting;
        let looks_ahead = spec.method.scheme.noise() == Noise::WithNext;
        self.clocks.read(members, 0, &mut self.noises[0]);
        if looks_ahead {
            self.clocks.read(members, 1, &mut self.noises[1]);
        }
        self.clocks.advance(members);
        let mut step = Step {
            time,
            length,
            // The members of a batch do not lie side by side.
            together: members.len(),
            workspace: &mut self.workspace,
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
        spec.method.scheme.begin(&mut step, None)?;
        spec.method.scheme.finish(&mut step)
    }
}
