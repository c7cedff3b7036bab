//! What comes before t = 0: mean-field laws, prerequisites, initial values and burn-in.

use std::{ops::Range, sync::OnceLock};

use super::{Shared, layout::Layout};
use crate::{
    dynamics::{Coupled, Dynamics, Failure, Interaction, State, Stop, System, TrackSpec},
    error::{Error, Result},
    meanfield::Flaw,
    measure::{
        Ensemble,
        tracks::{Recipe, Selection, Tracks},
    },
    model::Initial,
    noise::{Key, Purpose},
    quantity::{Prepared, Prerequisite, Start},
    space::View,
    text::significant,
};

/// An ensemble ready to run at one resolution of its references.
pub struct Simulation<'a> {
    pub ensemble: &'a Ensemble,
    pub substeps: u64,
    pub tracks: Tracks,
    pub prepared: Prepared,
    /// What went wrong in solving for one of its mean-field laws.
    pub flaw: Option<Flaw>,
    pub shared: &'a Shared,
    /// For each member, found when first needed.
    pub layouts: OnceLock<Vec<Layout>>,
    specs: Vec<TrackSpec>,
    tick: f64,
    /// The length of a tick during burn-in, and their number.
    burn_in: (f64, u64),
}

/// The Fokker–Planck table is held in memory, so it has at most this many cells and steps.
const LARGEST_TABLE: usize = 4096;

pub fn table_cells(substeps: u64) -> usize {
    (512 * substeps as usize).min(LARGEST_TABLE)
}

/// The cells and the steps of the table for a run of so many `ticks`.
fn table_size(ticks: f64, substeps: u64) -> (usize, usize) {
    (table_cells(substeps), (ticks.round() as usize).max(32 * substeps as usize).min(LARGEST_TABLE))
}

impl Ensemble {
    /// The entries of its tables of mean-field forces.
    pub fn table_entries(&self, substeps: u64) -> f64 {
        let tracks = Tracks::new(self, substeps);
        let entries = |recipe: &Recipe| {
            let age = if recipe.start == Start::BurntIn { self.numerics.burn_in / self.horizon } else { 0.0 };
            let (cells, steps) = table_size((1.0 + age) * tracks.ticks as f64, substeps);
            (cells * steps) as f64 / (recipe.stride as f64).powi(2)
        };
        tracks
            .recipes
            .iter()
            .filter(|recipe| recipe.method.dynamics == Dynamics::Mvp && !self.has_cloud())
            .map(entries)
            .sum()
    }
}

impl<'a> Simulation<'a> {
    /// Prepares `ensemble` with references that take `substeps` steps per smallest τ.
    pub fn new(ensemble: &'a Ensemble, substeps: u64, shared: &'a Shared) -> Result<Self> {
        let (tracks, model) = (Tracks::new(ensemble, substeps), &*ensemble.model);
        let tick = ensemble.horizon / tracks.ticks as f64;
        let burn_in = (
            tick * tracks.burn_in_coarsening() as f64,
            tracks.burn_in_ticks(ensemble.numerics.burn_in, ensemble.horizon),
        );
        let prepared = Prepared { scale: ensemble.scale(), ..Prepared::default() };
        let mut simulation = Self {
            ensemble,
            substeps,
            tracks,
            prepared,
            specs: Vec::new(),
            tick,
            burn_in,
            flaw: None,
            shared,
            layouts: OnceLock::new(),
        };
        simulation.specs =
            simulation.tracks.recipes.iter().map(|recipe| simulation.spec(recipe)).collect::<Result<_>>()?;
        simulation.flaw = simulation.specs.iter().find_map(|spec| match &spec.interaction {
            Interaction::Law(law, _) if spec.stride == 1 => law.flaw,
            _ => None,
        });
        match ensemble.quantity.prerequisite() {
            Some(Prerequisite::Bins) => {
                simulation.prepared.bins = shared.visited(ensemble, substeps).bins(&model.periods)
            }
            Some(Prerequisite::InvariantLaw) => {
                let law = |cells: usize| shared.invariant(model, ensemble.horizon, cells);
                let laws = [law(table_cells(substeps))?, law(table_cells(substeps) / 2)?];
                simulation.flaw = simulation.flaw.or(laws[0].flaw);
                simulation.prepared.invariant = laws.iter().map(|law| law.cdf()).collect();
            }
            Some(Prerequisite::Contraction) => {
                simulation.prepared.contraction = shared.theory(model).contraction.clone()
            }
            None => {}
        }
        Ok(simulation)
    }

    fn initial<'b>(&'b self, recipe: &'b Recipe) -> &'b Initial {
        if let Start::Law(initial) = &recipe.start { initial } else { &self.ensemble.model.initial }
    }

