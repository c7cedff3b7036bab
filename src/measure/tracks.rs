//! Which tracks an ensemble needs. Members share every track they can: one reference serves all step sizes.

use super::{
    Ensemble, Member,
    ensemble::common_steps,
    quantity::{Companion, Coupling, Start},
};
use crate::dynamics::{Batches, Dynamics, greatest_common_divisor};

/// What tells one track from another.
#[derive(Clone, PartialEq)]
pub struct Role {
    pub dynamics: Dynamics,
    /// The step in ticks. A continuous track has 1, or 2 at half resolution.
    pub stride: u64,
    pub batches: Option<Batches>,
    /// Here [`Start::Like`] names a track.
    pub start: Start,
    pub reflects: Option<usize>,
    /// The track onto which it is moved, and after how many ticks each time.
    pub restarts: Option<(usize, u64)>,
}

impl Role {
    pub fn is_rough(&self) -> bool {
        !self.dynamics.is_discrete() && self.stride > 1
    }
}

/// The tracks that one member observes at one resolution.
pub struct Cast {
    pub method: usize,
    /// `None` is the method's track in the independent twin.
    pub companions: Vec<Option<usize>>,
}

pub struct Tracks {
    /// T in ticks.
    pub ticks: u64,
    /// Those that only the full resolution needs come last.
    pub roles: Vec<Role>,
    /// How many run in every replica.
    common: usize,
    /// For each member: in every replica, then at full resolution if the first are references at half of it.
    pub casts: Vec<Vec<Cast>>,
    /// The largest τ in steps of the common grid.
    spread: u64,
}

impl Tracks {
    pub fn new(ensemble: &Ensemble, substeps: u64) -> Self {
        let steps = ensemble.members.iter().map(|member| member.steps);
        let common = steps.clone().fold(1, common_steps);
        let ticks = common * if ensemble.dynamics().all(Dynamics::is_discrete) { 1 } else { substeps };
        let spread = common / steps.min().unwrap_or(1);
        let mut tracks = Self { ticks, roles: Vec::new(), common: 0, casts: Vec::new(), spread };
        let coarsest = ensemble.resolutions() as u64;
        tracks.casts =
            ensemble.members.iter().map(|member| vec![tracks.cast(ensemble, member, coarsest)]).collect();
        tracks.common = tracks.roles.len();
        if ensemble.has_reference() {
            for (m, member) in ensemble.members.iter().enumerate() {
                let cast = tracks.cast(ensemble, member, 1);
                tracks.casts[m].push(cast);
            }
        }
        tracks
    }

    /// The tracks of `member`, where the continuous ones take steps of `fine_stride` ticks.
    fn cast(&mut self, ensemble: &Ensemble, member: &Member, fine_stride: u64) -> Cast {
        let tau = self.ticks / member.steps;
        let role = |dynamics: Dynamics| Role {
            dynamics,
            stride: if dynamics.is_discrete() { tau } else { fine_stride },
            batches: member.p.filter(|_| dynamics.has_batches()).map(|size| Batches { size, lasting: tau }),
            start: Start::Shared,
            reflects: None,
            restarts: None,
        };
        let method = self.intern(role(member.method));
        let mut companions: Vec<Option<usize>> = Vec::new();
        for Companion { dynamics, start, coupling } in ensemble.quantity.companions(member.method) {
            let restarts = match coupling {
                Coupling::Restarted(period) => {
                    Some((method, tau * (period / ensemble.horizon * member.steps as f64).round() as u64))
                }
                _ => None,
            };
            let start = match start {
                Start::Like(companion) => Start::Like(companions[companion].unwrap_or(method)),
                other => other,
            };
            let reflects = (coupling == Coupling::Reflected).then_some(method);
            let role = Role { start, reflects, restarts, ..role(dynamics) };
            companions.push((coupling != Coupling::Independent).then(|| self.intern(role)));
        }
        Cast { method, companions }
    }

    /// The roles that a run at the first or at both `resolutions` needs.
    pub fn needed(&self, resolutions: usize) -> &[Role] {
        if resolutions == 1 { &self.roles[..self.common] } else { &self.roles }
    }

    fn intern(&mut self, role: Role) -> usize {
        self.roles.iter().position(|known| *known == role).unwrap_or_else(|| {
            self.roles.push(role);
            self.roles.len() - 1
        })
    }

    pub fn burnt_in(&self) -> impl Iterator<Item = (usize, &Role)> {
        self.roles.iter().enumerate().filter(|(_, role)| role.start == Start::BurntIn)
    }

    /// How many times longer a tick is during burn-in. Tracks that do not depend on τ take steps fit
    /// for the largest τ there, since the run itself then refines them.
    pub fn burn_in_coarsening(&self) -> u64 {
        if self.burnt_in().any(|(_, role)| role.dynamics.depends_on_tau()) { 1 } else { self.spread }
    }

    /// The ticks of a burn-in of at least `time`, at which every burnt-in track ends a step.
    pub fn burn_in_ticks(&self, time: f64, horizon: f64) -> u64 {
        let cycle = self
            .burnt_in()
            .map(|(_, role)| role.batches.map_or(role.stride, |batches| batches.lasting))
            .fold(1, common_steps);
        let wanted = time / horizon * (self.ticks / self.burn_in_coarsening()) as f64;
        ((wanted - 1e-9).ceil().max(1.0) as u64).next_multiple_of(cycle)
    }

    /// The ticks between times at which some member ends a step.
    pub fn observation_stride(&self, ensemble: &Ensemble) -> u64 {
        ensemble.members.iter().map(|member| self.ticks / member.steps).fold(0, greatest_common_divisor)
    }
}
