//! What comes before t = 0: mean-field laws, prerequisites, initial values and burn-in.

use std::{ops::Range, sync::OnceLock};

use super::{Shared, layout::Layout};
use crate::{
    dynamics::{Coupled, Dynamics, Failure, LawFrom, State, Stop, System, TrackSpec, TrackStart, WholeStep},
    error::{Error, Result},
    meanfield::{EVEN_ROWS, Flaw},
    measure::{
        Ensemble,
        tracks::{MemberTracks, PlannedTrack, Tracks},
    },
    model::{Initial, UnderflowTest},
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
    /// If underflow may decide the terms.
    pub underflow_test: Option<UnderflowTest>,
    pub shared: &'a Shared,
    /// For each member, found when first needed.
    pub layouts: OnceLock<Vec<Layout>>,
    /// For each track, the solution of the mean-field equation that it feels, if any.
    laws: Vec<Option<LawFrom>>,
    /// For each track, its compiled step, and that of its burn-in.
    whole_steps: Vec<[WholeStep; 2]>,
    tick: f64,
    /// The length of a tick during burn-in.
    burn_in_tick: f64,
    burn_in_ticks: u64,
}

/// The Fokker–Planck table is held in memory, so it has at most this many cells.
const MOST_CELLS: usize = 4096;

impl Ensemble {
    pub fn table_cells(&self, substeps: u64) -> usize {
        (512 * self.refinement_in_space(substeps) as usize).min(MOST_CELLS)
    }

    /// The cells and the steps of the table for a run of so many `ticks`. If time matters, the steps share the times of the ticks.
    fn table_size(&self, ticks: f64, substeps: u64) -> (usize, usize) {
        let (ticks, fewest) = (ticks.round() as usize, 32 * self.refinement_in_space(substeps) as usize);
        let steps = match self.model.depends_on_time() || self.numerics.time.factor > 1 {
            true => fewest.next_multiple_of(ticks),
            false => ticks.max(fewest).min(EVEN_ROWS),
        };
        (self.table_cells(substeps), steps)
    }

    /// The entries of its tables of mean-field forces.
    pub fn table_entries(&self, substeps: u64) -> f64 {
        let tracks = Tracks::new(self, substeps);
        let entries = |track: &PlannedTrack| {
            let age = if track.start == Start::BurntIn { self.numerics.burn_in / self.horizon } else { 0.0 };
            let (cells, steps) = self.table_size((1.0 + age) * tracks.ticks as f64, substeps);
            (cells * steps) as f64 / (track.spec.stride as f64).powi(2)
        };
        tracks
            .planned
            .iter()
            .filter(|track| track.spec.method.dynamics == Dynamics::Mvp && !self.has_cloud())
            .map(entries)
            .sum()
    }
}

