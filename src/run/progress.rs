//! How a run tells of its progress.

/// Hears how a run goes, in estimated seconds of one core.
pub trait Progress: Sync {
    /// Some work is done.
    fn advance(&self, _seconds: f64) {}
    /// Work has been added to the modelled seconds of the plan, or taken off it.
    fn extend(&self, _seconds: f64) {}
    /// Something that the user may want to know.
    fn note(&self, _message: &str) {}
}

/// Reports nothing.
pub struct Silent;

impl Progress for Silent {}
