//! A law on the line or the circle as the mass in each cell of a uniform grid.

use std::sync::Arc;

use statrs::distribution::{ContinuousCDF, Normal};

use super::Flaw;
use crate::{
    model::{Initial, PositionTable},
    simd::update,
    space::wrapped,
    transport::Cdf,
};

/// A law that is spread over more turns of a circle is uniform on it, to about one part in this many.
const MOST_TURNS: f64 = 2048.0;

/// Cells of equal width.
#[derive(Clone, Copy)]
pub struct Mesh {
    /// The left end.
    pub low: f64,
    /// The width of a cell.
    pub spacing: f64,
    /// The number of cells.
    pub cells: usize,
    /// Whether its ends are joined.
    pub is_circle: bool,
}

impl Mesh {
    /// `cells` cells from `low` to `high`.
    pub fn new(low: f64, high: f64, cells: usize) -> Self {
        Self { low, spacing: (high - low) / cells as f64, cells, is_circle: false }
    }

    /// `cells` cells around a circle, from 0 on.
    pub fn circle(period: f64, cells: usize) -> Self {
        Self { is_circle: true, ..Self::new(0.0, period, cells) }
    }

    /// Its length.
    pub fn width(self) -> f64 {
        self.spacing * self.cells as f64
    }

    /// The left face of cell `k`.
    pub fn face(self, k: usize) -> f64 {
        self.low + k as f64 * self.spacing
    }

    /// The cells on either side of a face. At an open end they are the same.
    pub fn beside(self, face: usize) -> [usize; 2] {
        if self.is_circle {
            [(face + self.cells - 1) % self.cells, face % self.cells]
        } else {
            [face.saturating_sub(1), face.min(self.cells - 1)]
        }
    }

    /// The centre of cell `k`.
    pub fn centre(self, k: usize) -> f64 {
        self.face(k) + self.spacing / 2.0
    }
}

/// The mass in each cell.
#[derive(Clone)]
pub struct Density {
    /// The cells.
    pub grid: Mesh,
    /// Their masses, which add up to one.
    pub masses: Vec<f64>,
    /// What went wrong in solving for it.
    pub flaw: Option<Flaw>,
}

impl Density {
    pub(super) fn new(grid: Mesh, initial: &Initial) -> Self {
        if grid.is_circle {
            return Self::wound(grid, initial);
        }
        // The grid of an invariant law need not cover the start. Mass beyond it goes to the end cells.
        let from_cdf = |cdf: &dyn Fn(f64) -> f64| {
            let below = |k: usize| match k {
                0 => 0.0,
                _ if k == grid.cells => 1.0,
                _ => cdf(grid.face(k)),
            };
            (0..grid.cells).map(|k| below(k + 1) - below(k)).collect()
        };
        // Sharing a point between the two nearest centres keeps its mean.
        let from_points = |points: &[f64]| {
            let mut masses = vec![0.0; grid.cells];
            for x in points {
                let place = ((x - grid.centre(0)) / grid.spacing).clamp(0.0, (grid.cells - 1) as f64);
                let k = (place as usize).min(grid.cells - 2);
                masses[k] += (k as f64 + 1.0 - place) / points.len() as f64;
                masses[k + 1] += (place - k as f64) / points.len() as f64;
            }
            masses
        };
        let masses = match initial {
            Initial::Normal { mean, std } if std[0] > grid.spacing / 2.0 => {
                from_cdf(&|x| Normal::standard().cdf((x - mean[0]) / std[0]))
            }
            Initial::Normal { mean, .. } => from_points(mean),
            Initial::Uniform { low, high } if high[0] - low[0] > grid.spacing => {
                from_cdf(&|x| ((x - low[0]) / (high[0] - low[0])).clamp(0.0, 1.0))
            }
            Initial::Uniform { low, high } => from_points(&[(low[0] + high[0]) / 2.0]),
            Initial::Positions(table) | Initial::Sample(table) => from_points(&table.values),
            Initial::Product(laws) => return Self::new(grid, &laws[0]),
        };
        Self { grid, masses, flaw: None }
    }

    /// The law on a line of the same cells, wound around the circle.
    fn wound(grid: Mesh, initial: &Initial) -> Self {
        let (low, high) = initial.range(0);
        let (first, last) = ((low / grid.width()).floor() - 1.0, (high / grid.width()).ceil() + 1.0);
        let mut masses = vec![0.0; grid.cells];
        let mut add = |initial: &Initial, first: f64, turns: usize| {
            let line =
                Mesh { low: first * grid.width(), cells: turns * grid.cells, is_circle: false, ..grid };
            for turn in Self::new(line, initial).masses.chunks(grid.cells) {
                update(&mut masses, turn, |mass, more| mass + more);
            }
        };
        match initial {
            Initial::Product(laws) => return Self::wound(grid, &laws[0]),
            Initial::Positions(table) | Initial::Sample(table) => {
                let values = table.values.iter().map(|&x| wrapped(x, grid.width())).collect();
                add(&Initial::Sample(Arc::new(PositionTable { dimension: 1, values })), -1.0, 3);
            }
            _ if last - first <= MOST_TURNS => add(initial, first, (last - first) as usize),
            _ => masses.fill((grid.cells as f64).recip()),
        }
        Self { grid, masses, flaw: None }
    }

    /// Its distribution function.
    pub fn cdf(&self) -> Cdf {
        Cdf::new(self.grid.low, self.grid.spacing, &self.masses)
    }

    /// Its mean and its standard deviation.
    pub fn mean_and_deviation(&self) -> (f64, f64) {
        let average =
            |f: &dyn Fn(f64) -> f64| self.masses.iter().enumerate().map(|(k, mass)| mass * f(k as f64)).sum();
        let mean: f64 = average(&|k| k);
        let variance: f64 = average(&|k| (k - mean).powi(2));
        (self.grid.centre(0) + mean * self.grid.spacing, variance.max(0.0).sqrt() * self.grid.spacing)
    }
}
