//! Particles in the order of the tiles of a lattice, so that one after another they touch nodes that are in the cache.

use super::design::{CellFinder, Design};
use crate::space::{Particles, View};

/// The cells along the side of a tile.
const SIDE: usize = 16;

pub struct InTiles {
    pub points: Particles,
    /// Where each of the original points went.
    places: Vec<u32>,
}

impl InTiles {
    /// By a counting sort.
    pub fn new(design: Design, finders: &[CellFinder], x: View) -> Self {
        let across = design.cells().div_ceil(SIDE);
        // At first these are the tiles of the points.
        let mut places = vec![0u32; x.count()];
        for (c, finder) in finders.iter().enumerate() {
            for (tile, &x) in places.iter_mut().zip(x.column(c)) {
                *tile = *tile * across as u32 + finder.locate(x).0 / SIDE as u32;
            }
        }
        let mut next = vec![0u32; across.pow(finders.len() as u32) + 1];
        for &tile in &places {
            next[tile as usize + 1] += 1;
        }
        for tile in 1..next.len() {
            next[tile] += next[tile - 1];
        }
        for place in &mut places {
            let tile = *place as usize;
            *place = next[tile];
            next[tile] += 1;
        }
        let mut points = Particles::zeros(x.count(), x.dimension());
        for c in 0..x.dimension() {
            let column = points.column_mut(c);
            for (&place, &x) in places.iter().zip(x.column(c)) {
                column[place as usize] = x;
            }
        }
        Self { points, places }
    }

    /// Writes `values`, which follow the tiles, in the original order.
    pub fn restore(&self, values: &Particles, out: &mut [&mut [f64]]) {
        for (c, out) in out.iter_mut().enumerate() {
            let values = values.column(c);
            out.iter_mut().zip(&self.places).for_each(|(out, &place)| *out = values[place as usize]);
        }
    }
}
