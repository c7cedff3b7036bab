//! Results that depend on the model alone, computed once for all ensembles.

use std::sync::Arc;

use crate::{
    error::Result,
    meanfield::{Density, Landscape, Law},
    memo::Memo,
    model::{Initial, Model},
    theory::Theory,
};

/// What the ensembles of one plan share.
#[derive(Default)]
pub struct Shared {
    laws: Memo<String, Result<Arc<Law>>>,
    invariants: Memo<String, Result<Arc<Density>>>,
    theories: Memo<String, Arc<Theory>>,
}

impl Shared {
    /// The constants and hypotheses of `model`.
    pub fn theory(&self, model: &Model) -> Arc<Theory> {
        let key = format!("{:?}", (model.equation(), model.initial.centre_and_spread()));
        self.theories.get(key, || Arc::new(Theory::of(model)))
    }

    pub(super) fn law(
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
    pub(super) fn invariant(&self, model: &Model, horizon: f64, cells: usize) -> Result<Arc<Density>> {
        let solve = |landscape: Landscape| landscape.invariant(&model.initial, cells).map(Arc::new);
        let key = format!("{:?}", (model.equation(), &model.initial, horizon, cells));
        self.invariants.get(key, || self.with_landscape(model, horizon, solve))
    }
}