impl<'a> Simulation<'a> {
    /// Prepares `ensemble` with references that take `substeps` steps per smallest τ.
    pub fn new(ensemble: &'a Ensemble, substeps: u64, shared: &'a Shared) -> Result<Self> {
        let (tracks, model) = (Tracks::new(ensemble, substeps), &*ensemble.model);
        let tick = ensemble.horizon / tracks.ticks as f64;
        let burn_in_tick = tick * tracks.burn_in_coarsening() as f64;
        let burn_in_ticks = tracks.burn_in_ticks(ensemble.numerics.burn_in, ensemble.horizon);
        let scale = ensemble.scale().with_reach(&ensemble.model, ensemble.horizon, tracks.ticks);
        let underflow_test = model.underflow_test(&scale, ensemble.horizon);
        let prepared = Prepared { n: ensemble.n, scale, ..Prepared::default() };
        let mut simulation = Self {
            ensemble,
            substeps,
            whole_steps: tracks.planned.iter().map(|_| Default::default()).collect(),
            tracks,
            prepared,
            laws: Vec::new(),
            tick,
            burn_in_tick,
            burn_in_ticks,
            flaw: None,
            underflow_test,
            shared,
            layouts: OnceLock::new(),
        };
        simulation.laws =
            simulation.tracks.planned.iter().map(|track| simulation.law(track)).collect::<Result<_>>()?;
        let laws = simulation.tracks.planned.iter().zip(&simulation.laws);
        let mut at_full_resolution = laws.filter(|(track, _)| !track.spec.is_halved());
        simulation.flaw = at_full_resolution.find_map(|(_, own)| own.as_ref()?.law.flaw);
        match ensemble.quantity.prerequisite() {
            Some(Prerequisite::Bins) => {
                simulation.prepared.bins = shared.visited(ensemble, substeps).bins(&model.periods)
            }
            Some(Prerequisite::InvariantLaw) => {
                let law = |cells: usize| shared.invariant(model, ensemble.horizon, cells);
                let laws = [law(ensemble.table_cells(substeps))?, law(ensemble.table_cells(substeps) / 2)?];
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

    fn initial<'b>(&'b self, track: &'b PlannedTrack) -> &'b Initial {
        if let Start::Law(initial) = &track.start { initial } else { &self.ensemble.model.initial }
    }

    fn law(&self, track: &PlannedTrack) -> Result<Option<LawFrom>> {
        if track.spec.method.dynamics != Dynamics::Mvp || self.ensemble.has_cloud() {
            return Ok(None);
        }
        let age =
            if track.start == Start::BurntIn { self.burn_in_tick * self.burn_in_ticks as f64 } else { 0.0 };
        let (span, coarsening) = (age + self.ensemble.horizon, track.spec.stride as usize);
        let (cells, steps) = self.ensemble.table_size(span / self.tick, self.substeps);
        let resolution = (cells / coarsening, steps / coarsening);
        let law = self.shared.law(&self.ensemble.model, self.initial(track), span, resolution)?;
        Ok(Some(LawFrom { law, time: age }))
    }

    fn system(&self, replicas: Range<u64>, key: Key) -> System<'a> {
        let Ensemble { model, n, numerics, .. } = self.ensemble;
        let cloud = self.ensemble.cloud(self.substeps);
        let (n, replicas) = match self.ensemble.is_plain() {
            true => (replicas.clone().count(), replicas.start..replicas.start + 1),
            false => (*n, replicas),
        };
        System {
            model,
            n,
            replicas,
            is_of_paths: self.ensemble.is_plain(),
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
        let needed = self.tracks.needed(resolutions);
        let mut burnt_in = self.burn_in(&system, needed.len())?.into_iter();
        let mut starts: Vec<TrackStart> = Vec::new();
        for ((track, law), [whole, _]) in needed.iter().zip(&self.laws).zip(&self.whole_steps) {
            let draw = |key| State::draw(&system, &track.spec, self.initial(track), key);
            let state = match track.start {
                Start::Shared => draw(key),
                Start::Law(_) => draw(key.to(Purpose::BurnIn)),
                Start::BurntIn => burnt_in.next().expect("one state for each burnt-in track"),
                Start::Like(other) => starts[other].state.x.clone().into(),
            };
            starts.push(TrackStart {
                spec: track.spec.clone(),
                state,
                law: law.clone(),
                whole: whole.clone(),
            });
        }
        Ok(Coupled::new(&system, starts))
    }

    /// The states of those among the first `count` tracks that have a burn-in.
    fn burn_in(&self, system: &System<'a>, count: usize) -> Result<Vec<State>> {
        let system =
            System { key: system.key.to(Purpose::BurnIn), tick: self.burn_in_tick, ..system.clone() };
        let indices: Vec<usize> =
            self.tracks.burnt_in().map(|(index, _)| index).filter(|&index| index < count).collect();
        if indices.is_empty() {
            return Ok(Vec::new());
        }
        let track = |&index: &usize| {
            let spec = TrackSpec { reflects: None, ..self.tracks.planned[index].spec.clone() };
            let law = self.laws[index].clone().map(|own| LawFrom { time: 0.0, ..own });
            let state = State::draw(&system, &spec, &system.model.initial, system.key);
            TrackStart { state, spec, law, whole: self.whole_steps[index][1].clone() }
        };
        let mut coupled = Coupled::new(&system, indices.iter().map(track).collect());
        let failed =
            |stop: Stop| self.explain(Stop { track: indices[stop.track], ..stop }, " of its burn-in");
        coupled.advance_to(self.burn_in_ticks).map_err(failed)?;
        Ok(coupled.into_states())
    }

    pub fn explain(&self, Stop { track, time: ended, failure }: Stop, phase: &str) -> Error {
        let watches = |own: &MemberTracks| own.indices().any(|index| index == track);
        let member =
            self.tracks.of_members.iter().position(|of_members| of_members.iter().any(watches)).unwrap_or(0);
        let spec = &self.tracks.planned[track].spec;
        let method = match self.ensemble.is_plain() {
            true if spec.method.dynamics.is_discrete() => format!("scheme {}", spec.method.plain_title()),
            true => spec.method.plain_title(),
            false => spec.method.title(),
        };
        let (place, time) = (&self.ensemble.labels[member], significant(ended, 6));
        Error::run(match failure {
            Failure::BlowUp if !spec.method.dynamics.is_discrete() => {
                return Error::unstable_reference(format!(
                    "blow-up at {place}: the {method} left the range of sensible numbers at t = {time}{phase}, in steps of {}. \
                     Check that the solution exists until T, and that the forces and σ are finite wherever the particles go. \
                     If the equation is only stiff, set `numerics.substeps` above {}",
                    significant(self.tick * spec.stride as f64, 3),
                    self.substeps
                ));
            }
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
            Failure::OfLine(cause) => format!(
                "at {place} the {method} stopped in step {}, which ends at t = {time}{phase}. {cause}",
                (ended / (self.tick * spec.stride as f64)).round()
            ),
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
            visit(coupled.positions(self.tracks.of_members[0][resolutions - 1].method))
        })
    }
}
