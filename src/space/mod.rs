//! Where particles are: points of ℝᵈ, some of whose coordinates may be periodic.

mod particles;
mod torus;

pub use particles::{CHUNK, LARGEST_SERIAL, Particles, View, pieces};
pub use torus::{Periods, nearest, wrapped};
