//! One start cannot show equilibrium. So a quantity that takes it for granted also gets small runs from other starts, or on
//! a line the solution of the mean-field equation.

use super::Simulation;
use crate::{
    dynamics::Dynamics,
    measure::{Ensemble, Member},
    quantity::{Measured, Premise},
};

impl Ensemble {
    /// The members that are to run from other starts, and for how long.
    pub fn to_run_from_other_starts(&self) -> Option<(Vec<Member>, f64)> {
        match self.quantity.premise().filter(|_| !self.is_probe)? {
            Premise::SlowestMode => Some((self.members.clone(), self.horizon)),
            Premise::Stationary(dynamics) if dynamics != Dynamics::Mvp || !self.model.is_on_a_line() => {
                let coarsest = self.members.iter().min_by_key(|member| member.steps)?;
                Some((vec![Member { method: dynamics.into(), ..coarsest.clone() }], self.age()))
            }
            Premise::Stationary(_) | Premise::InvariantLaw => None,
        }
    }
}

impl Simulation<'_> {
    /// Fills in the signs of equilibrium of every member.
    pub(super) fn examine_equilibrium(&self, all: &mut [Measured]) {
        let Ensemble { model, horizon, quantity, .. } = self.ensemble;
        let Some(premise) = quantity.premise().filter(|_| !self.ensemble.is_probe) else { return };
        let has_no_rate = |measured: &Measured| measured.readings[0].estimate.value.is_nan();
        if premise == Premise::SlowestMode && all.iter().all(has_no_rate) {
            return;
        }
        let has_several_laws = self.shared.has_several_laws(model, *horizon);
        let runs = self.ensemble.to_run_from_other_starts();
        let comparisons = runs.map(|(members, horizon)| self.compare_starts(&members, horizon));
        for (member, measured) in all.iter_mut().enumerate() {
            let found = &mut measured.signs.equilibrium;
            found.has_several_laws = has_several_laws;
            match &comparisons {
                Some(Ok(comparisons)) => {
                    // One reference serves all members.
                    let own = if premise == Premise::SlowestMode { member } else { 0 };
                    found.starts = comparisons.iter().map(|comparison| comparison.of_member(own)).collect();
                }
                Some(Err(_)) => found.starts_blew_up = true,
                None => {
                    let time = if premise == Premise::InvariantLaw { *horizon } else { self.ensemble.age() };
                    found.distance = self.shared.distance_from_invariant(model, *horizon, time);
                }
            }
        }
    }
}
