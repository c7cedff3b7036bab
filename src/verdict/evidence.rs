//! What the checks of a case are made on.

use indexmap::IndexMap;

use crate::{
    measure::grid::Grid,
    quantity::{Description, Measured},
};

/// The measurements of one case.
pub struct Evidence<'a> {
    /// Its points.
    pub grid: &'a Grid,
    /// What was measured at each.
    pub measured: Vec<&'a Measured>,
    /// The paper's constants at each.
    pub constants: Vec<IndexMap<String, Option<f64>>>,
    /// The quantity.
    pub description: Description,
}
