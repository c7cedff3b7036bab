//! The Euler–Maruyama step X ← X + h F + σ ΔW, and the test for a blow-up.

use crate::{
    particles::{CHUNK, Particles},
    simd::vectorised,
};

/// Beyond this, squares overflow.
const OVERFLOW: f64 = 1e150;

/// Takes the step. False on a blow-up: a position that is not finite, or one beyond `far` that the force
/// moved by more than its own size. The second sign tells an unstable scheme from true exponential growth.
pub fn step(x: &mut Particles, h: f64, force: &Particles, jump: &Particles, far: f64) -> bool {
    let far = far.min(OVERFLOW);
    x.for_pieces(CHUNK, &mut (), |(), first, columns| {
        columns.iter_mut().enumerate().all(|(c, x)| {
            let (force, jump) = (&force.column(c)[first..], &jump.column(c)[first..]);
            let near = vectorised!(_ => advance(x, h, force, jump, far));
            let sound = |(x, force): (&f64, &f64)| {
                x.abs() <= far || (x.abs() <= OVERFLOW && (h * force).abs() <= (x - h * force).abs())
            };
            near || x.iter().zip(force).all(sound)
        })
    })
}

/// True if every new position is within `far`.
#[inline(always)]
fn advance(x: &mut [f64], h: f64, force: &[f64], jump: &[f64], far: f64) -> bool {
    let mut strays = 0u64;
    for ((x, force), jump) in x.iter_mut().zip(force).zip(jump) {
        *x += h * force + jump;
        strays += 1 - u64::from(x.abs() <= far);
    }
    strays == 0
}
