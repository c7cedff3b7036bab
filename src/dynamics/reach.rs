//! How far the solution itself goes, from a small run with short steps. A start near an unstable rest point, or a push that
//! comes later, gives no hint of that.

use std::sync::{Arc, LazyLock};

use super::{Coupled, Dynamics, State, System, TrackSpec, TrackStart};
use crate::{
    forces::Summation,
    model::{Model, Scale},
    noise::{Key, Purpose},
};

const PARTICLES: usize = 64;
const FEWEST_STEPS: u64 = 2048;
/// The runs at two steps must agree within this factor. Unstable ones do not.
const AGREEMENT: f64 = 2.0;

impl Scale {
    /// With the reach of `model` up to `horizon`, which is found if a run in so many `steps` ever needs it.
    pub fn with_reach(self, model: &Arc<Model>, horizon: f64, steps: u64) -> Self {
        let (model, unguarded) = (Arc::clone(model), Self { length: f64::INFINITY, ..self.clone() });
        let find = move || reach(&model, unguarded, horizon, steps * FEWEST_STEPS.div_ceil(steps));
        Self { reach: Some(Arc::new(LazyLock::new(Box::new(find)))), ..self }
    }
}

/// For each coordinate, the farthest that the IPS gets from the centre, in `steps` steps and in twice as many. It is 0 where
/// those fail or disagree.
fn reach(model: &Model, scale: Scale, horizon: f64, steps: u64) -> Vec<f64> {
    let system = System {
        model,
        n: PARTICLES,
        replicas: 0..1,
        is_of_paths: false,
        key: Key::new(0).to(Purpose::Pilot),
        tick: horizon / (2 * steps) as f64,
        scale,
        summation: Summation::Direct,
        cloud: 0,
    };
    let start = |stride| {
        let spec = TrackSpec::new(Dynamics::Ips.into(), stride);
        TrackStart {
            state: State::draw(&system, &spec, &model.initial.marginal(), system.key),
            spec,
            law: None,
            whole: Default::default(),
        }
    };
    let mut trial = Coupled::new(&system, vec![start(2), start(1)]);
    let mut farthest = vec![[0f64; 2]; model.dimension];
    for step in 1..=steps {
        if trial.advance_to(2 * step).is_err() {
            return vec![0.0; model.dimension];
        }
        for (c, (farthest, centre)) in farthest.iter_mut().zip(&system.scale.centre).enumerate() {
            for (track, most) in farthest.iter_mut().enumerate() {
                *most = trial
                    .positions(track)
                    .column(c)
                    .iter()
                    .fold(*most, |most, x| most.max((x - centre).abs()));
            }
        }
    }
    farthest.into_iter().map(|[a, b]| if a.max(b) <= AGREEMENT * a.min(b) { a.min(b) } else { 0.0 }).collect()
}
