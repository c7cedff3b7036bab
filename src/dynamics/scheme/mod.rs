//! The schemes, one to a file.

mod euler;
mod leimkuhler_matthews;
mod milstein;
mod split;
mod sra;
mod sri;
mod tableaux;
mod tamed;

use super::Scheme;
use crate::model::StageTimes;

/// Every scheme that a file can name.
pub const ALL: &[&Scheme] =
    &[&euler::SCHEME, &tamed::SCHEME, &milstein::SCHEME, &leimkuhler_matthews::SCHEME, &split::SCHEME];

/// The paper's.
pub const DEFAULT: &Scheme = &euler::SCHEME;
/// The one that no pole of K can throw.
pub const SPLIT: &Scheme = &split::SCHEME;
/// The one that stands in for continuous time.
pub const FOR_CONTINUOUS_TIME: &Scheme = &sra::SCHEME;
/// When a step of that reads t.
pub const STAGES_OF_REFERENCE: StageTimes = sra::STAGES;
