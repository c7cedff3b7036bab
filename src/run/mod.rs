//! Plans → units of work on all threads → the record of their results.

mod assemble;
mod auto;
mod execution;
mod findings;
mod host;
mod job;
mod ledger;
mod probe;
mod progress;
mod runner;
mod share;
mod stopwatch;
mod study;
mod units;

pub use findings::examine;
pub use host::granted_cores;
pub use progress::{Progress, Silent};
pub use runner::Runner;
pub use share::Share;
