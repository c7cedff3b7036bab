//! Eight xoshiro256++ generators side by side, read as 32-bit words or as normal variates.
//!
//! What a stream yields does not depend on the sizes of the requests.

use chacha20::ChaCha8Rng;
use fearless_simd::{f64x8, prelude::*, u32x16, u64x8};
use rand::Rng;

use super::ziggurat::{SHARES, ZIGGURAT};
use crate::simd::{
    LANES,
    block::{BLOCK, add_vectors, group, load, store},
    vectorised,
};

/// Values made at a time.
const BUFFER: usize = 128;

/// The four words of each generator.
type GeneratorState = [[u64; LANES]; 4];

#[derive(Clone)]
struct Buffered<T> {
    state: GeneratorState,
    buffer: [T; BUFFER],
    used: usize,
}

impl<T: Copy + Default> Buffered<T> {
    fn new(mut seeder: impl Rng) -> Self {
        let state = std::array::from_fn(|_| std::array::from_fn(|_| seeder.next_u64()));
        Self { state, buffer: [T::default(); BUFFER], used: BUFFER }
    }

    #[inline(always)]
    fn fill(&mut self, out: &mut [T], generate: impl FnMut(&mut GeneratorState, &mut [[T; BUFFER]])) {
        // Small systems ask for a few values at a time, and a call to copy them would cost more than making them.
        let left = &self.buffer[self.used..];
        let is_copied = match out.len() {
            1 => copy_first::<T, 1>(left, out),
            2 => copy_first::<T, 2>(left, out),
            4 => copy_first::<T, 4>(left, out),
            8 => copy_first::<T, 8>(left, out),
            16 => copy_first::<T, 16>(left, out),
            32 => copy_first::<T, 32>(left, out),
            _ => false,
        };
        if is_copied {
            self.used += out.len();
        } else {
            self.fill_any(out, generate);
        }
    }

    #[inline(never)]
    fn fill_any(&mut self, out: &mut [T], mut generate: impl FnMut(&mut GeneratorState, &mut [[T; BUFFER]])) {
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

/// False if either has fewer than `COUNT`.
#[inline(always)]
fn copy_first<T: Copy, const COUNT: usize>(from: &[T], to: &mut [T]) -> bool {
    let (Some(from), Some(to)) = (from.first_chunk::<COUNT>(), to.first_chunk_mut()) else { return false };
    *to = *from;
    true
}

struct Xoshiro<S: Simd>([u64x8<S>; 4]);

impl<S: Simd> Xoshiro<S> {
    #[inline(always)]
    fn load(simd: S, state: &GeneratorState) -> Self {
        let [a, b, c, d] = *state;
        Self([a.simd_into(simd), b.simd_into(simd), c.simd_into(simd), d.simd_into(simd)])
    }

    #[inline(always)]
    fn store(&self, state: &mut GeneratorState) {
        *state = [*self.0[0], *self.0[1], *self.0[2], *self.0[3]];
    }

    #[inline(always)]
    fn next(&mut self) -> u64x8<S> {
        let [a, b, c, d] = self.0;
        let (mixed_c, mixed_d) = (c ^ a, d ^ b);
        let rotated_d = (mixed_d << 45) | (mixed_d >> 19);
        self.0 = [a ^ mixed_d, b ^ mixed_c, mixed_c ^ (b << 17), rotated_d];
        let sum = a + d;
        let rotated_sum = (sum << 23) | (sum >> 41);
        rotated_sum + a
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

/// A stream of centred normal variates, by a ziggurat on 52-bit uniforms.
pub struct Normals {
    stream: Buffered<f64>,
    deviation: f64,
    /// For the few that fall outside the layers.
    leftovers: ChaCha8Rng,
}

impl Clone for Normals {
    fn clone(&self) -> Self {
        let leftovers = ChaCha8Rng::deserialize_state(&self.leftovers.serialize_state());
        Self { stream: self.stream.clone(), deviation: self.deviation, leftovers }
    }
}

impl Normals {
    /// A stream with the given standard deviation, whose state is drawn from `seeder`.
    pub fn new(mut seeder: ChaCha8Rng, deviation: f64) -> Self {
        Self { stream: Buffered::new(&mut seeder), deviation, leftovers: seeder }
    }

    /// The next variates.
    #[inline]
    pub fn fill(&mut self, out: &mut [f64]) {
        self.stream.fill(out, |state, out| {
            vectorised!(simd => make_normals(simd, state, self.deviation, &mut self.leftovers, out))
        });
    }
}

#[inline(always)]
fn make_normals<S: Simd>(
    simd: S,
    state: &mut GeneratorState,
    deviation: f64,
    leftovers: &mut ChaCha8Rng,
    out: &mut [[f64; BUFFER]],
) {
    let ziggurat = &*ZIGGURAT;
    let mut layers = [0; BUFFER];
    for block in out {
        // The top 52 bits of a number are the uniform, and the lowest choose the layer.
        let mut generator = Xoshiro::load(simd, state);
        for (out, layers) in block.as_chunks_mut().0.iter_mut().zip(layers.as_chunks_mut().0) {
            let bits = generator.next();
            let two_to_four: f64x8<S> = ((bits >> 12) | 2f64.to_bits()).bitcast();
            // Less 3, that is uniform from −1 to 1.
            two_to_four.mul_add(deviation, -3.0 * deviation).store_array(out);
            (bits & (SHARES as u64 - 1)).store_array(layers);
        }
        generator.store(state);
        for (run, layers) in block.as_chunks_mut().0.iter_mut().zip(layers.as_chunks().0) {
            if !scale_to_layers(simd, layers, &ziggurat.widths, run) {
                let values = load(simd, run);
                let [a, b, c, d] = group!(k => values[k].is_nan().to_bitmask() << (k * LANES));
                ziggurat.fill_gaps(run, a | b | c | d, deviation, leftovers);
            }
        }
    }
}

/// Multiplies by the widths of the `layers`. False if a value has no layer, and so is NaN.
#[inline(always)]
fn scale_to_layers<S: Simd>(
    simd: S,
    layers: &[u64; BLOCK],
    widths: &[f64; 1 << 16],
    values: &mut [f64; BLOCK],
) -> bool {
    let widths = group!(k => f64x8::from_fn(
        simd,
        #[inline(always)]
        |lane| widths[usize::from(layers[k * LANES + lane] as u16)],
    ));
    let uniforms = load(simd, values);
    store(group!(k => uniforms[k] * widths[k]), values);
    !add_vectors(widths).is_nan().any_true()
}
