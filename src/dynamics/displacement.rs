//! The move X ← X + h F + σ ΔW that ends every step. The test for a blow-up shares its pass over the particles.

use fearless_simd::{f64x8, prelude::*, u64x8};

use crate::{
    model::Scale,
    simd::{AllUnderTwo, product_plus, vectorised},
    space::{CHUNK, Particles},
};

/// Beyond this, squares overflow.
const OVERFLOW: f64 = 1e150;
/// A particle this many of the model's lengths from its start may have blown up.
const FAR: f64 = 1e6;

fn far(scale: &Scale) -> f64 {
    (FAR * scale.length).min(OVERFLOW)
}

/// The factors of F and of ΔW.
#[derive(Clone, Copy)]
pub struct Weights<'a> {
    pub length: f64,
    pub sigma: Factor<'a>,
}

/// σ.
#[derive(Clone, Copy)]
pub enum Factor<'a> {
    ByCoordinate(&'a [f64]),
    ByParticle(&'a Particles),
    /// The increment is the whole noise term.
    One,
}

/// Moves the particles. False on a blow-up: a position that is not finite, or one far from the start that the force
/// moved by more than that distance. The second sign tells an unstable scheme from true exponential growth. A position is
/// not far if the solution itself gets anywhere near it.
pub fn displace(
    x: &mut Particles,
    weights: Weights,
    force: &Particles,
    jump: &Particles,
    scale: &Scale,
) -> bool {
    let far = far(scale);
    x.for_pieces(CHUNK, &mut (), |(), first, columns| {
        columns.iter_mut().enumerate().all(|(c, x)| {
            let (force, jump, centre) =
                (&force.column(c)[first..], &jump.column(c)[first..], scale.centre[c]);
            let near = match weights.sigma {
                Factor::ByCoordinate(_) | Factor::One => {
                    let sigma = if let Factor::ByCoordinate(each) = weights.sigma { each[c] } else { 1.0 };
                    vectorised!(simd => advance(simd, x, weights.length, force, jump.iter().map(|&jump| (sigma, jump)), centre, far))
                }
                Factor::ByParticle(each) => {
                    let noise = each.column(c)[first..].iter().zip(jump).map(|(&sigma, &jump)| (sigma, jump));
                    vectorised!(simd => advance(simd, x, weights.length, force, noise, centre, far))
                }
            };
            let sound = |(x, force): (&f64, &f64)| {
                let (away, moved) = (x - centre, weights.length * force);
                let is_reached = || scale.reach.as_ref().is_some_and(|reach| away.abs() <= FAR * reach[c]);
                away.abs() <= far || (away.abs() <= OVERFLOW && (moved.abs() <= (away - moved).abs() || is_reached()))
            };
            near || x.iter().zip(force).all(sound)
        })
    })
}

/// The same test for a step of any kind from `old` to `new`. It is unstable only if both the step and the `force` at its start, over
/// `length`, went farther than the particle was from the start.
pub fn has_moved_soundly(
    old: &Particles,
    new: &Particles,
    length: f64,
    force: Option<&Particles>,
    scale: &Scale,
) -> bool {
    let far = far(scale);
    scale.centre.iter().enumerate().all(|(c, &centre)| {
        let (old, new) = (old.column(c), new.column(c));
        let sound = |i: usize| {
            let (away, pushed) =
                ((new[i] - centre).abs(), force.map_or(0.0, |force| length * force.column(c)[i]));
            let moved = (new[i] - old[i]).abs().min(pushed.abs());
            let is_reached = || scale.reach.as_ref().is_some_and(|reach| away <= FAR * reach[c]);
            away <= far || (away <= OVERFLOW && (moved <= (old[i] - centre).abs() || is_reached()))
        };
        vectorised!(_ => are_near(new, centre, far)) || (0..new.len()).all(sound)
    })
}

/// Whether no particle is far from the start, so that none can have blown up.
pub fn are_all_near(x: &Particles, scale: &Scale) -> bool {
    let (per_length, mut others) = (2.0 / far(scale), AllUnderTwo::default());
    // One vector gathers the bits of all columns, which may be many and short.
    let bits = vectorised!(simd => {
        let mut bits = u64x8::splat(simd, 0);
        for (c, &centre) in scale.centre.iter().enumerate() {
            let (vectors, rest) = x.column(c).as_chunks();
            for x in vectors {
                bits |= ((f64x8::load_array_ref(simd, x) - centre) * per_length).bitcast::<u64x8<_>>();
            }
            rest.iter().for_each(|x| others.include((x - centre) * per_length));
        }
        bits.to_array()
    });
    bits.into_iter().for_each(|lane| others.include(f64::from_bits(lane)));
    others.holds()
}

/// The same for particle `i`.
pub fn is_near(x: &Particles, i: usize, scale: &Scale) -> bool {
    scale.centre.iter().enumerate().all(|(c, &centre)| are_near(&x.column(c)[i..=i], centre, far(scale)))
}

#[inline(always)]
fn are_near(x: &[f64], centre: f64, far: f64) -> bool {
    let (mut offsets, per_length) = (AllUnderTwo::default(), 2.0 / far);
    for x in x {
        offsets.include((x - centre) * per_length);
    }
    offsets.holds()
}

/// `noise` gives σ and ΔW. True if every new position is within `far` of `centre`.
#[inline(always)]
fn advance(
    simd: impl Simd,
    x: &mut [f64],
    length: f64,
    force: &[f64],
    noise: impl Iterator<Item = (f64, f64)>,
    centre: f64,
    far: f64,
) -> bool {
    let (mut offsets, per_length) = (AllUnderTwo::default(), 2.0 / far);
    for ((x, &force), (sigma, jump)) in x.iter_mut().zip(force).zip(noise) {
        *x += product_plus(simd, length, force, sigma * jump);
        offsets.include((*x - centre) * per_length);
    }
    offsets.holds()
}
