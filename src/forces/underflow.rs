//! Whether underflow decides the terms on some particles.

use super::{Forces, Need, Summation, Work};
use crate::{
    batch::Partition,
    model::UnderflowTest,
    noise::Key,
    space::{Particles, View},
};

impl UnderflowTest {
    /// For the particles of one replica, in batches of `size`.
    pub fn fails_on(&self, replica: View, time: f64, size: usize) -> bool {
        let (n, dimension) = (replica.count(), replica.dimension());
        let mut x = Particles::zeros(n, dimension);
        (0..dimension).for_each(|c| x.column_mut(c).copy_from_slice(replica.column(c)));
        let mut partition = Partition::new(Key::new(0), 0..1, n, size);
        partition.redraw();
        let [written, lifted] = self.models.each_ref().map(|model| {
            let (mut forces, mut terms) =
                (Forces::new(model, n, Summation::Direct), [x.zeros_like(), x.zeros_like()]);
            forces.in_batches(&x, time, &partition, Need::Scheme, &mut terms[0], &mut [Work::default()]);
            forces.sigma(&x, time, &mut terms[1]);
            terms
        });
        let values = |term: usize, c: usize| {
            let both = written[term].column(c).iter().zip(lifted[term].column(c));
            both.map(|(&written, &lifted)| ((n as f64).recip(), [written, lifted]))
        };
        (0..dimension).any(|c| self.force_differs(values(0, c)) || self.sigma_differs(values(1, c)))
    }
}
