//! Runs a program on a block of points at a time, which spreads the cost of decoding over them all.
//!
//! The accumulator lives in vector registers, and the caller's code for inputs and outputs is inlined, so
//! a short formula runs almost as if it had been compiled into the caller's loop.

use std::sync::Arc;

use fearless_simd::{f64x8, prelude::*};
use smallvec::SmallVec;

use super::{
    instruction::{Block, Call, Instruction, Operation},
    native::Map,
    operators::{Binary, Unary},
    program::{Callback, Program},
    special::Special,
};
use crate::{
    simd::{
        LANES,
        block::{BLOCK, Group, group, load, load_some, store, store_some},
        combine, math, special, update, vectorised,
    },
    space::{CHUNK, Particles, View},
};

const ZEROS: Block = Block([0.0; BLOCK]);

/// The column of each input. What the points lack is not read.
fn columns_of<'a>(points: View<'a>) -> impl Fn(usize) -> &'a [f64] {
    move |c| points.column(c.min(points.dimension() - 1))
}

/// A program with registers of its own.
#[derive(Clone)]
pub struct Machine {
    program: Arc<Program>,
    /// The last one takes the results of calls.
    registers: Vec<Block>,
    /// The inputs and then the outputs of [`Self::on_block`].
    ports: Vec<Block>,
    /// Machine code that takes its place for many points, from their first use on.
    map: Option<Map>,
    /// Room for what guarded code gives, before it is added.
    values: Option<Particles>,
}

impl Machine {
    /// Registers for `program`, with its constants loaded.
    pub fn new(program: &Arc<Program>) -> Self {
        let mut registers = vec![ZEROS; program.listing.registers + 1];
        for &(register, value) in &program.listing.constants {
            registers[register].0.fill(value);
        }
        Self { program: Arc::clone(program), registers, ports: Vec::new(), map: None, values: None }
    }

    /// Evaluates a block, of which the first `count` points matter. `input(c)` gives their coordinate `c`,
    /// and `output(c, values)` takes their output `c`. Both must be `#[inline(always)]`.
    #[inline(always)]
    pub fn run<S: Simd>(
        &mut self,
        simd: S,
        count: usize,
        input: impl Fn(usize) -> Group<S>,
        mut output: impl FnMut(usize, Group<S>),
    ) {
        if (self.program.inputs, self.program.outputs) == (1, 1) {
            return output(0, self.run_flat(simd, count, input(0)));
        }
        let (program, registers) = (&*self.program, &mut self.registers[..]);
        let mut held = group!(_ => f64x8::splat(simd, 0.0));
        for instruction in &program.listing.instructions {
            match instruction.operation {
                Operation::Input(c) => held = keep(input(c.into()), instruction, registers),
                Operation::Output(c) => output(c.into(), held),
                _ => {
                    let result = execute(simd, program, instruction, held, registers, count);
                    held = keep(result, instruction, registers);
                }
            }
        }
    }

    /// [`Self::run`] for a function of one variable, whose input and output need no decoding.
    #[inline(always)]
    fn run_flat<S: Simd>(&mut self, simd: S, count: usize, input: Group<S>) -> Group<S> {
        let (program, registers) = (&*self.program, &mut self.registers[..]);
        let [first, body @ .., _] = &program.listing.instructions[..] else { return input };
        let mut held = keep(input, first, registers);
        for instruction in body {
            held = keep(execute(simd, program, instruction, held, registers, count), instruction, registers);
        }
        held
    }

    /// Writes each output at all of `points`.
    pub fn evaluate(&mut self, points: View, out: &mut [&mut [f64]]) {
        self.over(points, None, out);
    }

    /// The same, on several threads if they are very many.
    pub fn evaluate_all(&mut self, points: &Particles, out: &mut Particles) {
        out.for_pieces(CHUNK, self, |machine, first, out| {
            machine.evaluate(points.view(first..first + out[0].len()), out);
            true
        });
    }

    /// As [`Self::evaluate`], for a `program` that is used once. With machine code alone it needs no registers.
    pub fn evaluate_once(program: &Arc<Program>, points: View, out: &mut [&mut [f64]]) {
        match program.map().filter(|map| !map.is_guarded()) {
            Some(map) => map.clone().run(points.count(), &|c| points.column(c), None, out),
            None => Self::new(program).evaluate(points, out),
        }
    }

    /// Replaces `out` by each output at all of `points`, plus `weight` · `out`.
    pub fn add_to(&mut self, points: View, weight: f64, out: &mut [&mut [f64]]) {
        self.over(points, Some(weight), out);
    }

