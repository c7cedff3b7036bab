//! What an ensemble costs beyond its replicas, in the seconds of a fast processor: trial runs, the mean-field equation,
//! lattices and the resampling.

use crate::{
    forces::{Need, Sums},
    meanfield::seconds_per_cell,
    measure::Ensemble,
    quantity::Prerequisite,
    simulation::visited::{SCOUTS, Visited},
};

/// The search for the interval of the mean-field equation takes as long as this many entries of its table.
const ENTRIES_PER_INTERVAL: f64 = 2e5;
/// For its invariant laws.
const PER_EQUILIBRIUM: f64 = 0.06;
/// For one number recorded by one group of replicas.
const PER_RESAMPLE: f64 = 15e-9;

/// Seconds that do not grow with the replicas.
pub struct Overhead {
    /// Those of the ensemble itself.
    pub own: f64,
    /// Those that it shares with the ensembles of the same model and the same steps.
    pub shared: f64,
}

impl Ensemble {
    /// For one pass, with references at this resolution.
    pub fn overhead(&self, substeps: u64) -> Overhead {
        let entries = self.table_entries(substeps);
        let per_entry = seconds_per_cell(&self.model, self.table_cells(substeps));
        let solving = if entries > 0.0 { per_entry * (entries + 2.0 * ENTRIES_PER_INTERVAL) } else { 0.0 };
        let is_scouted =
            self.quantity.prerequisite() == Some(Prerequisite::Bins) || self.quantity.premise().is_some();
        let per_scout_step =
            Sums::within(SCOUTS, Need::Scheme).direct_cost(&self.model) + 2.0 * SCOUTS as f64;
        let scouting =
            if is_scouted { 1e-9 * per_scout_step * Visited::steps(self, substeps) as f64 } else { 0.0 };
        let resampling = PER_RESAMPLE * (self.row_length() as u64 * self.replicas.min(64)) as f64;
        Overhead {
            own: self.seconds_for_peaks(substeps) + self.seconds_for_equilibrium(substeps) + resampling,
            shared: solving + scouting + self.seconds_for_lattices(substeps),
        }
    }

    fn seconds_for_peaks(&self, substeps: u64) -> f64 {
        let small = self.for_peaks();
        if self.has_peaks() {
            small.replicas as f64 * small.seconds_stepping(substeps) / self.resolutions() as f64
        } else {
            0.0
        }
    }

    fn seconds_for_equilibrium(&self, substeps: u64) -> f64 {
        let Some((members, horizon)) = self.to_run_from_other_starts() else {
            return if self.quantity.premise().is_some() { PER_EQUILIBRIUM } else { 0.0 };
        };
        let small = self.for_other_starts(&members, horizon, substeps);
        // Two or three pairs of starts run side by side.
        1.5 * small.replicas as f64 * small.seconds_per_replica(substeps)
    }
}
