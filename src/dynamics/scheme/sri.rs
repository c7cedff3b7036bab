//! What a σ that varies adds to a step of the reference: the noise stages of Rößler's SRIW1.
//!
//! They give strong order 3/2 where each σ is moved by the noise of its own coordinate alone. Otherwise the coordinates take
//! their stages one at a time, which also gives the symmetric part ½ σⱼ ∂ⱼσ ΔWⱼ ΔW of the cross terms. Lévy areas are left out
//! and the means are held, so the order is then ½ at worst, and 1 if the noises commute.

use std::ops::Range;

use crate::{
    dynamics::{State, step::Step},
    simd::{combine, update, vectorised},
    space::Particles,
};

/// For each stage after the start: its time as a fraction of the step, which is also the weight of h F, and the weights of √h σ at
/// the stages before it.
const STAGES: [(f64, &[f64]); 3] = [(0.25, &[0.5]), (1.0, &[-1.0]), (0.25, &[-5.0, 3.0, 0.5])];

fn part(state: &State, index: usize) -> &Particles {
    state.parts().nth(index).expect("a state has the parts of the track")
}

/// Leaves in the first spare state what is to be added to F.
pub fn write_correction(step: &mut Step) {
    let (sigma, dimension) = (&step.terms.model.sigma, step.terms.model.dimension);
    let [correction] = step.spare.take(step.state);
    correction.parts_mut().flat_map(Particles::all_columns_mut).for_each(|column| column.fill(0.0));
    if sigma.couples_coordinates() {
        (0..dimension).filter(|&c| sigma.is_noisy(c)).for_each(|c| add_stages(step, c..c + 1));
    } else {
        add_stages(step, 0..dimension);
    }
}

/// Adds the terms that come from the noise of the coordinates `moved`.
fn add_stages(step: &mut Step, moved: Range<usize>) {
    let (Some(first), length) = (step.sigma.as_deref(), step.length) else { return };
    let [correction, stage, later @ ..] = step.spare.take::<5>(step.state);
    for (index, (fraction, weights)) in STAGES.into_iter().enumerate() {
        for (k, (x, stage)) in step.state.parts().zip(stage.parts_mut()).enumerate() {
            for c in 0..x.dimension() {
                let out = stage.column_mut(c);
                combine(out, x.column(c), part(step.force, k).column(c), |_, x, force| {
                    x + fraction * length * force
                });
                for (weight, sigma) in
                    weights.iter().zip(std::iter::once(first).chain(&*later)).filter(|_| moved.contains(&c))
                {
                    let weight = weight * length.sqrt();
                    update(out, part(sigma, k).column(c), |x, sigma| x + weight * sigma);
                }
            }
        }
        step.terms.sigma(stage, step.time + fraction * length, &mut later[index]);
    }
    for (k, correction) in correction.parts_mut().enumerate().take(step.state.parts().count()) {
        let (jumps, bridges) = (&step.noises[k].jump, step.noises[k].bridge());
        for c in 0..jumps.dimension() {
            let sigmas = [first, &later[0], &later[1], &later[2]].map(|sigma| part(sigma, k).column(c));
            let (out, jump) = (correction.column_mut(c), jumps.column(c));
            if moved.contains(&c) {
                vectorised!(_ => add_own_terms(out, length, sigmas, jump, bridges.column(c)));
            } else {
                add_cross_term(out, length, sigmas, [jump, jumps.column(moved.start)]);
            }
        }
    }
}

/// √h σ′σ, from σ at the start and at the next two stages.
#[inline(always)]
fn slope(start: f64, near: f64, far: f64) -> f64 {
    4.0 / 3.0 * (near - start) - (far - start) * (1.0 / 3.0)
}

#[inline(always)]
fn add_own_terms(out: &mut [f64], length: f64, sigmas: [&[f64]; 4], jumps: &[f64], bridges: &[f64]) {
    let (count, per_length, per_root) = (out.len(), length.recip(), length.sqrt().recip());
    let (start, near, far, last) =
        (&sigmas[0][..count], &sigmas[1][..count], &sigmas[2][..count], &sigmas[3][..count]);
    let (jumps, bridges) = (&jumps[..count], &bridges[..count]);
    for i in 0..count {
        // The iterated integrals ∬ ds dW/h, ∬ dW dW/√h and ∭ dW dW dW/h.
        let lag = jumps[i] / 2.0 - bridges[i];
        let double = (jumps[i] * jumps[i] - length) * (per_root / 2.0);
        let triple = jumps[i] * (jumps[i] * jumps[i] * per_length - 3.0) * (1.0 / 6.0);
        let (to_near, to_far) = (near[i] - start[i], far[i] - start[i]);
        out[i] += per_length
            * (lag * (4.0 / 3.0 * to_near + 2.0 / 3.0 * to_far)
                + double * slope(start[i], near[i], far[i])
                + triple * (5.0 / 3.0 * to_near - 2.0 / 3.0 * to_far + (last[i] - start[i])));
    }
}

fn add_cross_term(
    out: &mut [f64],
    length: f64,
    [start, near, far, _]: [&[f64]; 4],
    [own, other]: [&[f64]; 2],
) {
    let factor = 0.5 / (length * length.sqrt());
    for (i, out) in out.iter_mut().enumerate() {
        *out += factor * slope(start[i], near[i], far[i]) * own[i] * other[i];
    }
}
