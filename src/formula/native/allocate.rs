//! Straight-line code → instructions on registers. When they run out, the value needed last goes to the table.

use super::{
    assembler::{Assembler, Op, Operand, base},
    builder::{Action, Body, ValueId},
    encode::Target,
};

/// The values that `action` reads.
fn values_read(action: &Action) -> Vec<ValueId> {
    match *action {
        Action::Read(_) => Vec::new(),
        Action::Compute { a, b, third: None, .. } => vec![a, b],
        Action::Compute { a, b, third: Some(third), .. } => vec![a, b, third],
        Action::Write(value, _) | Action::Accumulate(_, value, _) => vec![value],
        Action::AccumulateProduct(_, factors, _) => factors.into(),
    }
}

/// For each value, the actions that read it, last first. An action whose value nothing needs reads nothing.
fn uses(actions: &[Action]) -> Vec<Vec<usize>> {
    let mut uses = vec![Vec::new(); actions.len()];
    for (index, action) in actions.iter().enumerate().rev() {
        let has_effect = !matches!(action, Action::Read(_) | Action::Compute { .. });
        if has_effect || !uses[index].is_empty() {
            for value in values_read(action) {
                uses[value].push(index);
            }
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
    /// Where `value` is: in a register if possible.
    fn operand(&self, value: ValueId) -> Operand {
        match self.held.iter().position(|held| *held == Some(value)) {
            Some(register) => Operand::Register(register as u8),
            None => self.homes[value].expect("a live value is somewhere"),
        }
    }

    /// The register of a running sum.
    fn running_sum(&self, index: usize) -> u8 {
        (self.held.len() + index) as u8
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
            let home = Operand::Memory(base::TABLE, self.table.len());
            self.table.push(0.0);
            self.homes[value] = Some(home);
            self.code.store(home, register as u8);
        }
        register as u8
    }

    /// A fresh register with a copy of `value`.
    fn copy(&mut self, value: ValueId, kept: &[ValueId]) -> u8 {
        let register = self.vacate(kept);
        self.code.load(register, self.operand(value));
        register
    }

    fn in_register(&mut self, value: ValueId, kept: &[ValueId]) -> u8 {
        if let Operand::Register(register) = self.operand(value) {
            return register;
        }
        let register = self.copy(value, kept);
        self.held[usize::from(register)] = Some(value);
        register
    }

    /// The register of `value`, if it is in one and action `index` is the last to need it.
    fn reusable(&self, value: ValueId, index: usize) -> Option<u8> {
        match self.operand(value) {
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

    /// The register for the result of action `index`, which reads `read`. If it is fused, that must hold `third` first.
    fn destination(&mut self, index: usize, read: &[ValueId], third: Option<ValueId>) -> u8 {
        if let Some(third) = third {
            return self.reusable(third, index).unwrap_or_else(|| self.copy(third, read));
        }
        let spent = read.iter().find_map(|&value| self.reusable(value, index));
        spent.unwrap_or_else(|| self.vacate(read))
    }

    fn emit(&mut self, index: usize, action: &Action) {
        let read = values_read(action);
        match *action {
            Action::Read(home) => self.homes[index] = Some(home),
            Action::Compute { .. } if self.uses[index].is_empty() => return,
            Action::Compute { op, a, b, third } => {
                let (op, a, b, third) = self.cheapest_form(index, op, [a, b], third);
                let a = self.in_register(a, &read);
                let out = self.destination(index, &read, third);
                self.code.compute(op, out, a, self.operand(b));
                self.held[usize::from(out)] = Some(index);
            }
            Action::Write(value, to) => {
                let register = self.in_register(value, &read);
                self.code.store(to, register);
            }
            Action::Accumulate(op, value, sum) => {
                let sum = self.running_sum(sum);
                self.code.compute(op, sum, sum, self.operand(value));
            }
            Action::AccumulateProduct(op, [a, b], sum) => {
                let a = self.in_register(a, &read);
                self.code.compute(op, self.running_sum(sum), a, self.operand(b));
            }
        }
        for value in read {
            self.uses[value].pop();
        }
    }
}

/// One pass of a loop, in the first `free` registers. Values that are spilled get places at the end of `table`.
pub fn assemble(body: &Body, target: Target, free: usize, table: &mut Vec<f64>) -> Assembler {
    let mut allocator = Allocator {
        code: Assembler::new(target),
        uses: uses(&body.actions),
        held: vec![None; free],
        homes: vec![None; body.actions.len()],
        table,
    };
    for (index, action) in body.actions.iter().enumerate() {
        allocator.emit(index, action);
    }
    allocator.code
}
