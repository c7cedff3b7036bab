//! Straight-line code → instructions on registers. When they run out, the value needed last goes to the table.

use super::{
    builder::{Step, Value},
    encode::{Assembler, Base, Op, Place, Target},
    row::Kernel,
};

fn operands(step: &Step) -> Vec<Value> {
    match *step {
        Step::Read(_) => Vec::new(),
        Step::Compute { a, b, third, .. } => [a, b].into_iter().chain(third).collect(),
        Step::Write(value, _) | Step::Accumulate(value, _) => vec![value],
    }
}

/// For each value, the steps that read it, last first. A step whose value nothing needs reads nothing.
fn uses(steps: &[Step]) -> Vec<Vec<usize>> {
    let mut uses = vec![Vec::new(); steps.len()];
    for (index, step) in steps.iter().enumerate().rev() {
        if !uses[index].is_empty() || matches!(step, Step::Write(..) | Step::Accumulate(..)) {
            operands(step).into_iter().for_each(|value| uses[value].push(index));
        }
    }
    uses
}

struct Allocator<'a> {
    code: Assembler,
    /// The uses still to come.
    uses: Vec<Vec<usize>>,
    /// What each free-to-use register holds. The rest hold the running sums.
    held: Vec<Option<Value>>,
    /// The copy of each value in memory.
    homes: Vec<Option<Place>>,
    table: &'a mut Vec<f64>,
}

impl Allocator<'_> {
    fn place(&self, value: Value) -> Place {
        let register = self.held.iter().position(|held| *held == Some(value));
        register
            .map(|register| Place::Register(register as u8))
            .or(self.homes[value])
            .expect("a live value is somewhere")
    }

    /// A register to overwrite, which holds none of `kept`.
    fn vacate(&mut self, kept: &[Value]) -> u8 {
        let next_use = |register: &usize| match self.held[*register] {
            Some(value) if kept.contains(&value) => 0,
            Some(value) => self.uses[value].last().map_or(usize::MAX, |step| step + 1),
            None => usize::MAX,
        };
        let register = (0..self.held.len()).max_by_key(next_use).expect("there are registers");
        if let Some(value) = self.held[register].take()
            && !self.uses[value].is_empty()
            && self.homes[value].is_none()
        {
            let home = *self.homes[value].insert(Place::Memory(Base::Table, self.table.len()));
            self.table.push(0.0);
            self.code.vector(Op::Store, register as u8, 0, home);
        }
        register as u8
    }

    /// A fresh register with a copy of `value`.
    fn copy(&mut self, value: Value, kept: &[Value]) -> u8 {
        let register = self.vacate(kept);
        self.code.vector(Op::Load, register, 0, self.place(value));
        register
    }

    fn in_register(&mut self, value: Value, kept: &[Value]) -> u8 {
        if let Place::Register(register) = self.place(value) {
            return register;
        }
        let register = self.copy(value, kept);
        self.held[usize::from(register)] = Some(value);
        register
    }

    fn emit(&mut self, index: usize, step: &Step) {
        let read = operands(step);
        match *step {
            Step::Read(place) => self.homes[index] = Some(place),
            Step::Compute { .. } if self.uses[index].is_empty() => return,
            Step::Compute { op, a, b, third } => {
                let a = self.in_register(a, &read);
                let ends_here = |value: Value| self.uses[value].first() == Some(&index);
                let reusable = |value: Value| match self.place(value) {
                    Place::Register(register) if ends_here(value) => Some(register),
                    _ => None,
                };
                let out = match third {
                    Some(third) => reusable(third).unwrap_or_else(|| self.copy(third, &read)),
                    None => {
                        read.iter().find_map(|&value| reusable(value)).unwrap_or_else(|| self.vacate(&read))
                    }
                };
                self.code.vector(op, out, a, self.place(b));
                self.held[usize::from(out)] = Some(index);
            }
            Step::Write(value, place) => {
                let register = self.in_register(value, &read);
                self.code.vector(Op::Store, register, 0, place);
            }
            Step::Accumulate(value, c) => {
                let sum = (self.held.len() + c) as u8;
                self.code.vector(Op::Add, sum, sum, self.place(value));
            }
        }
        read.into_iter().for_each(|value| _ = self.uses[value].pop());
    }
}

/// The function that `RowSum::add` calls, and the table that it needs.
pub fn assemble(kernel: &Kernel, target: Target) -> (Vec<u8>, Vec<f64>) {
    let (mut code, mut table) = (Assembler::new(target), kernel.constants.clone());
    let free = target.registers() - kernel.dimension;
    let move_sums = |code: &mut Assembler, op: Op| {
        (0..kernel.dimension)
            .for_each(|c| code.vector(op, (free + c) as u8, 0, Place::Memory(Base::TargetSum, c)));
    };
    move_sums(&mut code, Op::Load);
    for body in &kernel.bodies {
        let mut allocator = Allocator {
            code: Assembler::new(target),
            uses: uses(&body.steps),
            held: vec![None; free],
            homes: vec![None; body.steps.len()],
            table: &mut table,
        };
        body.steps.iter().enumerate().for_each(|(index, step)| allocator.emit(index, step));
        code.repeat(body.points * kernel.dimension as u8, &allocator.code.bytes);
    }
    move_sums(&mut code, Op::Store);
    (code.finish(), table)
}
