//! Sums of a kernel z g(|z|²) over a row of pairs, in three passes: |z|², g, and the forces. No pass holds all coordinates of a
//! pair at once, so it suits any dimension, and it needs no machine code.

use std::sync::Arc;

use fearless_simd::{f64x8, prelude::*};

use crate::{
    formula::{Lanes, Machine, Program, WIDTH},
    simd::{block::group, vectorised},
    space::Particles,
};

/// The targets that share the loads and stores of a source. More would not fit in the registers of AVX2.
pub const TARGETS: usize = 4;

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

/// Writes |x − y|² for each of the targets x and each source y.
#[inline(always)]
fn write_squares<S: Simd>(simd: S, targets: &[Lanes], sources: &[Lanes], out: &mut [OfTargets]) {
    let dimension = targets.len() / TARGETS;
    // Slices that are cut here, to one length, need no bounds checks in the loops.
    let x = group!(k => &targets[k * dimension..][..dimension]);
    // Two sources at a time, so that the processor need not wait for any sum. An odd one is taken twice.
    for (two, out) in sources.chunks(2 * dimension).zip(out.chunks_mut(2)) {
        let y = [&two[..dimension], &two[two.len() - dimension..][..dimension]];
        for first in registers::<S>() {
            let mut squares = [[S::f64s::splat(simd, 0.0); TARGETS]; 2];
            for c in 0..dimension {
                for (squares, y) in squares.iter_mut().zip(y) {
                    *squares = group!(k => {
                        let z = part(simd, &x[k][c].0, first) - part(simd, &y[c].0, first);
                        z.mul_add(z, squares[k])
                    });
                }
            }
            _ = group!(k => set_part::<S>(&mut out[0][k], first, squares[0][k]));
            _ = group!(k => set_part::<S>(&mut out[out.len() - 1][k], first, squares[1][k]));
        }
    }
}

/// Adds (x − y) g to the sum of each target x, and takes it from that of each source y, for `COUNT` of those at a time.
///
/// The coordinates are the inner loop. Points in 32 dimensions are 2 KB apart, and a loop over those would keep to two sets of the cache.
#[inline(always)]
fn add_forces<S: Simd, const COUNT: usize>(
    simd: S,
    (targets, mut target_sums): (&[Lanes], &mut [Lanes]),
    (sources, source_sums): (&[Lanes], &mut [Lanes]),
    factors: &[[OfTargets; COUNT]],
) {
    let (dimension, zeros) = (targets.len() / TARGETS, [S::f64s::splat(simd, 0.0); COUNT]);
    let x = group!(k => &targets[k * dimension..][..dimension]);
    let on_x =
        group!(_ => &mut target_sums.split_off_mut(..dimension).expect("each target has a sum")[..dimension]);
    for (start, factors) in (0..).step_by(COUNT * dimension).zip(factors) {
        let (mut y, mut on_y) = ([&sources[..0]; COUNT], [(); COUNT].map(|()| <&mut [Lanes]>::default()));
        let mut sums = &mut source_sums[start..];
        for j in 0..COUNT {
            y[j] = &sources[start + j * dimension..][..dimension];
            (on_y[j], sums) = sums.split_at_mut(dimension);
        }
        for first in registers::<S>() {
            let mut g = [zeros; TARGETS];
            for j in 0..COUNT {
                _ = group!(k => g[k][j] = part(simd, &factors[j][k], first));
            }
            for c in 0..dimension {
                let (mut source, mut on_source) = (zeros, zeros);
                for j in 0..COUNT {
                    (source[j], on_source[j]) =
                        (part(simd, &y[j][c].0, first), part(simd, &on_y[j][c].0, first));
                }
                _ = group!(k => {
                    let (target, mut on_target) = (part(simd, &x[k][c].0, first), part(simd, &on_x[k][c].0, first));
                    for j in 0..COUNT {
                        let z = target - source[j];
                        on_target = z.mul_add(g[k][j], on_target);
                        on_source[j] = (-z).mul_add(g[k][j], on_source[j]);
                    }
                    set_part::<S>(&mut on_x[k][c].0, first, on_target);
                });
                for j in 0..COUNT {
                    set_part::<S>(&mut on_y[j][c].0, first, on_source[j]);
                }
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
            let squares = self.room_for(TARGETS * count).as_chunks_mut().0;
            vectorised!(simd => write_squares(simd, targets, sources, squares));
            let (twos, odd) = self.factors().as_chunks().0.as_chunks::<2>();
            let last = (count - 1) * dimension;
            vectorised!(simd => {
                add_forces(simd, (targets, sums), (sources, source_sums), twos);
                if !odd.is_empty() {
                    add_forces::<_, 1>(simd, (targets, sums), (&sources[last..], &mut source_sums[last..]), odd.as_chunks().0);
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
