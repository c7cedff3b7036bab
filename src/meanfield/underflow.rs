//! Whether underflow decides the terms under a law.

use super::{Density, terms::MeshTerms};
use crate::model::UnderflowTest;

impl UnderflowTest {
    pub(super) fn fails_under(&self, Density { grid, masses, .. }: &Density, time: f64) -> bool {
        let terms = self.models.each_ref().map(|model| MeshTerms::new(model, *grid)?.at(masses, time));
        let [Ok(written), Ok(lifted)] = &terms else { return false };
        let faces = || masses.iter().map(|mass| mass.abs()).enumerate();
        let sigma = |diffusion: f64| (2.0 * diffusion).sqrt();
        self.force_differs(faces().map(|(k, mass)| (mass, [written.speed[k], lifted.speed[k]])))
            || self.sigma_differs(
                faces().map(|(k, mass)| (mass, [written.diffusion[k], lifted.diffusion[k]].map(sigma))),
            )
    }
}