    fn over(&mut self, points: View, weight: Option<f64>, out: &mut [&mut [f64]]) {
        self.over_first(&columns_of(points), weight, out, points.count());
    }

    /// The same for the points whose input `k` is `column(k)`. It adds if there is a `weight`.
    pub fn over_columns<'a>(
        &mut self,
        column: &dyn Fn(usize) -> &'a [f64],
        weight: Option<f64>,
        out: &mut [&mut [f64]],
    ) {
        let count = out[0].len();
        self.over_first(column, weight, out, count);
    }

    /// The same for the first so many.
    fn over_first<'a>(
        &mut self,
        column: &dyn Fn(usize) -> &'a [f64],
        weight: Option<f64>,
        out: &mut [&mut [f64]],
        count: usize,
    ) {
        if self.map.is_none() {
            self.map = self.program.map().cloned();
        }
        match (&mut self.map, weight) {
            (Some(map), _) if !map.is_guarded() => map.run(count, column, weight, out),
            (Some(map), None) => {
                map.run(count, column, None, out);
                self.fill_gaps(column, out, count);
            }
            (Some(_), Some(weight)) => {
                let mut values = self.values.take().unwrap_or_else(|| Particles::zeros(0, out.len()));
                values.resize(count);
                self.over_columns(column, None, &mut values.all_columns_mut());
                for (c, out) in out.iter_mut().enumerate() {
                    vectorised!(_ => update(out, values.column(c), |before, value| weight * before + value));
                }
                self.values = Some(values);
            }
            (None, _) => self.interpret_first(column, weight, out, count),
        }
    }

    /// Interprets what machine code has left as NaN. Other values stay, so no point affects another.
    fn fill_gaps<'a>(&mut self, column: &dyn Fn(usize) -> &'a [f64], out: &mut [&mut [f64]], count: usize) {
        let has_gap =
            |values: &[f64]| vectorised!(_ => values.iter().fold(false, |any, own| any | own.is_nan()));
        if !out.iter().any(|values| has_gap(&values[..count])) {
            return;
        }
        for points in (0..count).step_by(BLOCK).map(|start| start..count.min(start + BLOCK)) {
            if out.iter().any(|values| has_gap(&values[points.clone()])) {
                let values = self.on_block(points.len(), |c| &column(c)[points.clone()]);
                for (out, values) in out.iter_mut().zip(values) {
                    update(
                        &mut out[points.clone()],
                        &values.0,
                        |own, value| if own.is_nan() { value } else { own },
                    );
                }
            }
        }
    }

    /// The same as [`Self::evaluate`] without machine code. It adds if there is a `weight`.
    pub fn interpret(&mut self, points: View, weight: Option<f64>, out: &mut [&mut [f64]]) {
        self.interpret_first(&columns_of(points), weight, out, points.count());
    }

    fn interpret_first<'a>(
        &mut self,
        column: &dyn Fn(usize) -> &'a [f64],
        weight: Option<f64>,
        out: &mut [&mut [f64]],
        count: usize,
    ) {
        let mut columns = SmallVec::<[&[f64]; 8]>::new();
        (0..self.program.inputs).for_each(|k| columns.push(column(k)));
        let columns = &columns[..];
        vectorised!(simd => {
            for start in (0..count).step_by(BLOCK) {
                self.run(
                    simd,
                    count - start,
                    // Other numbers in the spare lanes could send a function down its slow path.
                    #[inline(always)]
                    |k| load_some(simd, &columns[k][start..count], columns[k][start]),
                    #[inline(always)]
                    |c, mut values| {
                        let out = &mut out[c][start..count];
                        if let Some(weight) = weight {
                            let before = load_some(simd, out, 0.0);
                            values = group!(k => before[k].mul_add(weight, values[k]));
                        }
                        store_some(values, out);
                    },
                );
            }
        });
    }

    /// Each output at `count` points, at most a block, whose coordinate `c` is `column(c)`.
    pub fn on_block<T: AsRef<[f64]>>(&mut self, count: usize, column: impl Fn(usize) -> T) -> &[Block] {
        let inputs = self.program.inputs;
        self.ports.resize(inputs + self.program.outputs, ZEROS);
        for (c, port) in self.ports[..inputs].iter_mut().enumerate() {
            port.0[..count].copy_from_slice(column(c).as_ref());
        }
        self.run_on_ports(count);
        &self.ports[inputs..]
    }

    fn run_on_ports(&mut self, count: usize) {
        let mut ports = std::mem::take(&mut self.ports);
        let (inputs, outputs) = ports.split_at_mut(self.program.inputs);
        vectorised!(simd => {
            self.run(
                simd,
                count,
                #[inline(always)]
                |c| load(simd, &inputs[c].0),
                #[inline(always)]
                |c, values| store(values, &mut outputs[c].0),
            )
        });
        self.ports = ports;
    }

    /// Each output at a few points, at most a vector of them. `coordinate(k, c)` gives coordinate `c` of point `k`.
    pub fn at_few(&mut self, count: usize, coordinate: impl Fn(usize, usize) -> f64) -> &[Block] {
        let inputs = self.program.inputs;
        self.ports.resize(inputs + self.program.outputs, ZEROS);
        for (c, port) in self.ports[..inputs].iter_mut().enumerate() {
            // Other numbers in the spare lanes could send a function down its slow path.
            port.0[..LANES].fill(coordinate(0, c));
            for k in 1..count {
                port.0[k] = coordinate(k, c);
            }
        }
        self.run_on_ports(count);
        &self.ports[inputs..]
    }

    /// Evaluates one point.
    pub fn at(&mut self, point: impl Fn(usize) -> f64) -> impl Iterator<Item = f64> {
        self.at_few(1, |_, c| point(c)).iter().map(|output| output.0[0])
    }

    /// The values of a function of one variable.
    pub fn tabulate(&mut self, points: &[f64]) -> Vec<f64> {
        let mut values = Vec::with_capacity(points.len());
        for block in points.chunks(BLOCK) {
            let outputs = self.on_block(block.len(), |_| block);
            values.extend_from_slice(&outputs[0].0[..block.len()]);
        }
        values
    }
}

