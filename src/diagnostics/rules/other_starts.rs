//! One start cannot show equilibrium. These rules hold a run against small ones from other starts.

use super::decay::is_unsettled;
use crate::{
    diagnostics::{AtPoint, Rule, Test},
    dynamics::Dynamics,
    quantity::{Premise, Reading, signs::PairOfStarts},
    record::{Diagnostic, Effect},
    simulation::other_starts::MOST_PARTICLES,
    stats::{CLEAR_OF_FLOOR, Estimate},
    text::significant,
};

pub const RULES: &[Rule] = &[
    Rule {
        code: "starts-stay-apart",
        effect: Effect::Caveat,
        test: Test::Point(starts_stay_apart),
        summary: "the burn-in does not reach the invariant law",
        seen: "Two small systems from different starts keep over 2% of their distance after the burn-in and \
            T/2. Or N is large, and the mean field has several invariant laws.",
        matters: "The reference has not forgotten its start, so it does not stand for the invariant law, however \
            stationary it looks.",
        remedy: "Increase `numerics.burn_in` greatly, or the noise.",
        source: None,
    },
    Rule {
        code: "slower-mode",
        effect: Effect::Caveat,
        test: Test::ReadingAtPoint(slower_mode),
        summary: "this start does not excite the slowest mode",
        seen: "Two small systems from other starts come together at under ¾ of the rate measured.",
        matters: "A theorem bounds the slowest rate over all starts. A symmetric start, or one inside a well, \
            shows only faster modes.",
        remedy: "Start where the message says. If those starts hardly come together, increase T greatly, or the \
            noise.",
        source: None,
    },
    Rule {
        code: "untried-burn-in",
        effect: Effect::Caveat,
        test: Test::Point(untried_burn_in),
        summary: "the burn-in could not be checked",
        seen: "The small runs from other starts blew up.",
        matters: "Nothing then shows that the reference has reached the invariant law.",
        remedy: "Use a smaller τ.",
        source: None,
    },
    Rule {
        code: "untried-rate",
        effect: Effect::Note,
        test: Test::Point(untried_rate),
        summary: "the rate could not be checked from other starts",
        seen: "The small runs from other starts blew up.",
        matters: "The rate is right for this start, but another may decay more slowly.",
        remedy: "Use a smaller τ.",
        source: None,
    },
];

pub const SEVERAL_LAWS: &str = "the mean-field equation has several invariant laws";
/// A law has reached another when this share of their distance, or of its deviation, is left.
pub const TOGETHER: f64 = 0.02;
/// Another start shows a slower mode if its rate is under this share of the one measured.
const SLOWER: f64 = 0.75;

/// What keeps two starts of `dynamics` apart.
fn cause(point: &AtPoint, dynamics: Dynamics) -> String {
    let model = &point.ensemble.model;
    let is_noisy = (0..model.dimension).all(|c| model.sigma.is_noisy(c));
    if point.measured.signs.equilibrium.has_several_laws {
        format!("{SEVERAL_LAWS}, between which a finite system moves ever more slowly as N grows")
    } else if !is_noisy || (dynamics == Dynamics::Mvp && !model.is_on_a_line()) {
        "the model has a slow mode, or several invariant laws".into()
    } else if point.theory.confinement(&point.scale.centre).is_some() {
        "the model has one invariant law, but a slow mode".into()
    } else {
        "the model has a slow mode, or no invariant law".into()
    }
}

