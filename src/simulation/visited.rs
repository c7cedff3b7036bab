//! A small run with noise of its own, which finds where the particles go.

use crate::{
    batch::rules,
    dynamics::{Coupled, Dynamics, Method, Scheme, State, System, TrackSpec, TrackStart},
    forces::Summation,
    measure::Ensemble,
    noise::{Key, Purpose},
    quantity::schedule::evenly,
    space::Periods,
    transport::Bins,
};

pub const SCOUTS: usize = 64;

/// For each coordinate, where a small system was in the first half of the run and in the second.
pub struct Visited {
    pub early: Vec<Vec<f64>>,
    pub late: Vec<Vec<f64>>,
}

impl Visited {
    /// The steps of its scheme that are as fine as any in `ensemble`.
    pub fn steps(ensemble: &Ensemble, substeps: u64) -> u64 {
        let finest = ensemble.most_steps();
        if ensemble.dynamics().any(Dynamics::is_discrete) { finest } else { finest * substeps }
    }

    /// The scheme of the first member, which must be stable enough for the model, or Euler's in place of continuous time.
    pub fn scheme(ensemble: &Ensemble) -> Scheme {
        ensemble.members[0].method.discretised().scheme
    }

    pub fn new(ensemble: &Ensemble, steps: u64) -> Self {
        let (model, horizon) = (&*ensemble.model, ensemble.horizon);
        // One system would show only one path of the common noise.
        let (n, systems) = if model.sigma.common_columns() > 0 { (8, 32) } else { (SCOUTS, 1) };
        let system = System {
            model,
            n,
            replicas: 0..systems,
            is_of_paths: false,
            key: Key::new(0).to(Purpose::Pilot),
            tick: horizon / steps as f64,
            scale: model.scale(horizon).with_reach(&ensemble.model, horizon, steps),
            summation: Summation::Direct,
            cloud: 0,
        };
        let method = Method::new(Dynamics::DiscreteIps, Self::scheme(ensemble), rules::DEFAULT);
        let spec = TrackSpec::new(method, 1);
        let state = State::draw(&system, &spec, &model.initial.marginal(), system.key);
        let mut trial =
            Coupled::new(&system, vec![TrackStart { spec, state, law: None, whole: Default::default() }]);
        let mut snapshots = vec![Vec::new(); model.dimension];
        for step in evenly(steps, 64) {
            // The run proper reports a blow-up, with its grid point.
            if trial.advance_to(step).is_err() {
                break;
            }
            snapshots.iter_mut().enumerate().for_each(|(c, seen)| seen.extend(trial.positions(0).column(c)));
        }
        let halves = |seen: &Vec<f64>| (seen[..seen.len() / 2].to_vec(), seen[seen.len() / 2..].to_vec());
        let (early, late) = snapshots.iter().map(halves).unzip();
        Self { early, late }
    }

    pub fn bins(&self, periods: &Periods) -> Vec<Bins> {
        let of = |c: usize| {
            periods.of(c).map_or_else(|| Bins::new(self.early[c].clone(), self.late[c].clone()), Bins::circle)
        };
        (0..self.late.len()).map(of).collect()
    }
}
