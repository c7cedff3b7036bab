//! Vector `exp`, `log`, `sin`, `cos`, `tanh` and powers: range reduction, then a Taylor series.
//!
//! The error is at most 2 ulp for `exp`, `log`, `sin` and `cos`, and 4 ulp for `tanh` and `exp_m1`. A lane
//! outside the range of a reduction takes the scalar function, so no lane affects another.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_PI, LOG2_E};

use fearless_simd::{f64x8, mask64x8, prelude::*, u64x8};

/// ln 2 and π/2 in pieces whose leading ones multiply a small integer exactly.
pub const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
const HALF_PI: [f64; 3] = [1.570_796_326_734_125_6, 6.077_100_506_303_966e-11, 2.022_266_248_795_950_6e-21];
/// Adding 1.5 · 2⁵² rounds to an integer, and leaves that integer in the low bits.
pub const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// Adding this rounds to an integer k, and leaves the exponent of 2ᵏ in the low bits.
pub const EXPONENT_ROUNDER: f64 = ROUNDER + 1023.0;

/// The P in ln(1 + f) = 2 artanh s = s (2 + s² P(s²)), where s = f / (2 + f).
pub const LOG_SERIES: [f64; 10] = {
    let (mut terms, mut k) = ([0.0; 10], 0);
    while k < 10 {
        terms[k] = 2.0 / (2 * k + 3) as f64;
        k += 1;
    }
    terms
};
/// Padé's approximant eʳ ≈ (even + odd)/(even − odd) of degree 6, in powers of r². It gives tanh with one division.
pub const TANH_EVEN: [f64; 4] = [1.0, 5.0 / 44.0, 1.0 / 792.0, 1.0 / 665_280.0];
pub const TANH_ODD: [f64; 3] = [0.5, 1.0 / 66.0, 1.0 / 15_840.0];

/// `1 / (first + k · stride)!` for k = 0, 1, …
pub const fn taylor<const TERMS: usize>(first: usize, stride: usize) -> [f64; TERMS] {
    let mut terms = [0.0; TERMS];
    let (mut k, mut n, mut factorial) = (0, 1, 1.0);
    while k < TERMS {
        while n < first + k * stride {
            n += 1;
            factorial *= n as f64;
        }
        terms[k] = 1.0 / factorial;
        k += 1;
    }
    terms
}

#[inline(always)]
pub(super) fn horner<S: Simd, const TERMS: usize>(simd: S, x: f64x8<S>, terms: [f64; TERMS]) -> f64x8<S> {
    // Even and odd terms apart: two short chains of dependent operations in place of a long one.
    let square = x * x;
    let mut parts = [f64x8::splat(simd, terms[TERMS - 2]), f64x8::splat(simd, terms[TERMS - 1])];
    let mut k = TERMS - 2;
    while k > 0 {
        k -= 2;
        parts = [parts[0].mul_add(square, terms[k]), parts[1].mul_add(square, terms[k + 1])];
    }
    parts[1].mul_add(x, parts[0])
}

/// The whole number from 0 to `last` that is nearest to `place`, as an index and as a number.
#[inline(always)]
pub fn nearest_cell(place: f64, last: f64) -> (u32, f64) {
    // Unlike `clamp` and a cast, these are single vector instructions. They also give a cell to NaN.
    let inside = if place > 0.0 { place } else { 0.0 };
    let inside = if inside < last { inside } else { last };
    let rounded = inside + ROUNDER;
    (rounded.to_bits() as u32, rounded - ROUNDER)
}

/// Replaces the lanes of `fast` outside `valid` by `scalar(lane)`.
#[inline(always)]
pub(super) fn patch<S: Simd>(
    mut fast: f64x8<S>,
    valid: mask64x8<S>,
    scalar: impl Fn(usize) -> f64,
) -> f64x8<S> {
    if valid.any_false() {
        let valid = valid.to_bitmask();
        for lane in (0..super::LANES).filter(|lane| valid >> lane & 1 == 0) {
            fast[lane] = scalar(lane);
        }
    }
    fast
}

/// `(2^k, r)` with x = k ln 2 + r and |r| ≤ ½ ln 2, for |x| < 708.
#[inline(always)]
fn reduced<S: Simd>(x: f64x8<S>) -> (f64x8<S>, f64x8<S>) {
    let rounded = x.mul_add(LOG2_E, EXPONENT_ROUNDER);
    let k = rounded - EXPONENT_ROUNDER;
    let scale = (rounded.bitcast::<u64x8<S>>() << 52).bitcast();
    let roughly = k.mul_add(-LN_2[0], x);
    (scale, k.mul_add(-LN_2[1], roughly))
}

