//! Which tracks an ensemble needs. Members share every track they can: one reference serves all step sizes.

use super::{Ensemble, Member, ensemble::common_steps};
use crate::{
    dynamics::{Batches, Dynamics, Method, greatest_common_divisor},
    forces::Need,
    quantity::{Companion, Coupling, Start, schedule::transient_steps},
};

/// How a track is made. Equal recipes give one track.
#[derive(Clone, PartialEq)]
pub struct Recipe {
    pub method: Method,
    /// The step in ticks. A continuous track has 1, or 2 at half resolution.
    pub stride: u64,
    pub batches: Option<Batches>,
    /// Here [`Start::Like`] names a track.
    pub start: Start,
    pub reflects: Option<usize>,
    /// The track onto which it is moved, and after how many ticks each time.
    pub restarts: Option<(usize, u64)>,
    /// The tick after which nothing looks at it.
    pub end: u64,
}

impl Recipe {
    /// How accurate its fast sums must be.
    pub fn need(&self) -> Need {
        if self.method.dynamics.is_discrete() { Need::Scheme } else { Need::Reference }
    }

    /// Whether it is a reference at half resolution.
    pub fn is_halved(&self) -> bool {
        !self.method.dynamics.is_discrete() && self.stride > 1
    }
}

/// Where the particles of a companion are.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    /// In the track with this index.
    Track(usize),
    /// In the method's track of the independent twin.
    Twin,
}

/// The tracks that one member observes at one resolution.
pub struct Selection {
    pub method: usize,
    pub companions: Vec<Place>,
}

impl Selection {
    /// Those of the companions and of the method, without any in the twin.
    pub fn indices(&self) -> impl Iterator<Item = usize> {
        let index = |place: &Place| match *place {
            Place::Track(index) => Some(index),
            Place::Twin => None,
        };
        self.companions.iter().filter_map(index).chain([self.method])
    }
}

pub struct Tracks {
    /// T in ticks.
    pub ticks: u64,
    /// Those that only the full resolution needs come last.
    pub recipes: Vec<Recipe>,
    /// How many run in every replica.
    common: usize,
    /// For each member: in every replica, then at full resolution if the first are references at half of it.
    pub selections: Vec<Vec<Selection>>,
    /// The largest τ in steps of the common grid.
    spread: u64,
}

impl Tracks {
    pub fn new(ensemble: &Ensemble, substeps: u64) -> Self {
        let steps = ensemble.members.iter().map(|member| member.steps);
        let common = steps.clone().fold(1, common_steps);
        let ticks = common * if ensemble.dynamics().all(Dynamics::is_discrete) { 1 } else { substeps };
        let spread = common / steps.min().unwrap_or(1);
        let mut tracks = Self { ticks, recipes: Vec::new(), common: 0, selections: Vec::new(), spread };
        let coarsest = ensemble.resolutions() as u64;
        tracks.selections = ensemble
            .members
            .iter()
            .map(|member| vec![tracks.selection(ensemble, member, coarsest, &[])])
            .collect();
        tracks.common = tracks.recipes.len();
        if ensemble.has_reference() {
            for (m, member) in ensemble.members.iter().enumerate() {
                let first = tracks.selections[m][0].companions.clone();
                let selection = tracks.selection(ensemble, member, 1, &first);
                tracks.selections[m].push(selection);
            }
        }
        tracks
    }

    /// The tracks of `member`, where the continuous ones take steps of `fine_stride` ticks. `first` has its companions at
    /// half resolution, if those exist already.
    fn selection(
        &mut self,
        ensemble: &Ensemble,
        member: &Member,
        fine_stride: u64,
        first: &[Place],
    ) -> Selection {
        let (ticks, tau) = (self.ticks, self.ticks / member.steps);
        let recipe = |method: Method| Recipe {
            method,
            stride: if method.dynamics.is_discrete() { tau } else { fine_stride },
            batches: member.p.filter(|_| method.dynamics.has_batches()).map(|size| Batches {
                rule: method.rule,
                size,
                lasting: tau,
            }),
            start: Start::Shared,
            reflects: None,
            restarts: None,
            end: ticks,
        };
        let method = self.intern(recipe(member.method));
        let mut companions: Vec<Place> = Vec::new();
        for Companion { method: own, start, coupling } in ensemble.quantity.companions(member.method) {
            let restarts = match coupling {
                Coupling::Restarted(period) => {
                    Some((method, tau * (period / ensemble.horizon * member.steps as f64).round() as u64))
                }
                _ => None,
            };
            let start = match start {
                // Either resolution gives as good a start, and with one for both a discrete track is shared.
                Start::Like(companion) => match *first.get(companion).unwrap_or(&companions[companion]) {
                    Place::Track(index) => Start::Like(index),
                    Place::Twin => Start::Like(method),
                },
                other => other,
            };
            let reflects = (coupling == Coupling::Reflected).then_some(method);
            let end =
                if coupling == Coupling::Transient { tau * transient_steps(member.steps) } else { ticks };
            let recipe = Recipe { start, reflects, restarts, end, ..recipe(own) };
            companions.push(match coupling {
                Coupling::Independent => Place::Twin,
                _ => Place::Track(self.intern(recipe)),
            });
        }
        Selection { method, companions }
    }

    /// The recipes that a run at the first or at both `resolutions` needs.
    pub fn needed(&self, resolutions: usize) -> &[Recipe] {
        if resolutions == 1 { &self.recipes[..self.common] } else { &self.recipes }
    }

    fn intern(&mut self, recipe: Recipe) -> usize {
        self.recipes.iter().position(|known| *known == recipe).unwrap_or_else(|| {
            self.recipes.push(recipe);
            self.recipes.len() - 1
        })
    }

    pub fn burnt_in(&self) -> impl Iterator<Item = (usize, &Recipe)> {
        self.recipes.iter().enumerate().filter(|(_, recipe)| recipe.start == Start::BurntIn)
    }

    /// How many times longer a tick is during burn-in. Tracks that do not depend on τ take steps fit
    /// for the largest τ there, since the run itself then refines them.
    pub fn burn_in_coarsening(&self) -> u64 {
        if self.burnt_in().any(|(_, recipe)| recipe.method.dynamics.depends_on_tau()) {
            1
        } else {
            self.spread
        }
    }

    /// The ticks of a burn-in of at least `time`, at which every burnt-in track ends a step.
    pub fn burn_in_ticks(&self, time: f64, horizon: f64) -> u64 {
        let cycle = self
            .burnt_in()
            .map(|(_, recipe)| recipe.batches.map_or(recipe.stride, |batches| batches.lasting))
            .fold(1, common_steps);
        let wanted = time / horizon * (self.ticks / self.burn_in_coarsening()) as f64;
        ((wanted - 1e-9).ceil().max(1.0) as u64).next_multiple_of(cycle)
    }

    /// The ticks between times at which some member ends a step.
    pub fn observation_stride(&self, ensemble: &Ensemble) -> u64 {
        ensemble.members.iter().map(|member| self.ticks / member.steps).fold(0, greatest_common_divisor)
    }
}
