//! Terms of the equation that a Rust program gives in the place of formulas.

use std::sync::Arc;

use indexmap::IndexMap;

use crate::{
    formula,
    model::{Argument, Field, Subject, Vocabulary},
};

/// The sizes of a model.
#[derive(Clone, Copy)]
pub struct Shape {
    /// d.
    pub dimension: usize,
    /// N.
    pub n: usize,
}

/// Writes a value, from the inputs in the order of `model::Input`.
type General = Arc<dyn Fn(Shape, &[f64], &mut [f64]) + Send + Sync>;

/// One term.
#[derive(Clone)]
pub enum Term {
    /// b(x) or K(z).
    Plain(formula::Callback),
    /// A function of a particle's site.
    OfSite(General),
    /// A function of two particles.
    OfPair(General),
}

impl Term {
    /// Its field, with so many `outputs`. If it is plain, `letter` names its argument.
    pub(super) fn field(&self, vocabulary: &Vocabulary, letter: char, outputs: usize) -> Field {
        let shape = Shape { dimension: vocabulary.dimension, n: vocabulary.n as usize };
        let (code, subject) = match self.clone() {
            Self::Plain(code) => {
                return Field::from_code(Argument { letter, dimension: shape.dimension }, code);
            }
            Self::OfSite(code) => (code, Subject::Particle),
            Self::OfPair(code) => (code, Subject::Pair),
        };
        let code = Arc::new(move |inputs: &[f64], value: &mut [f64]| code(shape, inputs, value));
        Field::from_general_code(
            shape.dimension,
            vocabulary.inputs(subject),
            outputs,
            code,
            format!("code at N = {}", shape.n),
        )
    }
}

/// Terms that replace the formulas of every case.
#[derive(Clone, Default)]
pub struct Code {
    /// b.
    pub drift: Option<Term>,
    /// K.
    pub interaction: Option<Term>,
    /// σ.
    pub sigma: Option<Term>,
    /// What each mean averages.
    pub means: IndexMap<String, Term>,
}

impl Code {
    /// Whether any term is told N.
    pub(super) fn may_read_n(&self) -> bool {
        let mut terms =
            [&self.drift, &self.interaction, &self.sigma].into_iter().flatten().chain(self.means.values());
        terms.any(|term| !matches!(term, Term::Plain(_)))
    }
}