#[inline(always)]
fn keep<S: Simd>(held: Group<S>, instruction: &Instruction, registers: &mut [Block]) -> Group<S> {
    if let Some(register) = instruction.keep {
        store(held, &mut registers[register as usize].0);
    }
    held
}

/// The accumulator after an instruction.
#[inline(always)]
fn execute<S: Simd>(
    simd: S,
    program: &Program,
    instruction: &Instruction,
    held: Group<S>,
    registers: &mut [Block],
    count: usize,
) -> Group<S> {
    // `with!(a = 0; k => …)` loads operand 0 as `a`, and evaluates the rest for each vector k of the block.
    macro_rules! with {
        ($($name:ident = $operand:literal),* ; $k:pat => $value:expr) => {{
            $(let $name = load(simd, &registers[instruction.operands[$operand] as usize].0);)*
            group!($k => $value)
        }};
    }
    match instruction.operation {
        Operation::Load => with!(a = 0; k => a[k]),
        Operation::Add => with!(a = 0; k => held[k] + a[k]),
        Operation::Sub => with!(a = 0; k => held[k] - a[k]),
        Operation::SubFrom => with!(a = 0; k => a[k] - held[k]),
        Operation::Mul => with!(a = 0; k => held[k] * a[k]),
        Operation::Div => with!(a = 0; k => held[k] / a[k]),
        Operation::DivInto => with!(a = 0; k => a[k] / held[k]),
        Operation::Neg => with!(; k => -held[k]),
        Operation::Square => with!(; k => held[k] * held[k]),
        Operation::SquareAdd => with!(a = 0; k => held[k].mul_add(held[k], a[k])),
        Operation::MulAdd => with!(a = 0, b = 1; k => held[k].mul_add(a[k], b[k])),
        Operation::MulSub => with!(a = 0, b = 1; k => held[k].mul_sub(a[k], b[k])),
        Operation::SubMul => with!(a = 0, b = 1; k => (-held[k]).mul_add(a[k], b[k])),
        Operation::AddProduct => with!(a = 0, b = 1; k => a[k].mul_add(b[k], held[k])),
        Operation::Call(_) => load(simd, &call(program, instruction, registers, count.min(BLOCK)).0),
        Operation::Input(_) | Operation::Output(_) => held,
    }
}

/// Carries out a call through memory, and returns its result.
#[inline(never)]
fn call<'a>(
    program: &Program,
    instruction: &Instruction,
    registers: &'a mut [Block],
    count: usize,
) -> &'a Block {
    let (result, registers) = registers.split_last_mut().expect("a machine has a register for results");
    match (instruction.operation, &program.code) {
        (Operation::Call(Call::Code), Some(code)) => call_code(code, program, registers, count),
        (Operation::Call(Call::ScalarBinary(op)), _) => {
            lane_by_lane(instruction, registers, &mut result.0[..count], &|a, b| op.apply(a, b));
        }
        (Operation::Call(Call::ScalarUnary(op)), _) => {
            lane_by_lane(instruction, registers, &mut result.0[..count], &|a, _| op.apply(a));
        }
        (Operation::Call(function), _) => {
            let [a, b] = instruction.operands.map(|register| &registers[register as usize]);
            let vectors = &mut result.0.as_chunks_mut().0[..count.div_ceil(LANES)];
            vectorised!(simd => apply(simd, function, [a, b], vectors));
        }
        _ => {}
    }
    result
}