/// `(2^k, q)` with `exp(x) = 2^k (1 + q)`, for |x| < 708.
#[inline(always)]
fn exp_parts<S: Simd>(simd: S, x: f64x8<S>) -> (f64x8<S>, f64x8<S>) {
    let (scale, r) = reduced(x);
    let series = horner(simd, r, const { taylor::<12>(2, 1) });
    (scale, (r * r).mul_add(series, r))
}

/// eˣ.
#[inline(always)]
pub fn exp<S: Simd>(simd: S, x: f64x8<S>) -> f64x8<S> {
    let (scale, q) = exp_parts(simd, x);
    // The far tail of a Gaussian kernel is common, and must not take the scalar path.
    let vanishes = x.simd_lt(-746.0);
    let value = vanishes.select(f64x8::splat(simd, 0.0), scale.mul_add(q, scale));
    patch(value, x.abs().simd_lt(700.0) | vanishes, |lane| x[lane].exp())
}

/// eˣ − 1.
#[inline(always)]
pub fn exp_m1<S: Simd>(simd: S, x: f64x8<S>) -> f64x8<S> {
    let (scale, q) = exp_parts(simd, x);
    patch(scale.mul_add(q, scale - 1.0), x.abs().simd_lt(700.0), |lane| x[lane].exp_m1())
}

/// tanh x, exactly odd.
#[inline(always)]
pub fn tanh<S: Simd>(simd: S, x: f64x8<S>) -> f64x8<S> {
    let twice = x.abs() * 2.0;
    // From 20 on, tanh rounds to 1.
    let limited = twice.simd_gt(40.0).select(f64x8::splat(simd, 40.0), twice);
    let (scale, r) = reduced(limited);
    let square = r * r;
    let even = horner(simd, square, TANH_EVEN);
    let odd = r * square.mul_add(TANH_ODD[2], TANH_ODD[1]).mul_add(square, TANH_ODD[0]);
    let (less, more) = (scale - 1.0, scale + 1.0);
    // This is (e²ˣ − 1)/(e²ˣ + 1), with e²ˣ = scale (even + odd)/(even − odd).
    let numerator = more.mul_add(odd, less * even);
    let denominator = less.mul_add(odd, more * even);
    (numerator / denominator).copysign(x)
}

