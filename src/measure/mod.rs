//! What is measured on coupled ensembles, one quantity to a file.
//!
//! A quantity says which other dynamics run beside the method, what each replica records, and how the
//! means of those records become readings. [`Simulation`] does the rest.

pub mod contraction;
mod cost;
mod decay;
pub mod empirical_w1;
mod ensemble;
pub mod envelope;
pub mod expectation;
mod gap;
pub mod increment;
mod marginal;
mod missed;
pub mod order_parameter;
pub mod pathwise_error;
mod qualify;
mod quantity;
mod reading;
pub mod relaxation;
pub mod replica_w1;
mod resolutions;
mod schedule;
mod series;
mod simulation;
pub mod stationary_w1;
pub mod strong_error;
mod tails;
mod tracks;
pub mod w2;
pub mod weak_error;

pub use ensemble::{Ensemble, Member, Numerics, common_steps};
pub use quantity::{Description, Quantity};
pub use reading::{Bound, Curve, Measured, Reading};
pub use schedule::evenly;
pub use simulation::{Shared, Simulation};