    fn spec(&self, recipe: &Recipe) -> Result<TrackSpec> {
        let interaction = match (recipe.method.dynamics, recipe.batches) {
            (Dynamics::Mvp, _) if self.ensemble.has_cloud() => {
                Interaction::Cloud { halved: recipe.is_halved() }
            }
            (Dynamics::Mvp, _) => {
                let age =
                    if recipe.start == Start::BurntIn { self.burn_in.0 * self.burn_in.1 as f64 } else { 0.0 };
                let (span, coarsening) = (age + self.ensemble.horizon, recipe.stride as usize);
                let (cells, steps) = table_size(span / self.tick, self.substeps);
                let resolution = (cells / coarsening, steps / coarsening);
                Interaction::Law(
                    self.shared.law(&self.ensemble.model, self.initial(recipe), span, resolution)?,
                    age,
                )
            }
            (_, Some(batches)) => Interaction::Batches(batches),
            (_, None) => Interaction::All,
        };
        Ok(TrackSpec {
            scheme: recipe.method.scheme,
            interaction,
            need: recipe.need(),
            stride: recipe.stride,
            reflects: recipe.reflects,
        })
    }

    fn system(&self, replicas: Range<u64>, key: Key) -> System<'a> {
        let Ensemble { model, n, numerics, .. } = self.ensemble;
        let cloud = self.ensemble.cloud(self.substeps);
        System {
            model,
            n: *n,
            replicas,
            key,
            tick: self.tick,
            scale: self.prepared.scale.clone(),
            summation: numerics.summation,
            cloud,
        }
    }

    /// The tracks of `replicas` at t = 0, for the first or both `resolutions`.
    pub fn start(&self, replicas: Range<u64>, key: Key, resolutions: usize) -> Result<Coupled<'a>> {
        let system = self.system(replicas, key);
        let recipes = self.tracks.needed(resolutions);
        let mut burnt_in = self.burn_in(&system, recipes.len())?.into_iter();
        let mut tracks: Vec<(TrackSpec, State)> = Vec::new();
        for (recipe, spec) in recipes.iter().zip(&self.specs) {
            let draw = |key| State::draw(&system, spec, self.initial(recipe), key);
            let state = match recipe.start {
                Start::Shared => draw(key),
                Start::Law(_) => draw(key.to(Purpose::BurnIn)),
                Start::BurntIn => burnt_in.next().expect("one state for each burnt-in recipe"),
                Start::Like(track) => State { x: tracks[track].1.x.clone(), cloud: None },
            };
            tracks.push((spec.clone(), state));
        }
        Ok(Coupled::new(&system, tracks))
    }

    /// The states of those among the first `count` tracks that have a burn-in.
    fn burn_in(&self, system: &System<'a>, count: usize) -> Result<Vec<State>> {
        let system = System { key: system.key.to(Purpose::BurnIn), tick: self.burn_in.0, ..system.clone() };
        let indices: Vec<usize> =
            self.tracks.burnt_in().map(|(index, _)| index).filter(|&index| index < count).collect();
        if indices.is_empty() {
            return Ok(Vec::new());
        }
        let track = |&index: &usize| {
            let mut spec = TrackSpec { reflects: None, ..self.specs[index].clone() };
            if let Interaction::Law(_, age) = &mut spec.interaction {
                *age = 0.0;
            }
            let state = State::draw(&system, &spec, &system.model.initial, system.key);
            (spec, state)
        };
        let mut coupled = Coupled::new(&system, indices.iter().map(track).collect());
        let failed =
            |stop: Stop| self.explain(Stop { track: indices[stop.track], ..stop }, " of its burn-in");
        coupled.advance_to(self.burn_in.1).map_err(failed)?;
        Ok(coupled.into_states())
    }

    pub fn explain(&self, Stop { track, time, failure }: Stop, phase: &str) -> Error {
        let watches = |selection: &Selection| selection.indices().any(|index| index == track);
        let member =
            self.tracks.selections.iter().position(|selections| selections.iter().any(watches)).unwrap_or(0);
        let (place, method) = (&self.ensemble.labels[member], self.tracks.recipes[track].method.title());
        let time = significant(time, 6);
        Error::run(match failure {
            Failure::BlowUp => format!(
                "blow-up at {place}: the {method} left the range of sensible numbers at t = {time}{phase}. Use a smaller step \
                 tau, and check that the forces and σ are finite wherever the particles go"
            ),
            Failure::Undefined(undefined) => {
                format!(
                    "at {place} the {method} stopped at t = {time}{phase}. model.{}: {}",
                    undefined.key, undefined.message
                )
            }
            Failure::Stalled => format!(
                "at {place} the {method} could not follow a batch up to t = {time}{phase}, as its particles collide, slide along \
                 a jump of K, or are held by a very stiff one. Smooth K, or use p = 2 with a K that is odd"
            ),
        })
    }

    /// Shows `visit` the first member's particles in replica 0, after each of `steps`.
    pub fn trace(&self, steps: &[u64], mut visit: impl FnMut(View) -> Result<()>) -> Result<()> {
        let resolutions = self.ensemble.resolutions();
        let mut coupled = self.start(0..1, self.ensemble.key, resolutions)?;
        steps.iter().try_for_each(|step| {
            coupled
                .advance_to(step * (self.tracks.ticks / self.ensemble.members[0].steps))
                .map_err(|stop| self.explain(stop, ""))?;
            visit(coupled.positions(self.tracks.selections[0][resolutions - 1].method))
        })
    }
}
