//! Eight xoshiro256++ generators side by side, read as 32-bit words or as normal variates.
//!
//! What a stream yields does not depend on the sizes of the requests.

use std::f64::consts::{FRAC_PI_2, LN_2, SQRT_2};

use fearless_simd::{f64x8, prelude::*, u32x16, u64x8};
use rand::Rng;

use crate::simd::{LANES, math, vectorised};

/// Values made at a time: enough independent work to hide the latency of the logarithm.
const BUFFER: usize = 128;

#[derive(Clone)]
struct Buffered<T> {
    state: [[u64; LANES]; 4],
    buffer: [T; BUFFER],
    used: usize,
}

impl<T: Copy + Default> Buffered<T> {
    fn new(mut seeder: impl Rng) -> Self {
        let state = std::array::from_fn(|_| std::array::from_fn(|_| seeder.next_u64()));
        Self { state, buffer: [T::default(); BUFFER], used: BUFFER }
    }

    #[inline(always)]
    fn fill(&mut self, out: &mut [T], generate: impl Fn(&mut [[u64; LANES]; 4], &mut [[T; BUFFER]])) {
        let (head, rest) = out.split_at_mut(out.len().min(BUFFER - self.used));
        head.copy_from_slice(&self.buffer[self.used..][..head.len()]);
        self.used += head.len();
        let (whole, tail) = rest.as_chunks_mut();
        if !whole.is_empty() {
            generate(&mut self.state, whole);
        }
        if !tail.is_empty() {
            generate(&mut self.state, std::slice::from_mut(&mut self.buffer));
            tail.copy_from_slice(&self.buffer[..tail.len()]);
            self.used = tail.len();
        }
    }
}

struct Xoshiro<S: Simd>([u64x8<S>; 4]);

impl<S: Simd> Xoshiro<S> {
    #[inline(always)]
    fn load(simd: S, state: &[[u64; LANES]; 4]) -> Self {
        let [a, b, c, d] = *state;
        Self([a.simd_into(simd), b.simd_into(simd), c.simd_into(simd), d.simd_into(simd)])
    }

    #[inline(always)]
    fn store(&self, state: &mut [[u64; LANES]; 4]) {
        *state = [*self.0[0], *self.0[1], *self.0[2], *self.0[3]];
    }

    #[inline(always)]
    fn next(&mut self) -> u64x8<S> {
        let [a, b, c, d] = self.0;
        let (sum, mixed_c, mixed_d) = (a + d, c ^ a, d ^ b);
        self.0 = [a ^ mixed_d, b ^ mixed_c, mixed_c ^ (b << 17), (mixed_d << 45) | (mixed_d >> 19)];
        ((sum << 23) | (sum >> 41)) + a
    }
}

/// A stream of uniform 32-bit words.
#[derive(Clone)]
pub struct Words(Buffered<u32>);

impl Words {
    /// A stream whose state is drawn from `seeder`.
    pub fn new(seeder: impl Rng) -> Self {
        Self(Buffered::new(seeder))
    }

    /// The next words.
    #[inline]
    pub fn fill(&mut self, out: &mut [u32]) {
        self.0.fill(out, |state, out| {
            vectorised!(simd => {
                let mut generator = Xoshiro::load(simd, state);
                for words in out.as_flattened_mut().as_chunks_mut().0 {
                    *words = generator.next().bitcast::<u32x16<_>>().to_array();
                }
                generator.store(state);
            })
        });
    }

    /// The next word.
    pub fn next_word(&mut self) -> u32 {
        let mut word = [0];
        self.fill(&mut word);
        word[0]
    }
}

/// A stream of centred normal variates, by Box–Muller from 52-bit uniforms.
#[derive(Clone)]
pub struct Normals {
    stream: Buffered<f64>,
    deviation: f64,
}

impl Normals {
    /// A stream with the given standard deviation, whose state is drawn from `seeder`.
    pub fn new(seeder: impl Rng, deviation: f64) -> Self {
        Self { stream: Buffered::new(seeder), deviation }
    }

    /// The next variates.
    #[inline]
    pub fn fill(&mut self, out: &mut [f64]) {
        let deviation = self.deviation;
        self.stream.fill(out, |state, out| vectorised!(simd => box_muller(simd, state, deviation, out)));
    }
}

/// A uniform in [1, 2) from the top 52 bits.
#[inline(always)]
fn one_to_two<S: Simd>(bits: u64x8<S>) -> f64x8<S> {
    ((bits >> 12) | 1f64.to_bits()).bitcast()
}

#[inline(always)]
fn box_muller<S: Simd>(simd: S, state: &mut [[u64; LANES]; 4], deviation: f64, out: &mut [[f64; BUFFER]]) {
    let mut generator = Xoshiro::load(simd, state);
    for block in out {
        // Three short loops overlap better in the processor than one long one. The first two find −ln U.
        let (first, second) = block.as_chunks_mut::<LANES>().0.split_at_mut(BUFFER / LANES / 2);
        for (first, second) in first.iter_mut().zip(&mut *second) {
            let (k, f) = math::split_exponent(f64x8::splat(simd, 2.0) - one_to_two(generator.next()));
            (*first, *second) = ((f / (f + 2.0)).to_array(), k.to_array());
        }
        for (first, second) in first.iter_mut().zip(&*second) {
            let (s, k) = (f64x8::load_array_ref(simd, first), f64x8::load_array_ref(simd, second));
            *first = k.mul_sub(-LN_2, s * (s * s).mul_add(math::log_series(simd, s * s), 2.0)).to_array();
        }
        for (first, second) in first.iter_mut().zip(second) {
            // An angle within a quarter turn, and two spare bits to choose the quarter.
            let bits = generator.next();
            let (sin, cos) = math::sin_cos_near_zero(simd, (one_to_two(bits) - 1.5) * FRAC_PI_2);
            let radius =
                math::flip_sign(f64x8::load_array_ref(simd, first).sqrt() * (SQRT_2 * deviation), bits << 52);
            let swap = (bits & (1 << 10)).simd_eq(0);
            *first = (radius * swap.select(sin, cos)).to_array();
            *second = (radius * swap.select(cos, sin)).to_array();
        }
    }
    generator.store(state);
}
