//! `replicas: auto`: looks at the checks of a case, and simulates more until they are decided or the budget is spent.
//!
//! Every choice follows from the measurements and from nominal costs, so the seed and the file fix the result.

mod growth;
mod range;
mod wish;

use range::Moves;
use wish::Wish;

use super::{
    execution::{Execution, Halt},
    findings::Findings,
    job::{Fineness, Job, Settled},
    study::Study,
};
use crate::experiment::{Budget, Case};

/// A line that holds is taken on towards `sharp` while the case has spent less than this share of its budget.
const SHARE_FOR_SHARPNESS: f64 = 1.0 / 8.0;
/// A line that bends is moved towards its limit rather than given replicas that cost more than this share.
const SHARE_BEFORE_MOVING: f64 = 1.0 / 16.0;
/// A line that has been moved is taken to need so many times the work of its first look there.
const WORK_AFTER_MOVING: f64 = 8.0;

/// What to simulate before the next look.
struct NextLook {
    case: Case,
    /// The level at which each ensemble starts.
    levels: Vec<Fineness>,
    /// The nominal seconds that this adds.
    seconds: f64,
    moves: Moves,
}

/// The next look that serves `wishes` for at most `left` seconds.
fn choose(
    execution: &Execution,
    study: &Study,
    moves: &Moves,
    wishes: &[&Wish],
    left: f64,
) -> Option<NextLook> {
    let budget = study.case.budget?;
    let grown = growth::grow(study, moves, wishes, left);
    let is_dear = grown.as_ref().is_none_or(|next| next.seconds > SHARE_BEFORE_MOVING * budget.seconds);
    let prefers_to_move = |wish: &&&Wish| wish.replicas.is_none() || (wish.is_bent && is_dear);
    let moved = |wish: &Wish, most: f64| range::farthest(execution.plan, study, moves, wish, most);
    // A move should leave room for more replicas there.
    let roomy = wishes.iter().filter(prefers_to_move).find_map(|wish| moved(wish, left / WORK_AFTER_MOVING));
    roomy.or(grown).or_else(|| wishes.iter().find_map(|wish| moved(wish, left)))
}

impl Execution<'_> {
    /// Takes `study` from its first look to its last.
    pub fn decide(&mut self, study: &mut Study, budget: Budget) -> Result<(), Halt> {
        let mut moves = Moves::new(&study.case);
        for look in 1.. {
            let points = study.ensembles.iter_mut().flat_map(|settled| &mut settled.reviewed);
            points.for_each(|point| point.measured.set_look(look));
            self.confirm(study, budget.seconds - self.ledger.spent(&study.case))?;
            let wishes = wish::all(&Findings::new(self.plan, study, self.shared()));
            let (needs, niceties): (Vec<&Wish>, Vec<&Wish>) = wishes.iter().partition(|wish| wish.is_needed);
            let spent = self.ledger.spent(&study.case);
            let next = choose(self, study, &moves, &needs, budget.for_sweep() - spent).or_else(|| {
                choose(self, study, &moves, &niceties, SHARE_FOR_SHARPNESS * budget.seconds - spent)
            });
            let Some(next) = next else {
                let needed = |wish: &&Wish| Some((wish.line, spent + self.cost_of(study, &moves, wish)?));
                study.needed_seconds = needs.iter().filter_map(needed).collect();
                break;
            };
            let action =
                if next.moves.count() > moves.count() { "moving the range" } else { "adding replicas" };
            self.note(&format!("case {}: {action}, to decide its checks", study.case.name));
            moves = next.moves;
            *study = self.look_again(study, next.case, &next.levels)?;
        }
        Ok(())
    }

    /// The further seconds that would probably fulfil `wish`, if any would.
    fn cost_of(&self, study: &Study, moves: &Moves, wish: &Wish) -> Option<f64> {
        let of_line: f64 = wish.ensembles.keys().map(|&index| study.ensembles[index].seconds).sum();
        let moved = || range::farthest(self.plan, study, moves, wish, f64::INFINITY);
        wish.replicas.map(|factor| factor * of_line).or_else(|| Some(WORK_AFTER_MOVING * moved()?.seconds))
    }

    /// The study of `case`, which takes over the ensembles that it has in common with the `earlier` one.
    fn look_again(&mut self, earlier: &mut Study, case: Case, levels: &[Fineness]) -> Result<Study, Halt> {
        let mut known: Vec<Option<Settled>> = Vec::new();
        for ensemble in &case.ensembles {
            let same = range::same_ensemble(&earlier.case, ensemble);
            let same = same.filter(|&index| earlier.case.ensembles[index].replicas == ensemble.replicas);
            known.push(same.map(|index| std::mem::take(&mut earlier.ensembles[index])));
        }
        let open = (0..known.len()).filter(|&index| known[index].is_none());
        let jobs = open.map(|index| Job::new(&case, index, levels[index])).collect();
        let mut new = self.settle_more(jobs, "a check needs more work to be decided")?.into_iter();
        let ensembles = known.into_iter().filter_map(|settled| settled.or_else(|| new.next())).collect();
        Ok(Study::new(case, ensembles))
    }
}
