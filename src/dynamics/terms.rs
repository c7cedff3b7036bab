//! The terms of the equation, as one track sees them during one step.

use super::{Dynamics, Failure, LawFrom, State, TrackSpec};
use crate::{
    batch::Partition,
    forces::{Forces, Lost, Sites, Work},
    model::{Field, Input, MatrixTerm, Model, Sigma},
    space::Particles,
};

/// The force evaluators of an ensemble, shared by its tracks.
pub(super) struct Evaluators<'a> {
    pub particles: Forces<'a>,
    pub cloud: Option<Forces<'a>>,
}

impl Evaluators<'_> {
    /// `failure`, unless a term without a value is behind it.
    pub fn cause_of(&mut self, failure: Failure) -> Failure {
        let undefined = self.particles.take_undefined().or_else(|| self.cloud.as_mut()?.take_undefined());
        undefined.map_or(failure, |undefined| Failure::Undefined(undefined.into()))
    }
}

/// A term that the line of a scheme can evaluate.
#[derive(Clone, Copy, PartialEq)]
pub enum NamedTerm {
    Force,
    Drift,
    Interaction,
    Sigma,
    SigmaSlope,
    DriftSlope,
    /// A term of a σ that is a matrix, with dW for its vectors.
    OfMatrix(MatrixTerm),
    /// See [`Forces::sides`]. No line can name it.
    Sides,
}

impl NamedTerm {
    /// Each with its name in a line.
    pub const NAMES: [(&str, Self); 6] = [
        ("force", Self::Force),
        ("drift", Self::Drift),
        ("interaction", Self::Interaction),
        ("sigma", Self::Sigma),
        ("dsigma", Self::SigmaSlope),
        ("ddrift", Self::DriftSlope),
    ];

    /// Its value, if that is known to be one number for `model`.
    pub fn constant(self, model: &Model) -> Option<f64> {
        match self {
            Self::Sigma => model.sigma.as_number(),
            Self::SigmaSlope => model.sigma.field().is_none().then_some(0.0),
            Self::OfMatrix(MatrixTerm::Slope | MatrixTerm::Correction) => {
                model.sigma.is_additive().then_some(0.0)
            }
            Self::Interaction => (!model.has_kernel()).then_some(0.0),
            _ => None,
        }
    }

    fn fields(self, model: &Model) -> Vec<&Field> {
        match self {
            Self::Force => vec![&model.drift, &model.interaction],
            Self::Drift | Self::DriftSlope => vec![&model.drift],
            Self::Interaction => vec![&model.interaction],
            Self::Sigma | Self::SigmaSlope | Self::OfMatrix(_) => model.sigma.field().into_iter().collect(),
            Self::Sides => Vec::new(),
        }
    }

    /// Whether its value for one particle depends on the others.
    pub fn reads_others(self, model: &Model) -> bool {
        (matches!(self, Self::Force | Self::Interaction) && model.has_kernel())
            || self.fields(model).iter().any(|field| field.reads(Input::is_mean))
    }

    /// Whether it is a force with a denominator that can change its sign.
    pub fn has_poles(self, model: &Model) -> bool {
        matches!(self, Self::Force | Self::Drift | Self::Interaction)
            && self.fields(model).iter().any(|field| field.sides(1.0).is_some())
    }
}

/// What a scheme can evaluate.
pub struct Terms<'a, 'b> {
    /// The equation.
    pub model: &'b Model,
    pub(super) evaluators: &'a mut Evaluators<'b>,
    pub(super) spec: &'a TrackSpec,
    pub(super) law: Option<&'a LawFrom>,
    pub(super) batches: &'a Partition,
    /// What the forces have cost, in equal shares of the particles.
    pub(super) work: &'a mut [Work],
}

impl Terms<'_, '_> {
    /// Writes F, the whole force on `state` at `time`.
    pub fn force(&mut self, state: &State, time: f64, out: &mut State) {
        let Evaluators { particles: forces, cloud: cloud_forces } = self.evaluators;
        let (x, partition, work) = (&state.x, self.batches, &mut *self.work);
        match (self.law, &state.cloud, cloud_forces, &mut out.cloud) {
            (Some(LawFrom { law, time: from }), ..) => {
                law.force(from + time, x.column(0), out.x.column_mut(0));
                forces.in_law(x, time, |k, column| law.mean(k, from + time, x.column(0), column), &mut out.x);
            }
            // The stages of any track may have room for a cloud.
            (None, Some(cloud), Some(cloud_forces), Some(on_cloud))
                if self.spec.method.dynamics == Dynamics::Mvp =>
            {
                forces.in_cloud(x, time, cloud, self.spec.parts_of_cloud(), &mut out.x, &mut work[0]);
                cloud_forces.within_cloud(cloud, time, partition, on_cloud, work);
            }
            _ => forces.in_batches(x, time, partition, self.spec.need(), &mut out.x, work),
        }
    }

