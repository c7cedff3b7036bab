//! Sums of a kernel z g(|z|²) over a row of pairs, in three passes: |z|², g, and the forces. No pass holds all coordinates of a
//! pair at once, so it suits any dimension, and it needs no machine code.

use std::{array::from_fn, sync::Arc};

use fearless_simd::{f64x8, prelude::*};

use crate::{
    formula::{Lanes, Machine, Program, WIDTH},
    simd::vectorised,
    space::Particles,
};

/// The targets that share the loads and stores of a source. More would not fit in the registers of AVX2.
const TARGETS: usize = 4;

/// For one source, a vector for each target.
type OfTargets = [[f64; WIDTH]; TARGETS];

#[derive(Clone)]
pub struct RadialRow {
    pub dimension: usize,
    may_compile: bool,
    factor: Machine,
    /// For each source, a vector for each target.
    squares: Particles,
    factors: Particles,
}

#[inline(always)]
fn whole<S: Simd>(simd: S, vector: &Lanes) -> f64x8<S> {
    f64x8::load_array_ref(simd, &vector.0)
}

/// The lanes of `vector` from `first` on that fill one register.
#[inline(always)]
fn part<S: Simd>(simd: S, vector: &[f64; WIDTH], first: usize) -> S::f64s {
    S::f64s::from_slice(simd, &vector[first..first + S::f64s::LEN])
}

#[inline(always)]
fn set_part<S: Simd>(vector: &mut [f64; WIDTH], first: usize, values: S::f64s) {
    values.store_slice(&mut vector[first..first + S::f64s::LEN]);
}

/// The first lane of each register that a vector takes.
#[inline(always)]
fn registers<S: Simd>() -> impl Iterator<Item = usize> {
    (0..WIDTH / S::f64s::LEN).map(|k| k * S::f64s::LEN)
}

/// The first `COUNT` points of `vectors`.
#[inline(always)]
fn points<const COUNT: usize>(vectors: &[Lanes], dimension: usize) -> [&[Lanes]; COUNT] {
    from_fn(|k| &vectors[k * dimension..][..dimension])
}

#[inline(always)]
fn points_mut<const COUNT: usize>(mut vectors: &mut [Lanes], dimension: usize) -> [&mut [Lanes]; COUNT] {
    from_fn(|_| vectors.split_off_mut(..dimension).expect("there are enough points"))
}

/// Writes |x − y|² for each of the targets x and each of a few sources y.
#[inline(always)]
fn write_squares<S: Simd, const SOURCES: usize>(
    simd: S,
    targets: [&[Lanes]; TARGETS],
    sources: &[Lanes],
    out: &mut [OfTargets; SOURCES],
) {
    let dimension = targets[0].len();
    let sources: [_; SOURCES] = points(sources, dimension);
    for first in registers::<S>() {
        let mut squares = [[S::f64s::splat(simd, 0.0); TARGETS]; SOURCES];
        for c in 0..dimension {
            for k in 0..TARGETS {
                for (squares, y) in squares.iter_mut().zip(sources) {
                    let z = part(simd, &targets[k][c].0, first) - part(simd, &y[c].0, first);
                    squares[k] = z.mul_add(z, squares[k]);
                }
            }
        }
        for (squares, out) in squares.into_iter().zip(&mut *out) {
            for k in 0..TARGETS {
                set_part::<S>(&mut out[k], first, squares[k]);
            }
        }
    }
}

/// Adds (x − y) g to the sum of each target x, and takes it from that of each of a few sources y.
///
/// The coordinates are the inner loop. Points in 32 dimensions are 2 KB apart, and a loop over those would keep to two sets of the cache.
#[inline(always)]
fn add_forces<S: Simd, const SOURCES: usize>(
    simd: S,
    (targets, target_sums): ([&[Lanes]; TARGETS], &mut [&mut [Lanes]; TARGETS]),
    (sources, source_sums): (&[Lanes], &mut [Lanes]),
    factors: &[OfTargets; SOURCES],
) {
    let (dimension, zero) = (targets[0].len(), S::f64s::splat(simd, 0.0));
    let sources: [_; SOURCES] = points(sources, dimension);
    let source_sums: [_; SOURCES] = points_mut(source_sums, dimension);
    for first in registers::<S>() {
        let mut g = [[zero; TARGETS]; SOURCES];
        for j in 0..SOURCES {
            for k in 0..TARGETS {
                g[j][k] = part(simd, &factors[j][k], first);
            }
        }
        for c in 0..dimension {
            let (mut y, mut on_y) = ([zero; SOURCES], [zero; SOURCES]);
            for j in 0..SOURCES {
                (y[j], on_y[j]) =
                    (part(simd, &sources[j][c].0, first), part(simd, &source_sums[j][c].0, first));
            }
            for k in 0..TARGETS {
                let (x, mut on_x) =
                    (part(simd, &targets[k][c].0, first), part(simd, &target_sums[k][c].0, first));
                for j in 0..SOURCES {
                    let z = x - y[j];
                    on_x = z.mul_add(g[j][k], on_x);
                    on_y[j] = (-z).mul_add(g[j][k], on_y[j]);
                }
                set_part::<S>(&mut target_sums[k][c].0, first, on_x);
            }
            for j in 0..SOURCES {
                set_part::<S>(&mut source_sums[j][c].0, first, on_y[j]);
            }
        }
    }
}

