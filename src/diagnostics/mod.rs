//! The reasons to doubt a result.

mod equilibrium;
mod qualify;

use crate::{quantity::Measured, simulation::Simulation, stats::Tally};

/// The readings of each member, with every caveat and note on them.
pub fn conclude(simulation: &Simulation, id: usize, tally: &Tally) -> Vec<Measured> {
    let ensemble = simulation.ensemble;
    let (mut all, theory) =
        rayon::join(|| simulation.estimates(id, tally), || simulation.shared.theory(&ensemble.model));
    for (member, measured) in ensemble.members.iter().zip(&mut all) {
        measured.caveats.extend(simulation.caveat.map(String::from));
        qualify::qualify(ensemble, member, &theory, &simulation.prepared.scale, measured);
    }
    simulation.review_equilibrium(&mut all);
    all
}
