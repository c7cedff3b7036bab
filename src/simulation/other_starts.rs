//! Small runs of the same model from pairs of other starts, on the same noise. If it has one invariant law and no
//! slow mode, every pair comes together.

use std::sync::Arc;

use super::{Shared, Simulation, visited::Visited};
use crate::{
    error::Result,
    measure::{Ensemble, Member},
    model::{Initial, PositionTable},
    quantity::{Measured, kinds::RelaxationRate, signs::PairOfStarts},
    stats::{Tally, blocks, extent, mean},
    text::significant,
    theory::Theory,
    threads::parallel,
};

/// The most particles in a replica, and those in all replicas.
pub const MOST_PARTICLES: usize = 256;
const ALL_PARTICLES: usize = 4096;
/// The two points lie this many deviations to either side of where the particles settle, and the box reaches this far.
const APART: f64 = 1.5;
const AROUND: f64 = 2.5;

/// How one pair of starts came together, for each member.
pub struct Comparison {
    /// The second start in words.
    start: String,
    measured: Arc<Vec<Measured>>,
}

impl Comparison {
    /// What it shows of one member.
    pub fn of_member(&self, member: usize) -> PairOfStarts {
        let (curve, rate) = (&self.measured[member].curves[0], &self.measured[member].readings[0]);
        let last = curve.values.len() - 1;
        PairOfStarts {
            words: self.start.clone(),
            first: curve.values[0].value,
            last: curve.values[last].value,
            floor: curve.floor[last],
            rate: rate.clone(),
        }
    }
}

fn list(values: &[f64]) -> String {
    let shown: Vec<String> = values.iter().take(4).map(|value| significant(*value, 4)).collect();
    match values.len() {
        1 => shown.concat(),
        2..=4 => format!("[{}]", shown.join(", ")),
        _ => format!("[{}, …]", shown.join(", ")),
    }
}

/// A point to one side of where the particles settle, and the starts to compare with it: a point on the other side,
/// a box around them and all wells of the drift, and the wells themselves.
fn starts(visited: &Visited, theory: &Theory, length: f64) -> (Initial, Vec<(Initial, String)>) {
    let dimension = visited.late.len();
    let (mut sides, mut low, mut high) = ([Vec::new(), Vec::new()], Vec::new(), Vec::new());
    for (c, late) in visited.late.iter().enumerate() {
        let centre = mean(late.iter().copied());
        let deviation = mean(late.iter().map(|x| (x - centre).powi(2))).sqrt().max(0.01 * length);
        // Unequal weights, so that the displacement is along no line of symmetry.
        let shift = APART * deviation * (1.0 - 0.6 * (0.618 * c as f64).fract());
        sides[0].push(centre - shift);
        sides[1].push(centre + shift);
        let hull = extent(theory.zeros().map(|zero| zero[c]).chain([centre]));
        low.push(hull.0 - AROUND * deviation);
        high.push(hull.1 + AROUND * deviation);
    }
    let words = [
        format!("at {} and at {}", list(&sides[0]), list(&sides[1])),
        format!("at {} and uniformly from {} to {}", list(&sides[0]), list(&low), list(&high)),
        format!("at {} and at the zeros of the drift", list(&sides[0])),
    ];
    let [base, opposite] = sides.map(|mean| Initial::Normal { mean, std: vec![0.0; dimension] });
    let mut others = vec![opposite, Initial::Uniform { low, high }];
    if theory.zeros().count() > 1 {
        others.push(Initial::Sample(Arc::new(PositionTable {
            dimension,
            values: theory.zeros().flatten().copied().collect(),
        })));
    }
    (base, others.into_iter().zip(words).collect())
}

/// The readings of a small ensemble.
pub fn run(ensemble: &Ensemble, substeps: u64, shared: &Shared) -> Result<Vec<Measured>> {
    let (simulation, replicas) = (Simulation::new(ensemble, substeps, shared)?, 0..ensemble.replicas);
    let mut sums = vec![0.0; blocks(replicas.clone()).count() * ensemble.row_length()];
    simulation.run(replicas.clone(), 0, &mut sums, &|_| {})?;
    let mut tally = Tally::new(ensemble.replicas, ensemble.row_length());
    tally.add(replicas, &sums);
    // No ensemble of a plan has this index.
    let id = usize::MAX - 1;
    Ok((0..ensemble.members.len()).map(|member| simulation.estimate(member, id, &tally)).collect())
}

impl Ensemble {
    /// The small ensemble that runs `members` up to `horizon`. Continuous dynamics become Euler schemes with the step
    /// of the references.
    pub fn for_other_starts(&self, members: &[Member], horizon: f64, substeps: u64) -> Self {
        let discrete = |member: &Member| {
            let steps = member.steps * if member.method.dynamics.is_discrete() { 1 } else { substeps };
            let steps = (steps as f64 * horizon / self.horizon).ceil() as u64;
            Member { method: member.method.discretised(), p: member.p, steps }
        };
        let members: Vec<Member> = members.iter().map(discrete).collect();
        let quantity = Arc::new(RelaxationRate { partner: Some(self.model.initial.marginal()) });
        let mut small = Self { members, horizon, quantity, ..self.clone() }.trial(MOST_PARTICLES);
        small.replicas = (ALL_PARTICLES / small.n) as u64;
        small
    }
}

impl Simulation<'_> {
    /// Runs `members` up to `horizon` from each pair of starts.
    pub fn compare_starts(&self, members: &[Member], horizon: f64) -> Result<Vec<Comparison>> {
        let (ensemble, shared) = (self.ensemble, self.shared);
        let visited = shared.visited(ensemble, self.substeps);
        let (base, others) = starts(&visited, &shared.theory(&ensemble.model), self.prepared.scale.length);
        let mut small = ensemble.for_other_starts(members, horizon, self.substeps);
        Arc::make_mut(&mut small.model).initial = base;
        let compare = |_, (other, start): (Initial, String)| {
            let (quantity_identity, partner) = (format!("{other:?}"), Some(other));
            let pair = Ensemble {
                quantity: Arc::new(RelaxationRate { partner }),
                quantity_identity,
                ..small.clone()
            };
            Ok(Comparison { start, measured: shared.comparison(&pair, || run(&pair, 2, shared))? })
        };
        parallel::map(others, compare).into_iter().collect()
    }
}
