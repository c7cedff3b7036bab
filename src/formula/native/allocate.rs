//! Straight-line code → instructions on registers. When they run out, the value needed last goes to the table.

use super::{
    builder::{Action, Body, ValueId},
    encode::{Assembler, Base, Op, Operand, Target, VECTOR_BYTES},
};

fn operands(action: &Action) -> Vec<ValueId> {
    match *action {
        Action::Read(_) => Vec::new(),
        Action::Compute { a, b, third, .. } => [a, b].into_iter().chain(third).collect(),
        Action::Write(value, _) | Action::Accumulate(_, value, _) => vec![value],
        Action::AccumulateProduct(_, factors, _) => factors.into(),
    }
}

/// For each value, the actions that read it, last first. An action whose value nothing needs reads nothing.
fn uses(actions: &[Action]) -> Vec<Vec<usize>> {
    let mut uses = vec![Vec::new(); actions.len()];
    for (index, action) in actions.iter().enumerate().rev() {
        if !uses[index].is_empty() || !matches!(action, Action::Read(_) | Action::Compute { .. }) {
            operands(action).into_iter().for_each(|value| uses[value].push(index));
        }
    }
    uses
}

struct Allocator<'a> {
    code: Assembler,
    /// The uses still to come.
    uses: Vec<Vec<usize>>,
    /// What each free-to-use register holds. The rest hold the running sums.
    held: Vec<Option<ValueId>>,
    /// The copy of each value in memory.
    homes: Vec<Option<Operand>>,
    table: &'a mut Vec<f64>,
}

impl Allocator<'_> {
    fn place(&self, value: ValueId) -> Operand {
        let register = self.held.iter().position(|held| *held == Some(value));
        register
            .map(|register| Operand::Register(register as u8))
            .or(self.homes[value])
            .expect("a live value is somewhere")
    }

    /// A register to overwrite, which holds none of `kept`.
    fn vacate(&mut self, kept: &[ValueId]) -> u8 {
        let next_use = |register: &usize| match self.held[*register] {
            Some(value) if kept.contains(&value) => 0,
            Some(value) => self.uses[value].last().map_or(usize::MAX, |action| action + 1),
            None => usize::MAX,
        };
        let register = (0..self.held.len()).max_by_key(next_use).expect("there are registers");
        if let Some(value) = self.held[register].take()
            && !self.uses[value].is_empty()
            && self.homes[value].is_none()
        {
            let home = *self.homes[value].insert(Operand::Memory(Base::TABLE, self.table.len()));
            self.table.push(0.0);
            self.code.vector(Op::Store, register as u8, 0, home);
        }
        register as u8
    }

    /// A fresh register with a copy of `value`.
    fn copy(&mut self, value: ValueId, kept: &[ValueId]) -> u8 {
        let register = self.vacate(kept);
        self.code.vector(Op::Load, register, 0, self.place(value));
        register
    }

    fn in_register(&mut self, value: ValueId, kept: &[ValueId]) -> u8 {
        if let Operand::Register(register) = self.place(value) {
            return register;
        }
        let register = self.copy(value, kept);
        self.held[usize::from(register)] = Some(value);
        register
    }

    /// The register of `value`, if it is in one and action `index` is the last to need it.
    fn reusable(&self, value: ValueId, index: usize) -> Option<u8> {
        match self.place(value) {
            Operand::Register(register) if self.uses[value].first() == Some(&index) => Some(register),
            _ => None,
        }
    }

    /// A fused product overwrites its term. Where that would take a copy, a factor that is needed no more takes its place.
    fn cheapest_form(
        &self,
        index: usize,
        op: Op,
        [a, b]: [ValueId; 2],
        third: Option<ValueId>,
    ) -> (Op, ValueId, ValueId, Option<ValueId>) {
        let is_spent = |value: ValueId| self.reusable(value, index).is_some();
        let turned = if op == Op::AddProduct { Op::PlusProduct } else { Op::MinusProduct };
        match third.filter(|&term| !is_spent(term)) {
            Some(term) if is_spent(a) => (turned, b, term, Some(a)),
            Some(term) if is_spent(b) => (turned, a, term, Some(b)),
            _ => (op, a, b, third),
        }
    }

    fn emit(&mut self, index: usize, action: &Action) {
        let read = operands(action);
        match *action {
            Action::Read(place) => self.homes[index] = Some(place),
            Action::Compute { .. } if self.uses[index].is_empty() => return,
            Action::Compute { op, a, b, third } => {
                let (op, a, b, third) = self.cheapest_form(index, op, [a, b], third);
                let a = self.in_register(a, &read);
                let reusable = |value: ValueId| self.reusable(value, index);
                let out = match third {
                    Some(third) => reusable(third).unwrap_or_else(|| self.copy(third, &read)),
                    None => {
                        read.iter().find_map(|&value| reusable(value)).unwrap_or_else(|| self.vacate(&read))
                    }
                };
                self.code.vector(op, out, a, self.place(b));
                self.held[usize::from(out)] = Some(index);
            }
            Action::Write(value, place) => {
                let register = self.in_register(value, &read);
                self.code.vector(Op::Store, register, 0, place);
            }
            Action::Accumulate(op, value, sum) => {
                let sum = (self.held.len() + sum) as u8;
                self.code.vector(op, sum, sum, self.place(value));
            }
            Action::AccumulateProduct(op, [a, b], sum) => {
                let (sum, a) = ((self.held.len() + sum) as u8, self.in_register(a, &read));
                self.code.vector(op, sum, a, self.place(b));
            }
        }
        read.into_iter().for_each(|value| _ = self.uses[value].pop());
    }
}

fn compile(body: &Body, target: Target, free: usize, table: &mut Vec<f64>) -> Vec<u8> {
    let mut allocator = Allocator {
        code: Assembler::new(target),
        uses: uses(&body.actions),
        held: vec![None; free],
        homes: vec![None; body.actions.len()],
        table,
    };
    body.actions.iter().enumerate().for_each(|(index, action)| allocator.emit(index, action));
    allocator.code.bytes
}

/// A function that `RowSum` calls, for so many `targets` at a time. Its spills are added to `table`.
pub fn row(
    bodies: &[Body],
    targets: usize,
    dimension: usize,
    target: Target,
    table: &mut Vec<f64>,
) -> Vec<u8> {
    let sums = targets * dimension;
    let (mut code, free) = (Assembler::new(target), target.registers() - sums);
    let move_sums = |code: &mut Assembler, op: Op| {
        (0..sums)
            .for_each(|sum| code.vector(op, (free + sum) as u8, 0, Operand::Memory(Base::TARGET_SUM, sum)));
    };
    move_sums(&mut code, Op::Load);
    for body in bodies {
        let (taken, moving) = (body.points * dimension, [Base::SOURCES, Base::SOURCE_SUMS]);
        code.repeat(taken, &moving, VECTOR_BYTES, &compile(body, target, free, table));
    }
    move_sums(&mut code, Op::Store);
    code.finish()
}

/// A function that `Map::run` calls, likewise.
pub fn map(bodies: &[Body], target: Target, table: &mut Vec<f64>) -> Vec<u8> {
    let mut code = Assembler::new(target);
    for body in bodies {
        let instructions = compile(body, target, target.registers(), table);
        code.repeat(body.points * target.lanes(), &[Base::OFFSET], size_of::<f64>(), &instructions);
    }
    code.finish()
}
