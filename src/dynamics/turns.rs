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
    /// That of the shared paths.
    pub increment: &'a BrownianIncrement,
}

pub struct Turns {
    /// If it [follows the paths](TrackSpec::needs_clocks) of its particles. Otherwise each move takes another of the step's increments.
    clocks: Option<Clocks>,
    batches: Partition,
    state: State,
    force: State,
    sigma: Option<State>,
    spare: Spare,
    workspace: Workspace,
    /// This step's, and the next one's if the scheme needs it.
    noises: Vec<BrownianIncrement>,
    /// That of each batch of a wave, or else of all waves together.
    work: Vec<Work>,
}

/// What a particle takes along into a wave.
fn carried(state: &mut State) -> impl Iterator<Item = &mut Particles> {
    std::iter::once(&mut state.x).chain(&mut state.memory)
}

fn gather_points(all: &Particles, places: &[u32], out: &mut Particles) {
    out.resize(places.len());
    (0..all.dimension()).for_each(|c| gather(all.column(c), places, out.column_mut(c)));
}

impl Turns {
    /// For batches of `size`.
    pub fn new(model: &Model, scheme: &Scheme, size: usize, clocks: Option<Clocks>) -> Self {
        let state = || State::from(Particles::zeros(0, model.dimension));
        let vectors = || Particles::zeros(0, model.sigma.columns());
        let bridge = (scheme.noise() == Noise::WithBridge).then(vectors);
        let noise = BrownianIncrement { jump: vectors(), bridge };
        Self {
            clocks,
            batches: Partition::in_order(size),
            state: state(),
            force: state(),
            sigma: model.sigma.field().map(|_| state()),
            spare: Spare::default(),
            workspace: Workspace::default(),
            noises: vec![noise; 1 + usize::from(scheme.noise() == Noise::WithNext)],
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
        if let Some(clocks) = &mut self.clocks {
            clocks.prepare(waves.len() + self.noises.len() - 1);
        }
        let (adapts, tiling) = (setting.spec.method.scheme.adapts(), self.batches.tiling);
        self.work.clear();
        for wave @ Wave { members, .. } in waves {
            std::iter::once(&mut self.force)
                .chain(&mut self.sigma)
                .for_each(|state| state.x.resize(members.len()));
            for (all, own) in carried(whole).zip(carried(&mut self.state)) {
                gather_points(all, members, own);
            }
            let first_memory = self.state.memory.first().map_or(&[][..], |memory| memory.column(0));
            self.state.has_new_memories = first_memory.iter().any(|value| value.is_nan());
            self.work.resize(if adapts { members.len() / tiling.size } else { 1 }, Work::default());
            self.step_gathered(wave, &mut setting)?;
            for (all, own) in carried(whole).zip(carried(&mut self.state)) {
                (0..all.dimension()).for_each(|c| scatter(own.column(c), members, all.column_mut(c)));
            }
            if adapts {
                let n = whole.x.count() / work.len();
                for (batch, own) in self.work.drain(..).enumerate() {
                    work[members[tiling.place(batch, members.len()).0] as usize / n] += own;
                }
            }
        }
        // Every replica has had as many rounds.
        if let Some(all) = self.work.first() {
            let evaluations = all.kernel_evaluations / work.len() as f64;
            work.iter_mut().for_each(|own| own.kernel_evaluations += evaluations);
        }
        Ok(())
    }

    fn step_gathered(
        &mut self,
        Wave { members, moves }: &Wave,
        setting: &mut Setting,
    ) -> Result<(), Failure> {
        let Setting { time, length, model, spec, scale, increment, .. } = *setting;
        match &mut self.clocks {
            Some(clocks) => clocks.take(members, &mut self.noises),
            None => {
                let parts = increment.parts().zip(self.noises[0].parts_mut());
                parts.for_each(|(all, own)| gather_points(all, moves, own));
            }
        }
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
            next_noise: self.noises.get(1),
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
