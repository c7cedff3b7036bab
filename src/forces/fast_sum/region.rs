//! The part of space that a lattice covers.
//!
//! In three dimensions the few outermost particles would make a lattice several times as large, so they are left
//! outside and summed directly.

use smallvec::SmallVec;

use crate::{
    simd::{LANES, vectorised},
    space::{LARGEST_SERIAL, Particles, View},
    threads::parallel,
};

/// At most this many sources, and this share of them, are left beyond each face.
const BEYOND_A_FACE: usize = 48;
const SHARE_BEYOND: usize = 256;

/// A cube.
pub struct CoveredRegion {
    pub centre: SmallVec<[f64; 3]>,
    pub half_width: f64,
}

/// Some of the points of a set.
pub struct Subset {
    pub points: Particles,
    /// Where each is in the set.
    pub places: Vec<usize>,
}

impl CoveredRegion {
    fn spanning(sides: impl Iterator<Item = (f64, f64)>) -> Self {
        let mut region = Self { centre: SmallVec::new(), half_width: 0.0 };
        for (low, high) in sides {
            region.centre.push(low / 2.0 + high / 2.0);
            let half_width = if low.is_nan() { f64::INFINITY } else { high / 2.0 - low / 2.0 };
            region.half_width = region.half_width.max(half_width);
        }
        region
    }

    /// The smallest that holds all points.
    pub fn around(targets: View, sources: Option<View>) -> Self {
        let side = |c: usize| {
            let own = extent(targets.column(c));
            sources.map_or(own, |sources| hull(own, extent(sources.column(c))))
        };
        Self::spanning((0..targets.dimension()).map(side))
    }

    /// One that holds all but a few of `points`.
    pub fn around_most(points: View) -> Self {
        let beyond = BEYOND_A_FACE.min(points.count() / SHARE_BEYOND);
        Self::spanning((0..points.dimension()).map(|c| {
            let mut values = points.column(c).to_vec();
            let mut ranked = |rank: usize| *values.select_nth_unstable_by(rank, f64::total_cmp).1;
            (ranked(beyond), ranked(points.count() - 1 - beyond))
        }))
    }

    /// The points inside, and those outside.
    pub fn split(&self, points: View) -> [Subset; 2] {
        // The margin keeps the points on the faces inside, whatever the rounding of the centre.
        let is_inside = |&i: &usize| {
            let mut offsets = self.centre.iter().enumerate().map(|(c, centre)| points.column(c)[i] - centre);
            offsets.all(|offset| offset.abs() <= self.half_width * (1.0 + 1e-10))
        };
        let (inside, outside): (Vec<usize>, Vec<usize>) = (0..points.count()).partition(is_inside);
        [inside, outside].map(|places| {
            let mut subset = Particles::zeros(places.len(), points.dimension());
            for c in 0..points.dimension() {
                for (x, &i) in subset.column_mut(c).iter_mut().zip(&places) {
                    *x = points.column(c)[i];
                }
            }
            Subset { points: subset, places }
        })
    }
}

fn hull(a: (f64, f64), b: (f64, f64)) -> (f64, f64) {
    (a.0.min(b.0), a.1.max(b.1))
}

fn extent(values: &[f64]) -> (f64, f64) {
    if values.len() > LARGEST_SERIAL {
        return parallel::map(values.chunks(LARGEST_SERIAL), |_, part| extent(part))
            .into_iter()
            .fold((f64::NAN, f64::NAN), hull);
    }
    vectorised!(_ => extent_in_lanes(values))
}

#[inline(always)]
fn extent_in_lanes(values: &[f64]) -> (f64, f64) {
    const AT_ONCE: usize = 2 * LANES;
    let (mut low, mut high) = ([values[0]; AT_ONCE], [values[0]; AT_ONCE]);
    let (vectors, rest) = values.as_chunks::<AT_ONCE>();
    for vector in vectors {
        for lane in 0..AT_ONCE {
            low[lane] = if vector[lane] < low[lane] { vector[lane] } else { low[lane] };
            high[lane] = if vector[lane] > high[lane] { vector[lane] } else { high[lane] };
        }
    }
    low.into_iter()
        .zip(high)
        .chain(rest.iter().map(|&value| (value, value)))
        .fold((values[0], values[0]), hull)
}
