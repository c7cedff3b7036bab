//! One start cannot show equilibrium. What a quantity takes for granted about it is checked here, against other
//! starts, and on a line against the mean-field equation.

use crate::{
    dynamics::Dynamics,
    measure::Member,
    quantity::{Measured, Obstacle, Premise},
    simulation::{Simulation, other_starts::MOST_PARTICLES},
    stats::{CLEAR_OF_FLOOR, Estimate},
    text::significant,
};

/// Two starts have come together when this share of their distance is left.
const TOGETHER: f64 = 0.02;
/// Another start shows a slower mode if its rate is under this share of the one measured.
const SLOWER: f64 = 0.75;
/// A distance to the invariant law is mostly transient if the MVP itself is this share of it away.
const TRANSIENT: f64 = 0.25;

const SEVERAL_LAWS: &str = "the mean-field equation has several invariant laws";
const UNTRIED: &str =
    "equilibrium could not be checked from other starts, whose runs blew up; try a smaller tau";

fn add_to_all(all: &mut [Measured], list: fn(&mut Measured) -> &mut Vec<String>, remark: &str) {
    all.iter_mut().for_each(|measured| list(measured).push(remark.into()));
}

impl Simulation<'_> {
    /// Adds what is known against the quantity's premise to the results of every member.
    pub(super) fn review_equilibrium(&self, all: &mut [Measured]) {
        match self.ensemble.quantity.premise() {
            Some(Premise::Stationary(Dynamics::Mvp)) if self.ensemble.model.is_on_a_line() => {
                self.review_stationary_law(all)
            }
            Some(Premise::Stationary(dynamics)) => self.review_stationary_system(dynamics, all),
            Some(Premise::InvariantLaw) => self.review_invariant_law(all),
            Some(Premise::SlowestMode) => self.review_rates(all),
            None => {}
        }
    }

    fn has_several_laws(&self) -> bool {
        self.shared.has_several_laws(&self.ensemble.model, self.ensemble.horizon)
    }

    /// What keeps two starts of `dynamics` apart.
    fn cause(&self, dynamics: Dynamics) -> String {
        let model = &self.ensemble.model;
        if self.has_several_laws() {
            format!("{SEVERAL_LAWS}, between which a finite system moves ever more slowly as N grows")
        } else if !(0..model.dimension).all(|c| model.sigma.is_noisy(c))
            || (dynamics == Dynamics::Mvp && !model.is_on_a_line())
        {
            "the model has a slow mode, or several invariant laws".into()
        } else if self.shared.theory(model).confinement(&self.prepared.scale.centre).is_some() {
            "the model has one invariant law, but a slow mode".into()
        } else {
            "the model has a slow mode, or no invariant law".into()
        }
    }

    /// W₁ between the law of the MVP at `time` and its invariant law, and the deviation of the latter.
    fn distance_from_invariant(&self, time: f64) -> Option<(f64, f64)> {
        self.shared.distance_from_invariant(&self.ensemble.model, self.ensemble.horizon, time)
    }

    fn note_several_laws(&self, all: &mut [Measured]) {
        if self.has_several_laws() {
            let note = format!("{SEVERAL_LAWS}; the target is the one that `initial` leads to");
            add_to_all(all, |measured| &mut measured.notes, &note);
            let reason = format!("{SEVERAL_LAWS}, and the particles may be near another");
            all.iter_mut().for_each(|measured| {
                measured.obstacles.push(Obstacle { axis: None, reason: reason.clone() })
            });
        }
    }

    fn review_stationary_law(&self, all: &mut [Measured]) {
        let caveat = match self.distance_from_invariant(self.ensemble.age()) {
            Some((distance, deviation)) if distance <= TOGETHER * deviation => return self.note_several_laws(all),
            Some((distance, _)) => format!(
                "the reference is still {} from its invariant law in W₁, held back by a slow mode; \
                 increase `numerics.burn_in`, or start nearer to that law",
                significant(distance, 2)
            ),
            None => "no invariant law of the mean-field equation was found to compare with; use a drift that confines the particles, and more noise".into(),
        };
        add_to_all(all, |measured| &mut measured.caveats, &caveat);
    }

    fn review_invariant_law(&self, all: &mut [Measured]) {
        self.note_several_laws(all);
        let Some((distance, _)) = self.distance_from_invariant(self.ensemble.horizon) else { return };
        for measured in
            all.iter_mut().filter(|measured| distance > TRANSIENT * measured.readings[0].estimate.value)
        {
            let reason = format!(
                "at T the MVP itself is still {} from its invariant law, so the error is mostly transient and T must grow too",
                significant(distance, 2)
            );
            measured.obstacles.push(Obstacle { axis: None, reason });
        }
    }

    fn review_stationary_system(&self, dynamics: Dynamics, all: &mut [Measured]) {
        let Some(coarsest) = self.ensemble.members.iter().min_by_key(|member| member.steps) else { return };
        let Ok(comparisons) = self
            .compare_starts(&[Member { method: dynamics.into(), ..coarsest.clone() }], self.ensemble.age())
        else {
            return add_to_all(all, |measured| &mut measured.caveats, UNTRIED);
        };
        let apart = comparisons.iter().find_map(|comparison| {
            let curve = &comparison.measured[0].curves[0];
            let (left, floor) = (curve.values.last()?.value, curve.floor.last()?);
            (left > TOGETHER * curve.values[0].value && left > CLEAR_OF_FLOOR * floor).then(|| {
                format!(
                    "runs that start {} are still {} apart in W₁ at its end",
                    comparison.start,
                    significant(left, 2)
                )
            })
        });
        // The small runs may cross between laws that a large system cannot.
        let is_frozen = self.ensemble.n > MOST_PARTICLES && self.has_several_laws();
        if let Some(evidence) =
            apart.or_else(|| is_frozen.then(|| "one start reaches only one of them".into()))
        {
            let caveat = format!(
                "the burn-in does not reach the invariant law: {}, and {evidence}; increase `numerics.burn_in` greatly, \
                 or the noise",
                self.cause(dynamics)
            );
            add_to_all(all, |measured| &mut measured.caveats, &caveat);
        }
    }

    fn review_rates(&self, all: &mut [Measured]) {
        if all.iter().all(|measured| measured.readings[0].caveat.is_some()) {
            return;
        }
        let Ok(comparisons) = self.compare_starts(&self.ensemble.members, self.ensemble.horizon) else {
            return add_to_all(all, |measured| &mut measured.notes, UNTRIED);
        };
        for (m, (member, measured)) in self.ensemble.members.iter().zip(all).enumerate() {
            let own = &measured.readings[0].estimate;
            let is_slower = |other: &Estimate| {
                // A rate that has not settled has no interval, and is taken as it is.
                let other = if other.stderr().is_nan() { &Estimate::exact(other.value) } else { other };
                own.certain_part() > 0.0
                    && Estimate::combine([own, other], |v| SLOWER * v[0] - v[1]).certain_part() > 0.0
            };
            let rates = comparisons
                .iter()
                .map(|comparison| (&comparison.measured[m].readings[0].estimate, &comparison.start));
            let Some((rate, start)) =
                rates.filter(|(rate, _)| is_slower(rate)).min_by(|a, b| a.0.value.total_cmp(&b.0.value))
            else {
                continue;
            };
            if member.method.dynamics == Dynamics::Mvp && self.has_several_laws() {
                measured.notes.push(format!(
                    "{SEVERAL_LAWS}; this is the rate towards the one that `initial` leads to"
                ));
                continue;
            }
            let rate = match rate.certain_part() > 0.0 && rate.value > 0.01 * own.value {
                true => format!(
                    "come together at the rate {} only; start at one of those",
                    significant(rate.value, 2)
                ),
                false => format!(
                    "hardly come together within T: {}; increase T greatly, or the noise",
                    self.cause(member.method.dynamics)
                ),
            };
            let caveat =
                format!("this start does not excite the slowest mode, since runs that start {start} {rate}");
            measured
                .readings
                .iter_mut()
                .for_each(|reading| _ = reading.caveat.get_or_insert_with(|| caveat.clone()));
        }
    }
}
