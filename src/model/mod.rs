//! The model, dXⁱ = (b(Xⁱ) + mean over j ≠ i of K(Xⁱ − Xʲ)) dt + σ dWⁱ, and the sums of its forces.

mod compiled_sum;
mod fast_sum;
mod field;
mod forces;
mod initial;
mod pair_sum;
mod partners;
mod scale;
mod shared_sum;
mod summation;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use field::{Argument, Field};
pub use forces::{Forces, Work};
pub use initial::{Initial, Table};
pub use scale::Scale;
pub use summation::{Need, Summation, Sums};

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
    pub sigma: f64,
    /// The law of each particle at time 0.
    pub initial: Initial,
    lattices: Arc<fast_sum::Lattices>,
}

impl Model {
    /// A model in the dimension of its initial law.
    pub fn new(drift: Field, interaction: Field, sigma: f64, initial: Initial) -> Self {
        Self { dimension: initial.dimension(), drift, interaction, sigma, initial, lattices: Arc::default() }
    }

    /// A model with σ = 1 from two formulas without constants.
    #[cfg(any(test, feature = "internals"))]
    pub fn from_text(drift: &str, interaction: &str, initial: Initial) -> Result<Self, String> {
        let field = |text: &str, letter: char| {
            let argument = Argument { letter, dimension: initial.dimension() };
            let formula = argument.parse(text, &[])?;
            Ok::<_, String>(Field::from_formulas(&vec![formula; argument.dimension], argument, &|_| f64::NAN))
        };
        Ok(Self::new(field(drift, 'x')?, field(interaction, 'z')?, 1.0, initial))
    }

    /// Text that differs whenever the forces or the noise do.
    pub fn equation(&self) -> String {
        format!("{} {} {:?}", self.drift.identity(), self.interaction.identity(), self.sigma)
    }
}
