//! Formulas compiled to AVX2 or AVX-512 machine code, with a loop over a row of pairs or over many points.
//!
//! This is the only module with `unsafe`. Both targets do the same arithmetic in each lane, so they give the same bits. Where
//! there is no such code, for another processor or for a function that is not compiled, the interpreter does the work.

#![cfg_attr(not(target_arch = "x86_64"), allow(unused, reason = "no code is made or entered there"))]

mod allocate;
mod assembler;
mod builder;
mod code;
mod elementary;
mod encode;
mod map;
mod row;
#[cfg(test)]
mod tests;

use std::{
    alloc::{Layout, handle_alloc_error},
    ops::Range,
    sync::{Arc, LazyLock},
};

use code::{MapCode, RowCode};
use encode::Target;
use memmap2::{Mmap, MmapMut};
use smallvec::SmallVec;

use super::{graph::Formulas, symmetry::Parity};

/// The lanes of a vector.
pub const WIDTH: usize = 8;

/// One coordinate of eight points. A *point* of a row is d of these, one after another.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub struct Lanes(pub [f64; WIDTH]);

/// The target that this processor runs, if any.
fn target_of_processor() -> Option<Target> {
    match crate::simd::name() {
        _ if !cfg!(target_arch = "x86_64") => None,
        "avx2" => Some(Target::Avx2),
        "avx512" => Some(Target::Avx512),
        _ => None,
    }
}

/// Whether the system denies this process the executable memory that it could use. The interpreter then stands in, and its last
/// digits differ.
pub fn is_machine_code_denied() -> bool {
    static IS_DENIED: LazyLock<bool> =
        LazyLock::new(|| target_of_processor().is_some() && try_executable(&[0]).is_none());
    *IS_DENIED
}

fn target() -> Option<Target> {
    target_of_processor().filter(|_| !is_machine_code_denied())
}

fn try_executable(bytes: &[u8]) -> Option<Mmap> {
    let mut memory = MmapMut::map_anon(bytes.len()).ok()?;
    memory.copy_from_slice(bytes);
    memory.make_exec().ok()
}

/// Such memory was granted before, so only a lack of it can fail. To interpret now would mix two arithmetics in one result.
fn executable(bytes: &[u8]) -> Arc<Mmap> {
    Arc::new(try_executable(bytes).unwrap_or_else(|| handle_alloc_error(Layout::for_value(bytes))))
}

fn in_all_lanes(values: Vec<f64>) -> Vec<Lanes> {
    values.into_iter().map(|value| Lanes([value; WIDTH])).collect()
}

/// The compiled loop over a row of pairs. A copy shares the code, and has a table of its own.
#[derive(Clone)]
pub struct RowSum {
    code: Arc<Mmap>,
    /// The constants, then room for the values that do not fit in registers.
    table: Vec<Lanes>,
    /// Where the function for two targets begins, if there is one. That for one target comes first.
    for_two: Option<usize>,
    target: Target,
    dimension: usize,
    reach: f64,
    is_plain: bool,
}

impl RowSum {
    /// `None` unless the formulas, the processor and the system all allow it. They are plain if they take a difference alone.
    pub(super) fn new(formulas: &Arc<Formulas>, is_plain: bool, parity: Option<&[Parity]>) -> Option<Self> {
        let target = target()?;
        let RowCode { bytes, table, for_two, reach } =
            RowCode::new(formulas, parity.filter(|_| is_plain), target)?;
        let code = executable(&bytes);
        let dimension = formulas.outputs.len();
        Some(Self { code, table: in_all_lanes(table), for_two, target, dimension, reach, is_plain })
    }

    /// The coordinates of a point.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// Whether it reads the differences of the points alone.
    pub fn is_plain(&self) -> bool {
        self.is_plain
    }

    /// The code is valid for inputs up to this size.
    pub fn reach(&self) -> f64 {
        self.reach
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
        assert!(target.len() == self.dimension);
        self.run(0, target, target_sum, sources, source_sums);
    }

    /// The same for each of `targets`.
    pub fn add_each(
        &mut self,
        targets: &[Lanes],
        target_sums: &mut [Lanes],
        sources: &[Lanes],
        source_sums: &mut [Lanes],
    ) {
        let at_once = self.dimension * if self.for_two.is_some() { 2 } else { 1 };
        for (targets, sums) in targets.chunks(at_once).zip(target_sums.chunks_mut(at_once)) {
            match self.for_two {
                Some(entry) if targets.len() == at_once => {
                    self.run(entry, targets, sums, sources, source_sums)
                }
                _ => self.add(targets, sums, sources, source_sums),
            }
        }
    }

    /// Runs the function at `entry`, on as many `targets` as it was made for.
    #[inline(always)]
    fn run(
        &mut self,
        entry: usize,
        targets: &[Lanes],
        target_sums: &mut [Lanes],
        sources: &[Lanes],
        source_sums: &mut [Lanes],
    ) {
        assert!(target_sums.len() == targets.len() && source_sums.len() >= sources.len());
        // Code for AVX2 takes half of each vector, so it runs twice.
        let lanes: &[usize] = if self.target == Target::Avx2 { &[0, WIDTH / 2] } else { &[0] };
        for &lane in lanes {
            #[cfg(target_arch = "x86_64")]
            #[expect(unsafe_code, reason = "compiled code can only be entered through a raw pointer")]
            // SAFETY: The memory is executable, lives as long as `self.code`, and at `entry` holds a function of this type from
            // `RowCode`, made only for instructions that were detected. That function touches d vectors of the first two
            // arguments for each of its targets, at most `sources.len()` of the next two, and the slots of the table it was
            // assembled with. Both callers check the length of `targets`, and the others are asserted above. `lane` is above 0 only
            // for code that takes half of each vector. The slices that it writes are borrowed mutably.
            unsafe {
                type RowFunction =
                    extern "sysv64" fn(*const f64, *mut f64, *const f64, *mut f64, *mut Lanes, usize);
                let row =
                    std::mem::transmute::<*const u8, RowFunction>(self.code.as_ptr().wrapping_add(entry));
                row(
                    targets.as_ptr().cast::<f64>().wrapping_add(lane),
                    target_sums.as_mut_ptr().cast::<f64>().wrapping_add(lane),
                    sources.as_ptr().cast::<f64>().wrapping_add(lane),
                    source_sums.as_mut_ptr().cast::<f64>().wrapping_add(lane),
                    self.table.as_mut_ptr(),
                    sources.len(),
                );
            }
        }
    }
}

