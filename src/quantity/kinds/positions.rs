//! No measurement: the stand-in for a quantity where only the positions are wanted. So it refuses no model.

use std::sync::Arc;

use crate::{
    quantity::{Description, Frame, Measured, Observed, Prepared, Quantity, QuantityKind},
    space::View,
};

/// It is not in the list that files choose from.
pub const KIND: QuantityKind =
    QuantityKind { name: "positions", about: "Nothing.", keys: &[], build: |_| Ok(Arc::new(Positions)) };

struct Positions;

impl Quantity for Positions {
    fn describe(&self) -> Description {
        Description { readings: Vec::new(), curves: Vec::new(), hypotheses: &[] }
    }

    fn observe(&self, _: &Frame, _: View, _: &mut [f64]) {}

    fn estimate(&self, _: &Observed, _: &Prepared) -> Measured {
        Measured::default()
    }
}
