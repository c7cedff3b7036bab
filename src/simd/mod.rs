//! Vector arithmetic on eight `f64` lanes, with the instruction set chosen at run time.
//!
//! The lane count is the same on every instruction set, so results differ only between those with
//! a fused multiply-add and those without.

pub mod block;
pub mod math;
pub mod runs;
pub mod special;

use std::sync::LazyLock;

use fearless_simd::{Level, f64x4, prelude::*};

/// Lanes in one vector.
pub const LANES: usize = 8;

/// Runs an expression compiled for the chosen instruction set. What it calls must be `#[inline(always)]`.
/// A loop that the compiler should vectorise belongs in such a function, where it can see that slices
/// do not overlap and numbers do not change.
#[cfg(not(target_arch = "x86_64"))]
macro_rules! vectorised {
    ($simd:pat => $body:expr) => {
        fearless_simd::dispatch!($crate::simd::level(), $simd => $body)
    };
}

/// The same without a copy for SSE4.2, which is never chosen and is slow to compile.
#[cfg(target_arch = "x86_64")]
macro_rules! vectorised {
    (@ $token:expr, $simd:pat => $body:expr) => {{
        let token = $token;
        let $simd = token;
        fearless_simd::Simd::vectorize(
            token,
            #[inline(always)]
            || $body,
        )
    }};
    ($simd:pat => $body:expr) => {
        match $crate::simd::level() {
            fearless_simd::Level::Avx512(token) => $crate::simd::vectorised!(@ token, $simd => $body),
            fearless_simd::Level::Avx2(token) => $crate::simd::vectorised!(@ token, $simd => $body),
            other => $crate::simd::vectorised!(@ other.as_sse2().expect("x86-64 has SSE2"), $simd => $body),
        }
    };
}
pub(crate) use vectorised;

/// The instruction sets that this machine can run, best first. The last is always `portable`.
pub fn available() -> Vec<(&'static str, Level)> {
    let mut levels = Vec::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    {
        levels.extend(Level::new().as_avx512().map(|token| ("avx512", Level::Avx512(token))));
        levels.extend(Level::new().as_avx2().map(|token| ("avx2", Level::Avx2(token))));
    }
    #[cfg(target_arch = "aarch64")]
    levels.extend(Level::new().as_neon().map(|token| ("neon", Level::Neon(token))));
    levels.push(("portable", Level::baseline()));
    levels
}

/// Makes a test of `$check`, which takes a name, for each instruction set.
#[cfg(test)]
macro_rules! on_each_instruction_set {
    ($check:ident) => {
        #[test]
        fn portable_functions_meet_the_stated_ulp() {
            $check("portable");
        }

        #[test]
        #[cfg_attr(not(machine_has = "avx2"), ignore = "needs AVX2")]
        fn avx2_functions_meet_the_stated_ulp() {
            $check("avx2");
        }

        #[test]
        #[cfg_attr(not(machine_has = "avx512"), ignore = "needs AVX-512")]
        fn avx512_functions_meet_the_stated_ulp() {
            $check("avx512");
        }

        #[test]
        #[cfg_attr(not(machine_has = "neon"), ignore = "needs NEON")]
        fn neon_functions_meet_the_stated_ulp() {
            $check("neon");
        }
    };
}
#[cfg(test)]
use on_each_instruction_set;

/// The environment variable that selects an instruction set by name.
pub const OVERRIDE: &str = "RBM_SIMD";

static CHOSEN: LazyLock<(&str, Level)> = LazyLock::new(|| {
    let levels = available();
    let wanted = std::env::var(OVERRIDE).unwrap_or_default();
    *levels.iter().find(|(name, _)| *name == wanted).unwrap_or(&levels[0])
});

/// The instruction set in use.
#[inline]
pub fn level() -> Level {
    CHOSEN.1
}

/// The name of the instruction set in use.
pub fn name() -> &'static str {
    CHOSEN.0
}

/// Names the class of instruction sets that give the same bits as the one in use.
pub fn arithmetic() -> &'static str {
    name().trim_end_matches(|c: char| c.is_ascii_digit())
}

/// a b + c, in one instruction where the set has one. Elsewhere that would be a slow call.
#[inline(always)]
pub fn product_plus(simd: impl Simd, a: f64, b: f64, c: f64) -> f64 {
    match simd.level() {
        #[cfg(target_arch = "x86_64")]
        Level::Avx2(_) | Level::Avx512(_) => a.mul_add(b, c),
        #[cfg(target_arch = "aarch64")]
        Level::Neon(_) => a.mul_add(b, c),
        _ => a * b + c,
    }
}

/// Whether every one of some numbers is under 2 in size, which NaN is not. It takes one instruction for each vector.
#[derive(Default)]
pub struct AllUnderTwo(u64);

impl AllUnderTwo {
    /// Takes another number.
    #[inline(always)]
    pub fn include(&mut self, value: f64) {
        self.0 |= value.to_bits();
    }

    /// The highest bit of the exponent tells.
    #[inline(always)]
    pub fn holds(self) -> bool {
        self.0 & 2f64.to_bits() == 0
    }
}

/// The columns of the matrix with these rows.
#[inline(always)]
pub fn transposed<S: Simd>([a, b, c, d]: [f64x4<S>; 4]) -> [f64x4<S>; 4] {
    let (a, b, c, d) = (a.split(), b.split(), c.split(), d.split());
    let (ab, cd) = (a.0.interleave(b.0), c.0.interleave(d.0));
    let (later_ab, later_cd) = (a.1.interleave(b.1), c.1.interleave(d.1));
    [ab.0.combine(cd.0), ab.1.combine(cd.1), later_ab.0.combine(later_cd.0), later_ab.1.combine(later_cd.1)]
}

/// As many of `values` as `out` has room for.
#[inline(always)]
pub fn store_first<S: Simd>(values: f64x4<S>, out: &mut [f64]) {
    match out.first_chunk_mut() {
        Some(four) => values.store_array(four),
        None => out.copy_from_slice(&values.to_array()[..out.len()]),
    }
}

/// Adds the lanes of a vector in a fixed order.
#[inline(always)]
pub fn add_lanes(v: [f64; LANES]) -> f64 {
    ((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]))
}

/// Σ `term(a[i], b[i])`, in an order that depends on the length alone.
#[inline(always)]
pub fn sum_of(a: &[f64], b: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let (a, a_rest) = a.as_chunks::<LANES>();
    let (b, b_rest) = b.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sums[lane] += term(a[lane], b[lane]);
        }
    }
    a_rest.iter().zip(b_rest).fold(add_lanes(sums), |sum, (&a, &b)| sum + term(a, b))
}

/// Replaces each `a[i]` by `new(a[i], b[i])`.
#[inline(always)]
pub fn update(a: &mut [f64], b: &[f64], new: impl Fn(f64, f64) -> f64) {
    a.iter_mut().zip(b).for_each(|(a, &b)| *a = new(*a, b));
}

/// Replaces each `out[i]` by `new(out[i], a[i], b[i])`.
#[inline(always)]
pub fn combine(out: &mut [f64], a: &[f64], b: &[f64], new: impl Fn(f64, f64, f64) -> f64) {
    for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
        *out = new(*out, a, b);
    }
}
