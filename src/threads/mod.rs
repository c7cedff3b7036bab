//! Work and values that threads share.

mod memo;
pub mod parallel;

pub use memo::Memo;
