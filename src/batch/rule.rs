//! The interface between a way of forming batches and the tracks that use them.

use std::ops::Range;

use super::Partition;
use crate::noise::Key;

/// An entry of the list of batch rules.
pub struct BatchRule {
    /// Its name in files.
    pub name: &'static str,
    /// A line for the schema.
    pub about: &'static str,
    /// Whether its batches move one after another, so that particles take unequal numbers of steps.
    pub takes_turns: bool,
    /// The batches of `size` out of `n` particles, in each of some replicas.
    pub start: fn(key: Key, replicas: Range<u64>, n: usize, size: usize) -> Box<dyn Batching>,
}

impl PartialEq for BatchRule {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl std::fmt::Debug for BatchRule {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name)
    }
}

/// The batches of some replicas over time.
pub trait Batching {
    /// Draws the batches of the next τ.
    fn redraw(&mut self);

    /// Those last drawn.
    fn batches(&self) -> Drawn<'_>;
}

/// The batches of one τ.
pub enum Drawn<'a> {
    /// Every particle is in one, and all move at once.
    Together(&'a Partition),
    /// One wave moves after another.
    InTurn(&'a [Wave]),
}

/// Batches that have no particle in common, and so can move at once.
#[derive(Default)]
pub struct Wave {
    /// Their particles, in the tile order of [`Partition::in_order`].
    pub members: Vec<u32>,
    /// The number of each of these moves. One τ has N moves in each replica, which are numbered like its particles.
    pub moves: Vec<u32>,
}