/// The compiled loops over the points of some columns. A copy shares the code, and has a table of its own.
#[derive(Clone)]
pub struct Map {
    code: Arc<Mmap>,
    table: Vec<Lanes>,
    /// Where the function that adds begins. The one that writes comes first.
    adding: usize,
    /// The inputs that it reads.
    inputs: Arc<[usize]>,
    /// Room for those of its input columns, and then of its output columns.
    addresses: Vec<usize>,
    is_guarded: bool,
}

impl Map {
    /// `None` unless the formulas, the processor and the system all allow it.
    pub(super) fn new(formulas: &Formulas) -> Option<Self> {
        let MapCode { bytes, table, adding, inputs, is_guarded } = MapCode::new(formulas, target()?)?;
        let code = executable(&bytes);
        let addresses = vec![0; inputs.len() + formulas.outputs.len()];
        Some(Self { code, table: in_all_lanes(table), adding, inputs: inputs.into(), addresses, is_guarded })
    }

    /// Whether it may give NaN where the formulas have a value, as for the sine of a huge angle.
    pub fn is_guarded(&self) -> bool {
        self.is_guarded
    }

    /// Writes the values at the first `count` points of the columns `input(k)`. With a `weight`, they are added to that
    /// multiple of `out`.
    pub fn run<'a>(
        &mut self,
        count: usize,
        input: &dyn Fn(usize) -> &'a [f64],
        weight: Option<f64>,
        out: &mut [&mut [f64]],
    ) {
        let whole = count - count % WIDTH;
        self.on_vectors(0..whole, &|_, k| input(k), weight, out);
        if whole < count {
            self.on_last_few(whole..count, input, weight, out);
        }
    }

    /// These go through one more vector.
    #[inline(never)]
    fn on_last_few<'a>(
        &mut self,
        points: Range<usize>,
        input: &dyn Fn(usize) -> &'a [f64],
        weight: Option<f64>,
        out: &mut [&mut [f64]],
    ) {
        if weight.is_none() && points.start > 0 {
            // Some earlier points are written a second time.
            return self.on_vectors(points.end - WIDTH..points.end, &|_, k| input(k), None, out);
        }
        // The spare lanes repeat the last point.
        let last =
            |column: &[f64]| std::array::from_fn(|lane| column[(points.start + lane).min(points.end - 1)]);
        let inputs: SmallVec<[[f64; WIDTH]; 4]> = self.inputs.iter().map(|&k| last(input(k))).collect();
        let mut outputs: SmallVec<[[f64; WIDTH]; 4]> = out.iter().map(|column| last(column)).collect();
        let mut columns: SmallVec<[_; 4]> = outputs.iter_mut().map(|lanes| &mut lanes[..]).collect();
        self.on_vectors(0..WIDTH, &|place, _| &inputs[place], weight, &mut columns);
        for (column, lanes) in out.iter_mut().zip(columns) {
            column[points.clone()].copy_from_slice(&lanes[..points.len()]);
        }
    }

    /// The same for whole vectors. `input` takes the place of a column among those that are read, and its index among all.
    #[inline(always)]
    fn on_vectors<'a>(
        &mut self,
        points: Range<usize>,
        input: &impl Fn(usize, usize) -> &'a [f64],
        weight: Option<f64>,
        out: &mut [&mut [f64]],
    ) {
        let (inputs, outputs) = self.addresses.split_at_mut(self.inputs.len());
        for (place, (address, &k)) in inputs.iter_mut().zip(&*self.inputs).enumerate() {
            *address = input(place, k)[points.clone()].as_ptr().expose_provenance();
        }
        let out = &mut out[..outputs.len()];
        for (address, column) in outputs.iter_mut().zip(out) {
            *address = column[points.clone()].as_mut_ptr().expose_provenance();
        }
        let start = if weight.is_some() { self.adding } else { 0 };
        let entry = &self.code[start..];
        let weight = Lanes([weight.unwrap_or(0.0); WIDTH]);
        #[cfg(target_arch = "x86_64")]
        #[expect(unsafe_code, reason = "compiled code can only be entered through a raw pointer")]
        // SAFETY: `entry` is executable, and begins with a function of this type from `MapCode`, made only for
        // instructions that were detected. That function touches the weight, the slots of the table it was assembled with, and at
        // most `points.len()` numbers of each column in `self.addresses`, which has as many as it was made for. All of them were just
        // set, from slices cut to that length, and the ones that it writes are borrowed mutably.
        unsafe {
            type MapFunction =
                extern "sysv64" fn(&Lanes, *const usize, usize, *const usize, *mut Lanes, usize);
            let run = std::mem::transmute::<*const u8, MapFunction>(entry.as_ptr());
            run(&weight, inputs.as_ptr(), 0, outputs.as_ptr(), self.table.as_mut_ptr(), points.len());
        }
    }
}
