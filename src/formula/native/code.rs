//! Formulas → whole functions as bytes. Nothing here asks what the processor can run.

use std::sync::Arc;

use super::{
    allocate::assemble,
    assembler::{Assembler, Operand, VECTOR_BYTES, base},
    builder::Body,
    encode::Target,
    map::MapLoops,
    row::{MOST_SUMS_IN_REGISTERS, RowLoops},
};
use crate::formula::{graph::Formulas, symmetry::Parity};

/// Beyond this, the loop of a row outgrows the cache for code.
const MOST_DIMENSIONS: usize = 64;

/// The functions that sum over a row of pairs.
pub struct RowCode {
    pub bytes: Vec<u8>,
    /// The constants, then room for the values that do not fit in registers.
    pub table: Vec<f64>,
    /// Where the function for two targets begins, if there is one. That for one target comes first.
    pub for_two: Option<usize>,
    /// The code is valid for inputs up to this size.
    pub reach: f64,
}

impl RowCode {
    /// `None` if the formulas have too many outputs, or a function that is not compiled.
    pub fn new(formulas: &Arc<Formulas>, parity: Option<&[Parity]>, target: Target) -> Option<Self> {
        let dimension = formulas.outputs.len();
        if dimension > MOST_DIMENSIONS {
            return None;
        }
        let loops = RowLoops::new(formulas, parity, target)?;
        let mut table = loops.constants;
        let mut bytes = row_function(&loops.for_one, 1, dimension, target, &mut table);
        let mut for_two = None;
        if let Some(bodies) = &loops.for_two {
            for_two = Some(bytes.len());
            bytes.extend(row_function(bodies, 2, dimension, target, &mut table));
        }
        Some(Self { bytes, table, for_two, reach: loops.reach })
    }
}

/// One loop for each of `bodies`, for so many `particles` at a time. Values that are spilled get places in `table`.
fn row_function(
    bodies: &[Body],
    particles: usize,
    dimension: usize,
    target: Target,
    table: &mut Vec<f64>,
) -> Vec<u8> {
    // The last registers hold the running sums, if those are few.
    let sums = if dimension > MOST_SUMS_IN_REGISTERS { 0 } else { particles * dimension };
    let free = target.registers() - sums;
    let mut code = Assembler::new(target);
    for sum in 0..sums {
        code.load((free + sum) as u8, Operand::Memory(base::TARGET_SUM, sum));
    }
    for body in bodies {
        let pass = assemble(body, target, free, table);
        code.repeat(body.points * dimension, &[base::SOURCES, base::SOURCE_SUMS], VECTOR_BYTES, pass);
    }
    for sum in 0..sums {
        code.store(Operand::Memory(base::TARGET_SUM, sum), (free + sum) as u8);
    }
    code.finish()
}

/// The functions that evaluate formulas at every point of some columns.
pub struct MapCode {
    pub bytes: Vec<u8>,
    pub table: Vec<f64>,
    /// Where the function that adds begins. The one that writes comes first.
    pub adding: usize,
    /// The inputs that they read, in the order in which they take their columns.
    pub inputs: Vec<usize>,
    /// See [`MapLoops::is_guarded`].
    pub is_guarded: bool,
}

impl MapCode {
    /// `None` if the formulas are too long, or have a function that is not compiled.
    pub fn new(formulas: &Formulas, target: Target) -> Option<Self> {
        let loops = MapLoops::new(formulas)?;
        let mut table = loops.constants;
        let mut bytes = map_function(&loops.writing, target, &mut table);
        let adding = bytes.len();
        bytes.extend(map_function(&loops.adding, target, &mut table));
        Some(Self { bytes, table, adding, inputs: loops.inputs, is_guarded: loops.is_guarded })
    }
}

fn map_function(bodies: &[Body], target: Target, table: &mut Vec<f64>) -> Vec<u8> {
    let mut code = Assembler::new(target);
    for body in bodies {
        let pass = assemble(body, target, target.registers(), table);
        code.repeat(body.points * target.lanes(), &[base::OFFSET], size_of::<f64>(), pass);
    }
    code.finish()
}
