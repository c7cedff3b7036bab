//! Plans → units of work on all threads → the record of their results.

mod assemble;
mod host;
mod job;
mod progress;
mod runner;
mod share;
mod stopwatch;

pub use assemble::examine;
pub use host::granted_cores;
pub use progress::{Progress, Silent};
pub use runner::Runner;
pub use share::Share;
