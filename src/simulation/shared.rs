//! Results that depend on the model alone, computed once for all ensembles.

use std::sync::Arc;

use super::visited::Visited;
use crate::{
    error::Result,
    meanfield::{self, Density, Landscape, Law},
    measure::Ensemble,
    model::{Initial, Model},
    quantity::{Measured, signs::LawDistance},
    theory::Theory,
    threads::Memo,
};

/// The cells and the steps with which the mean-field equation is solved for a check on equilibrium.
const COARSE: (usize, usize) = (1024, 512);

/// What the ensembles of one plan share.
#[derive(Default)]
pub struct Shared {
    laws: Memo<String, Result<Arc<Law>>>,
    invariants: Memo<String, Result<Arc<Density>>>,
    several_laws: Memo<String, bool>,
    distances: Memo<String, Option<LawDistance>>,
    theories: Memo<String, Arc<Theory>>,
    visited: Memo<String, Arc<Visited>>,
    comparisons: Memo<String, Result<Arc<Vec<Measured>>>>,
}

impl Shared {
    /// The constants and hypotheses of `model`.
    pub fn theory(&self, model: &Model) -> Arc<Theory> {
        let key = format!("{:?}", (model.equation(), model.initial.centre_and_spread()));
        self.theories.get(key, || Arc::new(Theory::of(model)))
    }

    pub fn law(
        &self,
        model: &Model,
        initial: &Initial,
        span: f64,
        resolution: (usize, usize),
    ) -> Result<Arc<Law>> {
        let key = format!("{:?}", (model.equation(), &model.initial, initial, span, resolution));
        self.laws.get(key, || Law::new(model, initial, span, resolution).map(Arc::new))
    }

    /// Calls `work` with the places to look for the invariant laws of a run that lasts `horizon`, in d = 1.
    fn with_landscape<T>(&self, model: &Model, horizon: f64, work: impl FnOnce(Landscape) -> T) -> T {
        let zeros: Vec<f64> = self.theory(model).zeros().map(|zero| zero[0]).collect();
        work(Landscape { model, zeros: &zeros, margin: model.scale(horizon).length / 8.0 })
    }

    /// The invariant law of the MVP that the model's start leads to.
    pub fn invariant(&self, model: &Model, horizon: f64, cells: usize) -> Result<Arc<Density>> {
        let solve = |landscape: Landscape| landscape.invariant(&model.initial, cells).map(Arc::new);
        let key = format!("{:?}", (model.equation(), &model.initial, horizon, cells));
        self.invariants.get(key, || self.with_landscape(model, horizon, solve))
    }

    /// Whether the MVP is known to have more than one invariant law, which can be found out on a line.
    pub fn has_several_laws(&self, model: &Model, horizon: f64) -> bool {
        let search = || {
            let law = self.invariant(model, horizon, COARSE.0);
            law.is_ok_and(|law| self.with_landscape(model, horizon, |landscape| landscape.has_another(&law)))
        };
        model.is_on_a_line()
            && self.several_laws.get(format!("{:?}", (model.equation(), &model.initial, horizon)), search)
    }

    /// W₁ between the law of the MVP at `time` and its invariant law, if there is one.
    pub fn distance_from_invariant(&self, model: &Model, horizon: f64, time: f64) -> Option<LawDistance> {
        self.distances.get(format!("{:?}", (model.equation(), &model.initial, horizon, time)), || {
            let (invariant, mut last) = (self.invariant(model, horizon, COARSE.0).ok()?, None);
            meanfield::evolve(model, &model.initial, time, COARSE, |density, _| last = Some(density.clone()))
                .ok()?;
            let (last, deviation) =
                (last.filter(|_| invariant.flaw.is_none())?, invariant.mean_and_deviation().1);
            let spacing = last.grid.spacing.max(invariant.grid.spacing);
            // The error of a grid is of second order, unless the law is narrower than a cell.
            let blur = spacing * (spacing / deviation).min(2.0);
            Some(LawDistance { w1: (last.cdf().w1(&invariant.cdf()) - blur).max(0.0), deviation })
        })
    }

    /// Where a small system of the ensemble's model goes.
    pub fn visited(&self, ensemble: &Ensemble, substeps: u64) -> Arc<Visited> {
        let (steps, scheme) = (Visited::steps(ensemble, substeps), Visited::scheme(ensemble));
        let key = format!(
            "{:?}",
            (ensemble.model.equation(), &ensemble.model.initial, ensemble.horizon, steps, scheme)
        );
        self.visited.get(key, || Arc::new(Visited::new(ensemble, steps)))
    }

    /// The results of a small ensemble, which `run` gives.
    pub fn comparison(
        &self,
        ensemble: &Ensemble,
        run: impl FnOnce() -> Result<Vec<Measured>>,
    ) -> Result<Arc<Vec<Measured>>> {
        self.comparisons.get(ensemble.identity(), || run().map(Arc::new))
    }
}
