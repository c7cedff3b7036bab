//! A case with all that has been simulated for it.

use std::collections::HashMap;

use super::{job::Settled, probe::ProbeRun};
use crate::{
    diagnostics::review_table, experiment::Case, measure::grid::GridPoint, record::Diagnostic,
    simulation::Shared, verdict::Evidence,
};

/// The index of a check, and that of the first grid point of one of its lines.
pub type LineId = (usize, usize);

pub struct Study {
    pub case: Case,
    /// What came of each ensemble. The rows of a table are as if they were one.
    pub ensembles: Vec<Settled>,
    /// The runs beyond the sweep, in the order of their attempts.
    pub probes: Vec<ProbeRun>,
    /// For each line that the budget left undecided, the nominal seconds that the case would need.
    pub needed_seconds: HashMap<LineId, f64>,
}

impl Study {
    pub fn new(case: Case, mut ensembles: Vec<Settled>) -> Self {
        if let Some(rows) = &case.grid.table {
            ensembles = vec![Settled { reviewed: review_table(&case, rows), ..Settled::default() }];
        }
        Self { case, ensembles, probes: Vec::new(), needed_seconds: HashMap::new() }
    }

    /// The nominal seconds of its ensembles.
    pub fn seconds(&self) -> f64 {
        self.ensembles.iter().map(|settled| settled.seconds).sum()
    }

    pub fn diagnostics(&self, point: &GridPoint) -> &[Diagnostic] {
        &self.ensembles[point.ensemble].reviewed[point.member].diagnostics
    }

    pub fn evidence(&self, shared: &Shared) -> Evidence<'_> {
        let constants = |point: &GridPoint| {
            let ensemble = self.case.ensembles.get(point.ensemble);
            ensemble.map(|ensemble| shared.theory(&ensemble.model).constants()).unwrap_or_default()
        };
        let points = || self.case.grid.points.iter();
        Evidence {
            grid: &self.case.grid,
            measured: points()
                .map(|point| &self.ensembles[point.ensemble].reviewed[point.member].measured)
                .collect(),
            constants: points().map(constants).collect(),
            description: self.case.describe(),
        }
    }
}
