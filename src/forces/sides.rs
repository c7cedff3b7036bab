//! The side of each pole of b and of K on which a particle lies, as one number. For K on a line that is its rank in its batch.

use super::{batch_sum::BatchSum, sites::Sites};
use crate::{
    batch::Partition,
    formula::Machine,
    model::{Field, Model},
    space::Particles,
};

/// The sides of b count in this unit, so that they cannot make up for those of K.
const UNIT_OF_DRIFT: f64 = 1.0 / 4096.0;

pub struct Sides {
    of_drift: Option<(Field, Machine)>,
    of_kernel: Option<(Field, BatchSum)>,
}

impl Sides {
    pub fn new(model: &Model) -> Self {
        Self {
            of_drift: model.drift.sides(UNIT_OF_DRIFT).map(|field| (field.clone(), field.machine())),
            of_kernel: model.interaction.sides(1.0).map(|field| (field.clone(), BatchSum::new(&field))),
        }
    }

    pub fn write(&mut self, sites: &Sites, x: &Particles, partition: &Partition, out: &mut Particles) {
        match &mut self.of_kernel {
            Some((field, sum)) => sum.write(sites.or_positions(field, x), partition, out),
            None => out.fill(0.0),
        }
        if let Some((field, machine)) = &mut self.of_drift {
            machine.add_to(sites.or_positions(field, x).all(), 1.0, &mut out.all_columns_mut());
        }
    }
}