    /// Writes `term` with all particles of a discrete method at `x`, whose ΔW is `jump`. `is_placed` if the means are those of `x` and `time`
    /// already, and the same is returned for afterwards. `length` is that of the model.
    pub fn evaluate(
        &mut self,
        term: NamedTerm,
        [x, jump]: [&Particles; 2],
        time: f64,
        is_placed: bool,
        length: f64,
        out: &mut Particles,
    ) -> bool {
        let (forces, batches, work) = (&mut self.evaluators.particles, self.batches, &mut *self.work);
        let is_a_force = matches!(term, NamedTerm::Force | NamedTerm::Drift | NamedTerm::Interaction);
        let places =
            !is_a_force && !is_placed && !self.model.means.is_empty() && term.reads_others(self.model);
        if places {
            forces.place(x, time, batches, work);
        }
        match (term, &self.model.sigma) {
            (NamedTerm::Force, _) => forces.in_batches(x, time, batches, self.spec.need(), out, work),
            (NamedTerm::Drift, _) => forces.drift_in_batches(x, time, batches, out, work),
            (NamedTerm::Interaction, _) => {
                forces.interaction_in_batches(x, time, batches, self.spec.need(), out, work)
            }
            (NamedTerm::Sigma, Sigma::Constant(each)) => {
                out.all_columns_mut().into_iter().zip(each).for_each(|(column, &sigma)| column.fill(sigma));
            }
            (NamedTerm::Sigma, _) => forces.sigma(x, time, out),
            (NamedTerm::OfMatrix(term), _) => forces.matrix_term(term, x, time, jump, out),
            (NamedTerm::SigmaSlope, _) => forces.slope(true, x, time, length, out),
            (NamedTerm::DriftSlope, _) => forces.slope(false, x, time, length, out),
            (NamedTerm::Sides, _) => forces.sides(x, batches, out),
        }
        is_a_force || places || is_placed
    }

    /// Finds the means with all particles of a discrete method at `x`, and writes the `sums` of K over the batches.
    pub fn gather(&mut self, x: &Particles, time: f64, sums: Option<&mut Particles>) {
        self.evaluators.particles.gather(x, time, self.batches, self.spec.need(), sums, self.work);
    }

    /// What holds the means that were found last.
    pub fn sites(&self) -> &Sites {
        self.evaluators.particles.last_sites()
    }

    /// Forgets that a term had no value.
    pub fn forget_undefined(&mut self) {
        self.evaluators.particles.take_undefined();
    }

    /// Writes b alone.
    pub fn drift(&mut self, x: &Particles, time: f64, out: &mut Particles) {
        self.evaluators.particles.drift_in_batches(x, time, self.batches, out, self.work);
    }

    /// Writes where the pair forces alone carry `x` from `time` on, over `span`.
    pub fn follow_pairs(
        &mut self,
        x: &Particles,
        time: f64,
        span: f64,
        out: &mut Particles,
    ) -> Result<(), Lost> {
        self.evaluators.particles.follow_pairs(x, [time, span], self.batches, out, self.work)
    }

    /// Writes a `term` of a σ that is a matrix at `state`, with the `vectors` of the particles and of the cloud. The means stay
    /// those of the last force.
    pub fn matrix_term(
        &mut self,
        term: MatrixTerm,
        state: &State,
        time: f64,
        vectors: [&Particles; 2],
        out: &mut State,
    ) {
        let Evaluators { particles, cloud } = self.evaluators;
        let parts = state.parts().zip(vectors).zip(out.parts_mut());
        for (forces, ((x, w), out)) in std::iter::once(particles).chain(cloud).zip(parts) {
            forces.matrix_term(term, x, time, w, out);
        }
    }

    /// Writes σ at `state`, if it varies. The means stay those of the last force.
    pub fn sigma(&mut self, state: &State, time: f64, out: &mut State) {
        let Evaluators { particles, cloud } = self.evaluators;
        for ((forces, x), out) in
            std::iter::once(particles).chain(cloud).zip(state.parts()).zip(out.parts_mut())
        {
            forces.sigma(x, time, out);
        }
    }
}
