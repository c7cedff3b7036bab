//! The choice of a lattice: the cheapest one whose error is bounded by what is allowed.

use std::sync::Arc;

use smallvec::SmallVec;

use super::{
    design::{Cube, Design},
    lattices::{Ladder, Recent},
    smoothness::Smoothness,
    stencil::NARROW,
};
use crate::model::Model;

/// The share of sup |K| that a mean force typically has.
const MEAN_FORCE: f64 = 0.1;

/// The lattices that could take some sums within a budget.
pub struct Candidates {
    ladders: SmallVec<[Arc<Ladder>; 2]>,
    /// The numbers of sources and of targets.
    counts: (usize, usize),
    budget: f64,
}

impl Candidates {
    /// `None` if no accuracy can be had.
    pub fn new(model: &Model, half_width: f64, counts: (usize, usize), budget: f64) -> Option<Self> {
        Self::among(&mut Recent::default(), model, half_width, counts, budget)
    }

    /// The same for a caller that asks often.
    pub(super) fn among(
        recent: &mut Recent,
        model: &Model,
        half_width: f64,
        counts: (usize, usize),
        budget: f64,
    ) -> Option<Self> {
        let cube = Cube::covering(model.dimension, half_width)?;
        let mut candidates = Self { ladders: SmallVec::new(), counts, budget };
        for stencil in cube.stencils() {
            if candidates.cost(cube.coarsest(stencil)) < budget {
                candidates.ladders.extend(recent.ladder(model, cube, stencil));
            }
        }
        (!candidates.ladders.is_empty()).then_some(candidates)
    }

    pub fn cost(&self, design: Design) -> f64 {
        design.cost(self.counts.0, self.counts.1)
    }

    /// The cheapest lattice that errs in K by at most `allowed`, and the bound on its error.
    pub fn best(&self, allowed: f64) -> Option<(Design, f64)> {
        let coarsest = |ladder: &Arc<Ladder>| {
            let too_coarse = ladder.designs.partition_point(|&(_, error)| error > allowed);
            ladder.designs.get(too_coarse).copied()
        };
        let affordable =
            self.ladders.iter().filter_map(coarsest).filter(|best| self.cost(best.0) < self.budget);
        affordable.min_by(|a, b| self.cost(a.0).total_cmp(&self.cost(b.0)))
    }

    /// The one that a typical mean force would get.
    pub fn likely(&self, tolerance: f64) -> Option<Design> {
        let (design, _) = self.best(tolerance * MEAN_FORCE * self.ladders[0].size)?;
        Some(design)
    }
}

impl Model {
    /// Whether K may be smooth on a cloud of this half-width, as the fast summation needs.
    pub fn looks_smooth(&self, half_width: f64) -> bool {
        let is_sampled_smooth =
            || Smoothness::sampled(&self.interaction, 2.0 * half_width, NARROW.nodes).is_some();
        let has_lattice = || Candidates::new(self, half_width, (0, 0), f64::INFINITY).is_some();
        self.interaction.is_plain() && ((self.dimension == 1 && is_sampled_smooth()) || has_lattice())
    }
}
