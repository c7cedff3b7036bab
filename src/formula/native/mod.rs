//! A kernel compiled to AVX2 or AVX-512 machine code, together with the loop that sums it over a row of pairs.
//!
//! This is the only module with `unsafe`. Both targets do the same arithmetic in each lane, so they give the same bits. Where
//! there is no such code, for another processor or for a formula with a transcendental function, the interpreter does the work.

#![cfg_attr(not(target_arch = "x86_64"), allow(unused, reason = "no code is made or entered there"))]

mod allocate;
mod builder;
mod encode;
mod row;

use std::sync::Arc;

use encode::Target;
use memmap2::{Mmap, MmapMut};

use super::{graph::Formulas, symmetry::Parity};

/// The lanes of a vector.
pub const WIDTH: usize = 8;
/// The running sums of a row stay in registers, one for each coordinate.
const MOST_DIMENSIONS: usize = 4;

/// One coordinate of eight points. A *point* below is d of these in a row.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct Lanes(pub [f64; WIDTH]);

/// The compiled loop of one kernel.
pub struct Code {
    instructions: Mmap,
    target: Target,
    dimension: usize,
    /// The constants, then room for the values that do not fit in registers.
    table: Vec<Lanes>,
    reach: f64,
    is_plain: bool,
}

impl Code {
    /// `None` unless the formulas, the processor and the system all allow it. They are plain if they take a difference alone.
    pub(super) fn new(formulas: &Arc<Formulas>, is_plain: bool, parity: Option<&[Parity]>) -> Option<Self> {
        let dimension = formulas.outputs.len();
        let target = match crate::simd::name() {
            _ if dimension > MOST_DIMENSIONS || !cfg!(target_arch = "x86_64") => return None,
            "avx2" => Target::Avx2,
            "avx512" => Target::Avx512,
            _ => return None,
        };
        let kernel = row::Kernel::new(formulas, parity.filter(|_| is_plain))?;
        let (bytes, table) = allocate::assemble(&kernel, target);
        let mut memory = MmapMut::map_anon(bytes.len()).ok()?;
        memory.copy_from_slice(&bytes);
        let table = table.into_iter().map(|value| Lanes([value; WIDTH])).collect();
        Some(Self {
            instructions: memory.make_exec().ok()?,
            target,
            dimension,
            table,
            reach: kernel.reach,
            is_plain,
        })
    }
}

/// Compiled code with a table of its own.
#[derive(Clone)]
pub struct RowSum {
    code: Arc<Code>,
    table: Vec<Lanes>,
}

impl RowSum {
    pub(super) fn new(code: &Arc<Code>) -> Self {
        Self { code: Arc::clone(code), table: code.table.clone() }
    }

    /// The coordinates of a point.
    pub fn dimension(&self) -> usize {
        self.code.dimension
    }

    /// Whether it reads the differences of the points alone.
    pub fn is_plain(&self) -> bool {
        self.code.is_plain
    }

    /// The code is valid for inputs up to this size.
    pub fn reach(&self) -> f64 {
        self.code.reach
    }

    /// Lane by lane, for each point y of `sources`: adds K(`target`, y) to `target_sum`, and K(y, `target`) to that
    /// point's place in `source_sums`.
    #[inline]
    pub fn add(
        &mut self,
        target: &[Lanes],
        target_sum: &mut [Lanes],
        sources: &[Lanes],
        source_sums: &mut [Lanes],
    ) {
        let dimension = self.code.dimension;
        assert!(
            target.len() == dimension && target_sum.len() == dimension && source_sums.len() >= sources.len()
        );
        self.add_from(0, target, target_sum, sources, source_sums);
        if self.code.target == Target::Avx2 {
            self.add_from(WIDTH / 2, target, target_sum, sources, source_sums);
        }
    }

    /// Runs the code on the lanes from `lane` on.
    #[inline(always)]
    fn add_from(
        &mut self,
        lane: usize,
        target: &[Lanes],
        target_sum: &mut [Lanes],
        sources: &[Lanes],
        source_sums: &mut [Lanes],
    ) {
        #[cfg(target_arch = "x86_64")]
        #[expect(unsafe_code, reason = "compiled code can only be entered through a raw pointer")]
        // SAFETY: The memory is executable, lives as long as `self.code`, and holds a function of this type from
        // `allocate::assemble`, made only for instructions that were detected. That function touches d vectors of the
        // first two arguments, at most `sources.len()` of the next two, and the slots of the table it was assembled with. `add`
        // asserts the lengths, and passes a `lane` above 0 only for code that takes half of each vector. The slices
        // that it writes are borrowed mutably.
        unsafe {
            type Row = extern "sysv64" fn(*const f64, *mut f64, *const f64, *mut f64, usize, *mut Lanes);
            let row = std::mem::transmute::<*const u8, Row>(self.code.instructions.as_ptr());
            row(
                target.as_ptr().cast::<f64>().wrapping_add(lane),
                target_sum.as_mut_ptr().cast::<f64>().wrapping_add(lane),
                sources.as_ptr().cast::<f64>().wrapping_add(lane),
                source_sums.as_mut_ptr().cast::<f64>().wrapping_add(lane),
                sources.len(),
                self.table.as_mut_ptr(),
            );
        }
    }
}
