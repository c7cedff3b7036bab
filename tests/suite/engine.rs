//! Tests of the engine's parts through the hidden `internals`. As unit tests they would compile it a second time.

mod formulas;
mod mean_field;
mod normals;
mod sums;
#[path = "../../src/internals/testing.rs"]
mod testing;
mod theory;

use std::sync::Arc;

use random_batch::internals::{Argument, Field, Initial, Model};

/// A model with σ = 1 and standard normal initial values.
fn model(dimension: usize, drift: &str, interaction: &str) -> Model {
    let initial = Initial::Normal { mean: vec![0.0; dimension], std: vec![1.0; dimension] };
    Model::from_text(drift, interaction, initial).unwrap()
}

/// A plain field on the line from Rust code.
fn in_code(letter: char, function: fn(f64) -> f64) -> Field {
    Field::from_code(
        Argument { letter, dimension: 1 },
        Arc::new(move |point, value| value[0] = function(point[0])),
    )
}
