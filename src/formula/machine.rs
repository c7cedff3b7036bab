//! Runs a program on a block of points at a time, which spreads the cost of decoding over them all.

use std::sync::Arc;

use fearless_simd::{f64x8, prelude::*};

use super::{
    expr::{Binary, Unary},
    program::{Instruction, Operation, Program},
};
use crate::simd::{LANES, math, vectorised};

/// Points in one block. A program's registers stay in the first-level cache.
pub const BLOCK: usize = 128;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Block(pub [f64; BLOCK]);

/// A program with registers of its own.
#[derive(Clone)]
pub struct Machine {
    program: Arc<Program>,
    registers: Vec<Block>,
}

impl Machine {
    /// Registers for `program`, with its constants loaded.
    pub fn new(program: &Arc<Program>) -> Self {
        let mut registers = vec![Block([0.0; BLOCK]); program.registers];
        program.constants.iter().for_each(|&(register, value)| registers[register].0.fill(value));
        Self { program: Arc::clone(program), registers }
    }

    /// Coordinate `c` of the points to evaluate.
    #[inline(always)]
    pub fn input(&mut self, c: usize) -> &mut [f64; BLOCK] {
        &mut self.registers[c].0
    }

    /// Output `c` of the last run.
    #[inline(always)]
    pub fn output(&self, c: usize) -> &[f64; BLOCK] {
        &self.registers[self.program.outputs[c]].0
    }

    /// Evaluates the first `count` points.
    #[inline(never)]
    pub fn run(&mut self, count: usize) {
        let (program, registers) = (&*self.program, &mut self.registers[..]);
        match &program.code {
            Some(code) => code(registers, count),
            None => vectorised!(simd => {
                for instruction in &program.instructions {
                    execute(simd, instruction, registers, count.div_ceil(LANES).min(BLOCK / LANES));
                }
            }),
        }
    }

    /// Evaluates `count` points whose coordinate `c` is `column(c)`, which is read from its start.
    #[inline(always)]
    pub fn run_on<'a>(&mut self, count: usize, column: impl Fn(usize) -> &'a [f64]) {
        for c in 0..self.program.inputs {
            self.input(c)[..count].copy_from_slice(&column(c)[..count]);
        }
        self.run(count);
    }

    /// Evaluates one point.
    pub fn at(&mut self, point: impl Fn(usize) -> f64) -> impl Iterator<Item = f64> {
        for c in 0..self.program.inputs {
            self.input(c)[..LANES].fill(point(c));
        }
        self.run(1);
        (0..self.program.outputs.len()).map(|c| self.output(c)[0])
    }

    /// The values of a function of one variable.
    pub fn tabulate(&mut self, points: &[f64]) -> Vec<f64> {
        let mut values = Vec::with_capacity(points.len());
        for block in points.chunks(BLOCK) {
            self.run_on(block.len(), |_| block);
            values.extend_from_slice(&self.output(0)[..block.len()]);
        }
        values
    }
}

#[inline(always)]
fn execute<S: Simd>(simd: S, instruction: &Instruction, registers: &mut [Block], vectors: usize) {
    let Instruction { operation, operands: [first, second, third], result } = *instruction;
    assert!(first.max(second).max(third).max(result) < registers.len());
    // A macro and not a closure, which would be compiled without the instruction set if not inlined.
    macro_rules! each {
        ($($name:ident = $register:ident),+ => $value:expr) => {
            for k in 0..vectors {
                $(let $name = f64x8::load_array_ref(simd, &registers[$register].0.as_chunks().0[k]);)+
                registers[result].0.as_chunks_mut().0[k] = $value.to_array();
            }
        };
    }
    let (zero, one) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 1.0));
    match operation {
        Operation::MulAdd => each!(a = first, b = second, c = third => a.mul_add(b, c)),
        Operation::MulSub => each!(a = first, b = second, c = third => a.mul_sub(b, c)),
        Operation::SubMul => each!(a = first, b = second, c = third => (-a).mul_add(b, c)),
        Operation::Binary(op) => match op {
            Binary::Add => each!(a = first, b = second => a + b),
            Binary::Sub => each!(a = first, b = second => a - b),
            Binary::Mul => each!(a = first, b = second => a * b),
            Binary::Div => each!(a = first, b = second => a / b),
            Binary::Pow => each!(a = first, b = second => math::pow(simd, a, b)),
            Binary::Min => each!(a = first, b = second => (a.simd_lt(b) | a.is_nan()).select(a, b)),
            Binary::Max => each!(a = first, b = second => (a.simd_gt(b) | a.is_nan()).select(a, b)),
        },
        Operation::Unary(op) => match op {
            Unary::Neg => each!(a = first => -a),
            Unary::Exp => each!(a = first => math::exp(simd, a)),
            Unary::Log => each!(a = first => math::log(simd, a)),
            Unary::Sqrt => each!(a = first => a.sqrt()),
            Unary::Abs => each!(a = first => a.abs()),
            Unary::Sign => each!(a = first => a.abs().simd_gt(zero).select(one.copysign(a), a)),
            Unary::Sin => each!(a = first => math::sin(simd, a)),
            Unary::Cos => each!(a = first => math::cos(simd, a)),
            Unary::Tanh => each!(a = first => math::tanh(simd, a)),
            Unary::Step => each!(a = first => a.simd_ge(zero).select(one, a.is_nan().select(a, zero))),
            Unary::Floor => each!(a = first => a.floor()),
            Unary::Ceil => each!(a = first => a.ceil()),
        },
    }
}
