//! Columns that are cut into equal *runs*, one for each replica. The compiler's own loops take long to start and to end, which
//! would be most of the time for a short run. Every closure must be `#[inline(always)]`.

use fearless_simd::{f64x8, prelude::*};

/// Evaluates the body with `$n` as a constant if it is one of the common short lengths, so that its loops are spelt out.
macro_rules! with_length {
    ($n:ident => $body:expr) => {
        match $n {
            16 => {
                let $n = 16;
                $body
            }
            32 => {
                let $n = 32;
                $body
            }
            _ => $body,
        }
    };
}

/// Writes the sum of `term` over each run of `a` and `b`, in the order of [`sum_of`](super::sum_of).
#[inline(always)]
pub fn add_up<S: Simd>(
    simd: S,
    [a, b]: [&[f64]; 2],
    out: &mut [f64],
    term: impl Fn(f64x8<S>, f64x8<S>) -> f64x8<S>,
) {
    let n = a.len() / out.len();
    with_length!(n => for (k, out) in out.iter_mut().enumerate() {
        let (a, b) = (a[k * n..][..n].as_chunks(), b[k * n..][..n].as_chunks());
        let mut sums = f64x8::splat(simd, 0.0);
        for (a, b) in a.0.iter().zip(b.0) {
            sums += term(f64x8::load_array_ref(simd, a), f64x8::load_array_ref(simd, b));
        }
        let (low, high) = sums.split();
        let (low, high) = (low + high).split();
        let mut sum = (low + high)[0] + (low + high)[1];
        for (&a, &b) in a.1.iter().zip(b.1) {
            sum += term(f64x8::splat(simd, a), f64x8::splat(simd, b))[0];
        }
        *out = sum;
    });
}

/// Replaces each `out[i]` by `new([out[i], a[i], b[i], the number of its run])`.
#[inline(always)]
pub fn combine<S: Simd>(
    simd: S,
    out: &mut [f64],
    [a, b]: [&[f64]; 2],
    numbers: &[f64],
    new: impl Fn([f64x8<S>; 4]) -> f64x8<S>,
) {
    let n = out.len() / numbers.len();
    with_length!(n => for (k, &number) in numbers.iter().enumerate() {
        let (a, b) = (a[k * n..][..n].as_chunks(), b[k * n..][..n].as_chunks());
        let ((vectors, rest), number) = (out[k * n..][..n].as_chunks_mut(), f64x8::splat(simd, number));
        for (out, (a, b)) in vectors.iter_mut().zip(a.0.iter().zip(b.0)) {
            let [a, b] = [f64x8::load_array_ref(simd, a), f64x8::load_array_ref(simd, b)];
            new([f64x8::load_array_ref(simd, out), a, b, number]).store_array(out);
        }
        for (out, (&a, &b)) in rest.iter_mut().zip(a.1.iter().zip(b.1)) {
            *out = new([f64x8::splat(simd, *out), f64x8::splat(simd, a), f64x8::splat(simd, b), number])[0];
        }
    });
}

/// Fills each run with its number.
#[inline(always)]
pub fn fill<S: Simd>(simd: S, out: &mut [f64], numbers: &[f64]) {
    let n = out.len() / numbers.len();
    with_length!(n => for (k, &number) in numbers.iter().enumerate() {
        let (vectors, rest) = out[k * n..][..n].as_chunks_mut();
        for out in vectors {
            f64x8::splat(simd, number).store_array(out);
        }
        rest.fill(number);
    });
}
