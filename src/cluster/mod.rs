//! One run on many machines: its shares, and their submission to Slurm.

mod manifest;
pub mod slurm;
mod submission;

pub use manifest::Manifest;
pub use submission::Submission;
