//! The two ways to sum a kernel over a row of pairs that lie in the lanes of vectors.

use super::radial_row::{self, RadialRow};
use crate::{
    formula::{Lanes, RowSum},
    model::Field,
};

/// From this dimension on, the differences of a pair crowd the registers of compiled code, and three passes are quicker.
const LEAST_IN_PASSES: usize = 7;

#[derive(Clone)]
pub enum PairRow {
    Compiled(RowSum),
    Radial(Box<RadialRow>),
}

impl PairRow {
    /// The quicker way for `kernel`, if it has any. Without `may_compile`, it is as on a processor that has no machine code.
    pub fn of(kernel: &Field, may_compile: bool) -> Option<Self> {
        let dimension = kernel.dimension();
        let compiled = || may_compile.then(|| kernel.row_sum().map(Self::Compiled))?;
        // On a line the interpreter's single pass is quicker.
        let radial = || {
            let factor = kernel.program().radial_factor().filter(|own| dimension > 1 && !own.is_touchy)?;
            Some(Self::Radial(RadialRow::new(&factor.program, dimension, may_compile).into()))
        };
        if dimension >= LEAST_IN_PASSES { radial().or_else(compiled) } else { compiled().or_else(radial) }
    }

    /// The coordinates of a point.
    pub fn dimension(&self) -> usize {
        match self {
            Self::Compiled(row) => row.dimension(),
            Self::Radial(row) => row.dimension,
        }
    }

    /// The vectors of a large batch are best taken in multiples of this, which leave no targets over.
    pub fn least_block(&self) -> usize {
        if matches!(self, Self::Radial(_)) { radial_row::TARGETS } else { 1 }
    }

    /// It is valid for inputs up to this size.
    pub fn reach(&self) -> f64 {
        if let Self::Compiled(row) = self { row.reach() } else { f64::INFINITY }
    }

    /// Whether it reads the differences of the points alone.
    pub fn is_plain(&self) -> bool {
        !matches!(self, Self::Compiled(row) if !row.is_plain())
    }

    /// See [`RowSum::add`].
    #[inline]
    pub fn add(
        &mut self,
        target: &[Lanes],
        target_sum: &mut [Lanes],
        sources: &[Lanes],
        source_sums: &mut [Lanes],
    ) {
        match self {
            Self::Compiled(row) => row.add(target, target_sum, sources, source_sums),
            Self::Radial(row) => row.add(target, target_sum, sources, source_sums),
        }
    }

    /// The same for each of `targets`.
    pub fn add_each(
        &mut self,
        targets: &[Lanes],
        target_sums: &mut [Lanes],
        sources: &[Lanes],
        source_sums: &mut [Lanes],
    ) {
        match self {
            Self::Compiled(row) => row.add_each(targets, target_sums, sources, source_sums),
            Self::Radial(row) => row.add_each(targets, target_sums, sources, source_sums),
        }
    }
}
