//! Dynamics as scheme × interaction × batch rule, and their couplings.

mod coupled;
mod displacement;
mod method;
mod named;
mod paths;
mod reach;
mod reflection;
pub mod scheme;
mod state;
mod step;
mod system;
mod terms;
mod track;
mod turns;
mod written;

pub use coupled::{Coupled, Stop};
pub use method::Method;
pub use named::Dynamics;
pub use paths::greatest_common_divisor;
pub use scheme::Scheme;
pub use state::State;
pub use step::{Failure, Noise};
pub use system::System;
pub use track::{Batches, LawFrom, TrackSpec, TrackStart};
pub use written::{Lines, WholeStep};
