//! The shape of a lattice, and the error and the cost that follow from it.

use super::{
    smoothness::Smoothness,
    stencil::{NARROW, Stencil, WIDE},
};
use crate::simd::math::nearest_cell;

/// Half-widths are rounded up to one of this many values per doubling.
const RUNGS: f64 = 4.0;
/// The lengths of transforms are these, times a power of two.
const QUICK_LENGTHS: [usize; 6] = [16, 18, 20, 24, 27, 30];
/// The longest transform in one, two and three dimensions.
const LONGEST: [usize; 3] = [1 << 18, 2048, 256];
/// The share of sup |K| that is allowed for round-off.
const ROUND_OFF: f64 = 64.0 * f64::EPSILON;

/// A cube that holds the particles, but for its centre. K depends on differences only, so one lattice serves all
/// clouds of a size.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Cube {
    pub dimension: usize,
    rung: i32,
}

impl Cube {
    /// The smallest that is at least so wide.
    pub fn covering(dimension: usize, half_width: f64) -> Option<Self> {
        let rung = (half_width.max(1e-100).log2() * RUNGS + 1e-9).ceil() as i32;
        (half_width < 1e100 && dimension <= LONGEST.len()).then_some(Self { dimension, rung })
    }

    pub fn half_width(self) -> f64 {
        (f64::from(self.rung) / RUNGS).exp2()
    }

    pub fn stencils(self) -> impl Iterator<Item = &'static Stencil> {
        [&*NARROW, &*WIDE].into_iter().take(self.dimension)
    }

    fn least_cells(self) -> usize {
        if self.dimension == 1 { 56 } else { 24 }
    }

    /// The largest difference between two nodes of any lattice. The stencils stick out of the cube.
    pub fn reach(self, stencil: &Stencil) -> f64 {
        2.0 * self.half_width() * (1.0 + stencil.nodes as f64 / self.least_cells() as f64)
    }

    /// None of its lattices costs less than this one.
    pub fn coarsest(self, stencil: &'static Stencil) -> Design {
        Design { cube: self, stencil, nodes: self.least_cells() + stencil.nodes - 1 }
    }

    /// Lattices from the coarsest to the finest.
    pub fn designs(self, stencil: &'static Stencil) -> impl Iterator<Item = Design> {
        let lengths = (2..).flat_map(|doublings| QUICK_LENGTHS.map(|length| length << doublings));
        let lengths = lengths.take_while(move |&length| length <= LONGEST[self.dimension - 1]);
        let designs = lengths.map(move |length| Design { cube: self, stencil, nodes: length / 2 });
        designs.filter(move |design| design.cells() >= self.least_cells())
    }
}

/// A lattice over a cube.
#[derive(Clone, Copy)]
pub struct Design {
    pub cube: Cube,
    pub stencil: &'static Stencil,
    /// Along each coordinate.
    pub nodes: usize,
}

impl PartialEq for Design {
    fn eq(&self, other: &Self) -> bool {
        (self.cube, self.stencil.nodes, self.nodes) == (other.cube, other.stencil.nodes, other.nodes)
    }
}

impl Design {
    /// Those that cover the cube along one coordinate. The stencil of cell k starts at node k.
    pub fn cells(self) -> usize {
        self.nodes + 1 - self.stencil.nodes
    }

    pub fn spacing(self) -> f64 {
        2.0 * self.cube.half_width() / self.cells() as f64
    }

    /// A bound on the error in K(x − y) for any two points of the cube, both of which are interpolated.
    pub fn error(self, smoothness: Smoothness) -> f64 {
        let spacing = self.spacing() / self.cube.reach(self.stencil);
        let factor = self.stencil.error_factor(2 * self.cube.dimension);
        factor * smoothness.derivative * spacing.powi(self.stencil.nodes as i32) + ROUND_OFF * smoothness.size
    }

    /// The time of one sum in nanoseconds. These are fixed numbers, not timings, so every run makes the same choice.
    pub fn cost(self, sources: usize, targets: usize) -> f64 {
        let (dimension, nodes) = (self.cube.dimension, self.nodes as f64);
        let passes = (sources + dimension * targets) as f64;
        if dimension == 1 {
            return 500.0 + 8.0 * nodes + 0.9 * passes;
        }
        let transformed = (2.0 * nodes).powi(dimension as i32);
        let touched = self.stencil.nodes.pow(dimension as u32);
        2.0 * (1 + dimension) as f64 * transformed + passes * (10.0 + 0.1 * touched as f64)
    }

    /// The time that one thread takes to transform a K whose evaluation takes `per_point`, in the same units.
    pub fn building_cost(self, per_point: f64) -> f64 {
        let dimension = self.cube.dimension as f64;
        dimension * (2.0 * self.nodes as f64).powf(dimension) * (8.0 + per_point)
    }

    /// The bytes of the kernel's transform, which all threads share, and those of one sum.
    pub fn bytes(self) -> (f64, f64) {
        let dimension = self.cube.dimension as f64;
        let nodes = (self.nodes as f64).powi(self.cube.dimension as i32);
        let shared = 8.0 * dimension * dimension.exp2() * nodes;
        let of_one_sum = 8.0 * (3.0 + 3.0 * dimension) * nodes;
        (shared, of_one_sum)
    }
}

/// Finds the cell of a point along one coordinate.
#[derive(Clone, Copy)]
pub struct CellFinder {
    centre: f64,
    density: f64,
    last: f64,
}

impl CellFinder {
    pub fn new(design: Design, centre: f64) -> Self {
        Self { centre, density: design.spacing().recip(), last: (design.cells() - 1) as f64 }
    }

    /// The cell of `x`, and its place u within it.
    #[inline(always)]
    pub fn locate(self, x: f64) -> (u32, f64) {
        let place = (x - self.centre) * self.density + self.last / 2.0;
        let (cell, middle) = nearest_cell(place, self.last);
        (cell, place - middle)
    }
}
