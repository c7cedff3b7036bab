//! How a quantity is named in a file, and made from the keys beside that name.

use std::sync::Arc;

use super::Quantity;
use crate::{
    dynamics::Dynamics,
    error::fault::{Checked, fault, given},
    model::{Field, Initial},
    space::Periods,
};

/// An entry of the list of quantities.
pub struct QuantityKind {
    /// Its name in files.
    pub name: &'static str,
    /// A line for the schema.
    pub about: &'static str,
    /// The keys of `measure` that it takes, beside those that choose the method.
    pub keys: &'static [&'static str],
    /// Makes it, or says which key is wrong.
    pub build: fn(&QuantitySettings) -> Checked<Arc<dyn Quantity>>,
}

/// A formula in the position that gives one number.
#[derive(Clone)]
pub struct Function {
    /// The compiled formula.
    pub field: Field,
    /// Its text, for a label.
    pub text: String,
}

impl std::fmt::Debug for Function {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.field.identity())
    }
}

/// The keys of `measure`, read for one model. Those that the quantity does not take are absent.
#[derive(Debug)]
pub struct QuantitySettings {
    /// d.
    pub dimension: usize,
    /// The periods of the model.
    pub periods: Periods,
    /// The dynamics compared with.
    pub against: Dynamics,
    /// The exponent of a moment.
    pub power: Option<f64>,
    /// A test function.
    pub test: Option<Function>,
    /// A density, and the one coordinate that it reads.
    pub density: Option<(Function, usize)>,
    /// A second initial law.
    pub partner: Option<Initial>,
    /// T₀ of an envelope.
    pub period: Option<f64>,
}

impl QuantitySettings {
    /// Refuses a model with a periodic coordinate. `remedy` names what to use there.
    pub fn refuse_periods(&self, remedy: &str) -> Checked<()> {
        if self.periods.is_empty() {
            return Ok(());
        }
        fault("measure.quantity", format!("it is not measured on periodic coordinates; use {remedy}"))
    }

    /// The test function, for a quantity that needs one.
    pub fn test(&self) -> Checked<Function> {
        given(self.test.clone(), "measure.test", "cos(x)")
    }
}
