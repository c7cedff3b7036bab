//! The model, dXⁱ = (b + mean over j ≠ i of K) dt + σ dWⁱ in Itô's sense.

mod cuts;
mod field;
mod forcing;
mod frozen;
mod initial;
mod input;
mod matrix;
mod mean;
mod periodicity;
mod scale;
mod sigma;
mod underflow;
mod vocabulary;

use std::{
    any::Any,
    sync::{Arc, OnceLock},
};

pub use field::{Argument, Field};
pub use forcing::{Forcing, StageTimes, Stepping};
pub use initial::{Initial, PositionTable};
pub use input::Input;
pub use matrix::{MatrixTerm, SigmaMatrix};
pub use mean::{Averages, Averaging, Mean, MeanShape, to_weights, weighed};
pub use scale::Scale;
pub use sigma::Sigma;
pub use underflow::UnderflowTest;
pub use vocabulary::{Subject, Vocabulary};

use crate::{
    formula::{Definitions, Pattern},
    space::Periods,
};

/// Positions and σ stay below this, so that their squares and sums are finite.
pub const LARGEST: f64 = 1e100;

/// Beyond this dimension nothing is done whose cost grows faster than d.
pub const MODEST_DIMENSION: usize = 100;

/// The forces, the noise and the initial law.
#[derive(Clone)]
pub struct Model {
    /// d.
    pub dimension: usize,
    /// b.
    pub drift: Field,
    /// K.
    pub interaction: Field,
    /// σ.
    pub sigma: Sigma,
    /// The averages over the particles, which the other terms may read.
    pub means: Vec<Mean>,
    /// The periods of the coordinates. The functions of pairs take nearest images themselves.
    pub periods: Periods,
    /// The user's functions, vectors and matrices, for the formulas that are read after the model.
    pub definitions: Arc<Definitions>,
    /// Whether any of these was made for one N.
    pub depends_on_n: bool,
    /// The law of each particle at time 0.
    pub initial: Initial,
    /// See [`Self::kernel_cache`].
    kernel_cache: Arc<OnceLock<Box<dyn Any + Send + Sync>>>,
}

impl Model {
    /// A model without means, in the dimension of its initial law.
    pub fn new(drift: Field, interaction: Field, sigma: Sigma, initial: Initial) -> Self {
        Self {
            dimension: initial.dimension(),
            drift,
            interaction,
            sigma,
            means: Vec::new(),
            periods: Periods::default(),
            definitions: Arc::default(),
            depends_on_n: false,
            initial,
            kernel_cache: Arc::default(),
        }
    }

    /// A model with σ = 1 from two formulas without constants.
    pub fn from_text(drift: &str, interaction: &str, initial: Initial) -> Result<Self, String> {
        let field = |text: &str, letter: char| {
            let argument = Argument { letter, dimension: initial.dimension() };
            let formula = argument.parse(text, &[])?;
            Ok::<_, String>(Field::from_formulas(&vec![formula; argument.dimension], argument, &|_| f64::NAN))
        };
        let sigma = Sigma::Constant(vec![1.0; initial.dimension()]);
        Ok(Self::new(field(drift, 'x')?, field(interaction, 'z')?, sigma, initial))
    }

    /// The same model with periodic coordinates.
    pub fn on_torus(mut self, periods: Periods) -> Self {
        self.interaction = self.interaction.on_torus(&periods);
        self.means.iter_mut().for_each(|mean| mean.field = mean.field.on_torus(&periods));
        Self { periods, ..self }
    }

    /// The Itô form of the model, if its noise is meant in Stratonovich's sense. Its σ must read no mean.
    pub fn in_ito_form(self) -> Self {
        let diagonal;
        let matrix = match &self.sigma {
            sigma if sigma.is_additive() => return self,
            Sigma::Matrix(matrix) => matrix,
            sigma => {
                let entries = sigma.field().expect("it is not additive");
                diagonal = SigmaMatrix::new(entries, Pattern::diagonal(self.dimension), &self.initial);
                &diagonal
            }
        };
        let correction =
            matrix.entries.derived(matrix.program(MatrixTerm::Correction), "Itô's correction for");
        let sums = (0..self.dimension).map(|c| vec![c, self.dimension + c]).collect();
        Self { drift: Field::combined(&[&self.drift, &correction], sums), ..self }
    }

    /// What the sums of K prepare once, for this model and all its copies. The model does not know the one type that they keep here.
    pub(crate) fn kernel_cache<T: Any + Default + Send + Sync>(&self) -> &T {
        let cache = self.kernel_cache.get_or_init(|| Box::new(T::default()));
        cache.downcast_ref().expect("the cache is used with one type")
    }

    /// Whether the MVP's law can be found on a grid, from the Fokker–Planck equation. Otherwise a cloud stands for it.
    pub fn has_law_on_a_grid(&self) -> bool {
        self.dimension == 1 && self.sigma.matrix().is_none() && self.means.iter().all(Mean::is_linear)
    }

    /// Whether that is so, and its one coordinate has no period.
    pub fn is_on_a_line(&self) -> bool {
        self.has_law_on_a_grid() && self.periods.is_empty()
    }

    /// False if K is 0.
    pub fn has_kernel(&self) -> bool {
        self.interaction.constants().is_none_or(|each| each.iter().any(|&value| value != 0.0))
    }

    /// Whether any particle feels another.
    pub fn interacts(&self) -> bool {
        self.has_kernel() || !self.means.is_empty()
    }

    /// What the means average.
    pub fn averaged(&self) -> impl Iterator<Item = &Field> {
        self.means.iter().map(|mean| &mean.field)
    }

    /// b, K, σ if it varies, and what the means average.
    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        [&self.drift, &self.interaction].into_iter().chain(self.sigma.field()).chain(self.averaged())
    }

    /// The numbers in a site: the position, the time and the means.
    pub fn site_width(&self) -> usize {
        self.dimension + 1 + self.means.iter().map(Mean::columns).sum::<usize>()
    }

    /// Whether any term changes with t.
    pub fn depends_on_time(&self) -> bool {
        self.fields().any(|field| field.reads(|input| input == Input::Time))
    }

    /// Whether any mean is over pairs, and so differs from one particle to the next.
    pub fn has_pair_means(&self) -> bool {
        self.averaged().any(Field::is_of_pairs)
    }

    /// Whether it is Ye & Zhou's equation: b(x), K(z) and one σ, whatever N.
    pub fn is_papers(&self) -> bool {
        self.fields().all(Field::is_plain)
            && self.sigma.as_number().is_some()
            && self.means.is_empty()
            && self.periods.is_empty()
            && !self.depends_on_n
            && self.dimension <= MODEST_DIMENSION
    }

    /// Text that differs whenever the forces or the noise do.
    pub fn equation(&self) -> String {
        let means: Vec<_> =
            self.means.iter().map(|mean| (&mean.name, mean.field.identity(), mean.averaging)).collect();
        let terms = (self.drift.identity(), self.interaction.identity(), self.sigma.identity());
        format!("{:?}", (terms, means, &self.periods, self.depends_on_n))
    }
}
