//! Coupled ensembles, and their simulation in the service of a quantity.

mod cost;
mod ensemble;
pub mod grid;
mod qualify;
mod resolutions;
mod simulation;
mod tracks;

pub use ensemble::{Ensemble, Member, Numerics, common_steps};
pub use simulation::{Shared, Simulation};