fn lane_by_lane(
    instruction: &Instruction,
    registers: &[Block],
    results: &mut [f64],
    function: &dyn Fn(f64, f64) -> f64,
) {
    let [a, b] = instruction.operands.map(|register| &registers[register as usize].0);
    combine(results, a, b, |_, a, b| function(a, b));
}

fn call_code(code: &Callback, program: &Program, registers: &mut [Block], count: usize) {
    let mut buffer = SmallVec::<[f64; 16]>::from_elem(0.0, program.inputs + program.outputs);
    let (point, value) = buffer.split_at_mut(program.inputs);
    for i in 0..count {
        for (x, register) in point.iter_mut().zip(&*registers) {
            *x = register.0[i];
        }
        value.fill(0.0);
        code(point, value);
        for (output, register) in value.iter().zip(&mut registers[program.inputs..]) {
            register.0[i] = *output;
        }
    }
}

#[inline(always)]
fn apply<S: Simd>(simd: S, function: Call, [first, second]: [&Block; 2], results: &mut [[f64; LANES]]) {
    // A macro and not a closure, which would be compiled without the instruction set if not inlined.
    macro_rules! each {
        ($a:pat, $b:pat => $value:expr) => {
            for ((result, a), b) in results.iter_mut().zip(first.0.as_chunks().0).zip(second.0.as_chunks().0)
            {
                let ($a, $b) = (f64x8::load_array_ref(simd, a), f64x8::load_array_ref(simd, b));
                $value.store_array(result);
            }
        };
    }
    let (zero, one) = (f64x8::splat(simd, 0.0), f64x8::splat(simd, 1.0));
    match function {
        Call::Binary(Binary::Pow) => each!(a, b => math::pow(simd, a, b)),
        Call::Binary(Binary::Min) => each!(a, b => (a.simd_lt(b) | a.is_nan()).select(a, b)),
        Call::Binary(Binary::Max) => each!(a, b => (a.simd_gt(b) | a.is_nan()).select(a, b)),
        Call::Binary(Binary::Gate) => each!(a, b => a.simd_gt(zero).select(b, a)),
        Call::Unary(Unary::Exp) => each!(a, _ => math::exp(simd, a)),
        Call::Unary(Unary::Log) => each!(a, _ => math::log(simd, a)),
        Call::Unary(Unary::Sqrt) => each!(a, _ => a.sqrt()),
        Call::Unary(Unary::Abs) => each!(a, _ => a.abs()),
        Call::Unary(Unary::Sign) => each!(a, _ => a.abs().simd_gt(zero).select(one.copysign(a), a)),
        Call::Unary(Unary::Sin) => each!(a, _ => math::sin(simd, a)),
        Call::Unary(Unary::Cos) => each!(a, _ => math::cos(simd, a)),
        Call::Unary(Unary::Tanh) => each!(a, _ => math::tanh(simd, a)),
        Call::Unary(Unary::Step) => each!(a, _ => a.simd_ge(zero).select(one, a.is_nan().select(a, zero))),
        Call::Unary(Unary::Floor) => each!(a, _ => a.floor()),
        Call::Unary(Unary::Ceil) => each!(a, _ => a.ceil()),
        Call::Unary(Unary::Round) => each!(a, _ => a.round_ties_even()),
        Call::Binary(Binary::Atan2) => each!(a, b => special::atan2(simd, a, b)),
        Call::Unary(Unary::Special(function)) => match function {
            Special::Log2 => each!(a, _ => special::log2(simd, a)),
            Special::Log10 => each!(a, _ => special::log10(simd, a)),
            Special::Log1p => each!(a, _ => special::log1p(simd, a)),
            Special::Expm1 => each!(a, _ => math::exp_m1(simd, a)),
            Special::Cbrt => each!(a, _ => special::cbrt(simd, a)),
            Special::Asin => each!(a, _ => special::asin(simd, a)),
            Special::Acos => each!(a, _ => special::acos(simd, a)),
            Special::Atan => each!(a, _ => special::atan(simd, a)),
            Special::Sinh => each!(a, _ => special::sinh(simd, a)),
            Special::Cosh => each!(a, _ => special::cosh(simd, a)),
            Special::Erf => each!(a, _ => special::erf(simd, a)),
        },
        _ => unreachable!("arithmetic is scheduled for the accumulator"),
    }
}