impl RadialRow {
    /// `factor` is g.
    pub fn new(factor: &Arc<Program>, dimension: usize, may_compile: bool) -> Self {
        let [squares, factors] = [(); 2].map(|()| Particles::zeros(0, 1));
        Self { dimension, may_compile, factor: Machine::new(factor), squares, factors }
    }

    /// As [`RowSum::add_each`](crate::formula::RowSum::add_each).
    pub fn add_each(
        &mut self,
        targets: &[Lanes],
        target_sums: &mut [Lanes],
        sources: &[Lanes],
        source_sums: &mut [Lanes],
    ) {
        let (dimension, count) = (self.dimension, sources.len() / self.dimension);
        if count == 0 || targets.is_empty() {
            return;
        }
        let (groups, rest) = targets.split_at(targets.len() - targets.len() % (TARGETS * dimension));
        let (group_sums, other_sums) = target_sums.split_at_mut(groups.len());
        for (targets, sums) in
            groups.chunks(TARGETS * dimension).zip(group_sums.chunks_mut(TARGETS * dimension))
        {
            // Two sources at a time, so that the processor need not wait for any sum.
            let (two, last) = (2 * dimension, (count - 1) * dimension);
            let (squares, odd) = self.room_for(TARGETS * count).as_chunks_mut().0.as_chunks_mut::<2>();
            vectorised!(simd => {
                let targets = points(targets, dimension);
                for (k, out) in squares.iter_mut().enumerate() {
                    write_squares(simd, targets, &sources[k * two..], out);
                }
                if let Some(out) = odd.first_chunk_mut::<1>() {
                    write_squares(simd, targets, &sources[last..], out);
                }
            });
            let (factors, odd) = self.factors().as_chunks().0.as_chunks::<2>();
            vectorised!(simd => {
                let (targets, sums) = (points(targets, dimension), &mut points_mut(sums, dimension));
                for (k, factors) in factors.iter().enumerate() {
                    add_forces(simd, (targets, sums), (&sources[k * two..], &mut source_sums[k * two..]), factors);
                }
                if let Some(factors) = odd.first_chunk::<1>() {
                    add_forces(simd, (targets, sums), (&sources[last..], &mut source_sums[last..]), factors);
                }
            });
        }
        // A pair acts on both of its members, so they may trade their roles.
        if count % TARGETS == 0 {
            return self.add_each(sources, &mut source_sums[..sources.len()], rest, other_sums);
        }
        for (target, sum) in rest.chunks(dimension).zip(other_sums.chunks_mut(dimension)) {
            self.add(target, sum, sources, source_sums);
        }
    }

    /// The same for one target, whose sums go through memory.
    pub fn add(
        &mut self,
        target: &[Lanes],
        target_sum: &mut [Lanes],
        sources: &[Lanes],
        source_sums: &mut [Lanes],
    ) {
        let dimension = self.dimension;
        let squares = self.room_for(sources.len() / dimension);
        vectorised!(simd => for (source, out) in sources.chunks(dimension).zip(squares) {
            let mut square = f64x8::splat(simd, 0.0);
            for (x, y) in target.iter().zip(source) {
                let z = whole(simd, x) - whole(simd, y);
                square = z.mul_add(z, square);
            }
            square.store_array(out);
        });
        let sources = sources.chunks(dimension).zip(source_sums.chunks_mut(dimension)).zip(self.factors());
        vectorised!(simd => for ((source, source_sum), factor) in sources {
            let factor = f64x8::load_array_ref(simd, factor);
            for ((x, on_x), (y, on_y)) in target.iter().zip(&mut *target_sum).zip(source.iter().zip(source_sum)) {
                let z = whole(simd, x) - whole(simd, y);
                z.mul_add(factor, whole(simd, on_x)).store_array(&mut on_x.0);
                (-z).mul_add(factor, whole(simd, on_y)).store_array(&mut on_y.0);
            }
        });
    }

    /// For the squares of so many `vectors` of pairs.
    fn room_for(&mut self, vectors: usize) -> &mut [[f64; WIDTH]] {
        self.squares.resize(vectors * WIDTH);
        self.squares.column_mut(0).as_chunks_mut().0
    }

    /// g of those.
    fn factors(&mut self) -> &[[f64; WIDTH]] {
        self.factors.resize(self.squares.count());
        let out = &mut [self.factors.column_mut(0)];
        match self.may_compile {
            _ if self.squares.count() == 0 => {}
            true => self.factor.evaluate(self.squares.all(), out),
            false => self.factor.interpret(self.squares.all(), None, out),
        }
        self.factors.column(0).as_chunks().0
    }
}
