//! Dynamics as scheme × interaction × batch rule, and their couplings.

mod coupled;
mod displacement;
mod method;
mod named;
mod reflection;
pub mod scheme;
mod step;
mod system;
mod track;

pub use coupled::{BlowUp, Coupled, greatest_common_divisor};
pub use method::Method;
pub use named::Dynamics;
pub use step::{Noise, Scheme};
pub use system::System;
pub use track::{Batches, Interaction, State, TrackSpec};
