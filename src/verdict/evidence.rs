//! What the checks of a case are made on.

use indexmap::IndexMap;

use crate::{
    measure::grid::Grid,
    quantity::{Description, Measured},
    theory::Status,
};

/// The measurements of one case.
pub struct Evidence<'a> {
    /// The name of the case.
    pub case: &'a str,
    /// Its points.
    pub grid: &'a Grid,
    /// What was measured at each.
    pub measured: Vec<&'a Measured>,
    /// The paper's constants at each.
    pub constants: Vec<IndexMap<String, Option<f64>>>,
    /// The quantity.
    pub description: Description,
    /// Whether the case meets the hypotheses.
    pub standing: Status,
    /// Whether any of them is met only as far as a search can tell.
    pub is_only_searched: bool,
    /// Whether this is a quick run, of which `inconclusive` is expected too.
    pub quick: bool,
}