fn starts_stay_apart(point: &AtPoint) -> Option<Diagnostic> {
    let Premise::Stationary(dynamics) = point.ensemble.quantity.premise()? else { return None };
    let found = &point.measured.signs.equilibrium;
    let is_apart =
        |pair: &&PairOfStarts| pair.last > TOGETHER * pair.first && pair.last > CLEAR_OF_FLOOR * pair.floor;
    // The small runs may cross between laws that a large system cannot.
    let is_frozen = !found.starts.is_empty() && point.ensemble.n > MOST_PARTICLES && found.has_several_laws;
    let (evidence, distance) = match found.starts.iter().find(is_apart) {
        Some(PairOfStarts { words, last, .. }) => (
            format!("runs that start {words} are still {} apart in W₁ at its end", significant(*last, 2)),
            *last,
        ),
        None if is_frozen => ("one start reaches only one of them".into(), f64::NAN),
        None => return None,
    };
    let cause = cause(point, dynamics);
    Some(
        Diagnostic::new(format!("the burn-in does not reach the invariant law: {cause}, and {evidence}"))
            .remedy("increase `numerics.burn_in` greatly, or the noise")
            .set(point.longer_burn_in(16.0).filter(|_| !found.has_several_laws))
            .measured("distance", distance),
    )
}

/// The pair of starts that comes together most slowly, with its rate, if that is clearly slower than the one measured.
fn slowest_pair<'a>(point: &AtPoint<'a>) -> Option<(&'a PairOfStarts, &'a Estimate)> {
    let own = &point.measured.readings[0].estimate;
    if point.ensemble.quantity.premise()? != Premise::SlowestMode || own.certain_part() <= 0.0 {
        return None;
    }
    let is_slower = |pair: &&PairOfStarts| {
        let rate = &pair.rate.estimate;
        // A rate that has not settled has no interval, and is taken as it is.
        let has_no_interval = is_unsettled(&pair.rate) || rate.stderr().is_nan();
        let other = if has_no_interval { &Estimate::exact(rate.value) } else { rate };
        Estimate::combine([own, other], |v| SLOWER * v[0] - v[1]).certain_part() > 0.0
    };
    let slower = point.measured.signs.equilibrium.starts.iter().filter(is_slower);
    slower.map(|pair| (pair, &pair.rate.estimate)).min_by(|a, b| a.1.value.total_cmp(&b.1.value))
}

/// Whether other starts of the MVP stay apart because they lead to other invariant laws, which is no slow mode.
pub fn has_rate_to_one_of_several_laws(point: &AtPoint) -> bool {
    point.member.method.dynamics == Dynamics::Mvp
        && point.measured.signs.equilibrium.has_several_laws
        && slowest_pair(point).is_some()
}

/// The main reading decides for all.
fn slower_mode(_: &Reading, point: &AtPoint) -> Option<Diagnostic> {
    let (pair, rate) = slowest_pair(point).filter(|_| !has_rate_to_one_of_several_laws(point))?;
    let own = point.measured.readings[0].estimate.value;
    let seen = format!("this start does not excite the slowest mode, since runs that start {}", pair.words);
    let has_rate = !is_unsettled(&pair.rate) && rate.certain_part() > 0.0 && rate.value > 0.01 * own;
    let found = if has_rate {
        Diagnostic::new(format!("{seen} come together at the rate {} only", significant(rate.value, 2)))
            .remedy("start at one of those")
    } else {
        Diagnostic::new(format!(
            "{seen} hardly come together within T: {}",
            cause(point, point.member.method.dynamics)
        ))
        .remedy("increase T greatly, or the noise")
    };
    Some(found.measured("rate", own).measured("other_rate", rate.value))
}

fn untried(point: &AtPoint) -> Option<Diagnostic> {
    point.measured.signs.equilibrium.starts_blew_up.then(|| {
        Diagnostic::new("equilibrium could not be checked from other starts, whose runs blew up")
            .remedy("try a smaller tau")
            .set(point.edits.scale("sweep.tau", 0.25))
    })
}

fn untried_burn_in(point: &AtPoint) -> Option<Diagnostic> {
    untried(point).filter(|_| point.ensemble.quantity.premise() != Some(Premise::SlowestMode))
}

fn untried_rate(point: &AtPoint) -> Option<Diagnostic> {
    untried(point).filter(|_| point.ensemble.quantity.premise() == Some(Premise::SlowestMode))
}