/// `(k, f)` with x = 2^k (1 + f) and 1 + f between 1/√2 and √2, for positive normal x.
#[inline(always)]
fn split_exponent<S: Simd>(x: f64x8<S>) -> (f64x8<S>, f64x8<S>) {
    const FRACTION: u64 = (1 << 52) - 1;
    // After this shift the exponent steps up at √2, and not at 2.
    let shifted = x.bitcast::<u64x8<S>>() + (1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let rounded: f64x8<S> = ((shifted >> 52) | ROUNDER.to_bits()).bitcast();
    let near_one: f64x8<S> = ((shifted & FRACTION) + FRAC_1_SQRT_2.to_bits()).bitcast();
    (rounded - EXPONENT_ROUNDER, near_one - 1.0)
}

/// ln x for positive normal x.
#[inline(always)]
pub(super) fn log_of_normal<S: Simd>(simd: S, x: f64x8<S>) -> f64x8<S> {
    let (k, f) = split_exponent(x);
    // Writing 2s as f − s f keeps the leading term exact.
    let s = f / (f + 2.0);
    let correction = s * (s * s).mul_sub(horner(simd, s * s, LOG_SERIES), f);
    k.mul_add(LN_2[0], f + k.mul_add(LN_2[1], correction))
}

#[inline(always)]
pub(super) fn is_positive_normal<S: Simd>(x: f64x8<S>) -> mask64x8<S> {
    x.simd_ge(f64::MIN_POSITIVE) & x.simd_le(f64::MAX)
}

/// ln x.
#[inline(always)]
pub fn log<S: Simd>(simd: S, x: f64x8<S>) -> f64x8<S> {
    patch(log_of_normal(simd, x), is_positive_normal(x), |lane| x[lane].ln())
}

/// xʸ, to 2 + 4 |y ln x| ulp.
#[inline(always)]
pub fn pow<S: Simd>(simd: S, x: f64x8<S>, y: f64x8<S>) -> f64x8<S> {
    let exponent = y * log_of_normal(simd, x);
    let (scale, q) = exp_parts(simd, exponent);
    let valid = is_positive_normal(x) & exponent.abs().simd_lt(700.0);
    patch(scale.mul_add(q, scale), valid, |lane| x[lane].powf(y[lane]))
}

/// `(sin r, cos r)` for |r| ≤ π/4.
#[inline(always)]
fn sin_cos_near_zero<S: Simd>(simd: S, r: f64x8<S>) -> (f64x8<S>, f64x8<S>) {
    let minus_square = -(r * r);
    let sin_series = horner(simd, minus_square, const { taylor::<8>(3, 2) });
    let cos_series = horner(simd, minus_square, const { taylor::<8>(2, 2) });
    ((r * minus_square).mul_add(sin_series, r), minus_square.mul_add(cos_series, 1.0))
}

/// sin(x + `quarter_turns` · π/2) for 0 ≤ x < 10⁵.
#[inline(always)]
fn turned_sin<S: Simd>(simd: S, x: f64x8<S>, quarter_turns: u64) -> f64x8<S> {
    let rounded = x.mul_add(FRAC_2_PI, ROUNDER);
    let k = rounded - ROUNDER;
    let r = k.mul_add(-HALF_PI[2], k.mul_add(-HALF_PI[1], k.mul_add(-HALF_PI[0], x)));
    let (sin, cos) = sin_cos_near_zero(simd, r);
    let quadrant = rounded.bitcast::<u64x8<S>>() + quarter_turns;
    // The lowest bit of the quadrant turns the sine into the cosine, and the next one changes the sign.
    let unsigned = (quadrant & 1).simd_eq(0).select(sin, cos);
    flip_sign(unsigned, quadrant << 62)
}

/// Negates the lanes where `bits` has its top bit set.
#[inline(always)]
fn flip_sign<S: Simd>(x: f64x8<S>, bits: u64x8<S>) -> f64x8<S> {
    (x.bitcast::<u64x8<S>>() ^ (bits & (1 << 63))).bitcast()
}

/// sin x, exactly odd.
#[inline(always)]
pub fn sin<S: Simd>(simd: S, x: f64x8<S>) -> f64x8<S> {
    let value = flip_sign(turned_sin(simd, x.abs(), 0), x.bitcast());
    patch(value, x.abs().simd_lt(1e5), |lane| libm::sin(x[lane]))
}

/// cos x, exactly even.
#[inline(always)]
pub fn cos<S: Simd>(simd: S, x: f64x8<S>) -> f64x8<S> {
    patch(turned_sin(simd, x.abs(), 1), x.abs().simd_lt(1e5), |lane| libm::cos(x[lane]))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::internals::testing::{hard_arguments, ulps};

    /// Asserts that the instruction set with this `name` meets the stated errors, against libm. The library of MinGW is itself far off near
    /// the zeros of the cosine.
    fn assert_accurate(name: &str) {
        let levels = crate::simd::available();
        let &(_, level) = levels.iter().find(|(own, _)| *own == name).expect("the machine has it");
        let scalars: [fn(f64) -> f64; 7] =
            [libm::exp, libm::log, libm::sin, libm::cos, libm::tanh, libm::expm1, |x| libm::pow(x, 1.7)];
        for x in hard_arguments().as_chunks::<8>().0 {
            let got = fearless_simd::dispatch!(level, s => {
                let v = f64x8::from_slice(s, x);
                [*exp(s, v), *log(s, v), *sin(s, v), *cos(s, v), *tanh(s, v), *exp_m1(s, v), *pow(s, v, f64x8::splat(s, 1.7))]
            });
            for (lane, &x) in x.iter().enumerate() {
                let bounds = [2.0, 2.0, 2.0, 2.0, 4.0, 4.0, 2.0 + 4.0 * (1.7 * x.ln()).abs().min(700.0)];
                for (f, scalar) in scalars.iter().enumerate() {
                    let error = ulps(got[f][lane], scalar(x));
                    assert!(error <= bounds[f], "function {f} at {x:e} is off by {error} ulp");
                }
            }
        }
    }

    crate::simd::on_each_instruction_set!(assert_accurate);
}
