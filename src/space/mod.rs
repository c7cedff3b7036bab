//! Where particles are: points of ℝᵈ, some of whose coordinates may be periodic.

mod particles;
mod root;
mod torus;

pub use particles::{CHUNK, Columns, LARGEST_SERIAL, Particles, View, pieces};
pub use root::{root_in_the_plane, symmetric_root};
pub use torus::{Periods, nearest, wrapped};
