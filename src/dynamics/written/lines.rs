//! The text of each line of a scheme → what its name stands for from then on.

use indexmap::IndexMap;

use super::{
    Filling, Remembered, Routine, Slot,
    lowering::Lowering,
    noise::{NOISE_TERMS, admit_diagonal},
};
use crate::{
    dynamics::terms::NamedTerm,
    formula::{Binary, Definitions, Expr, OVER_COORDINATES, Shaped, Shapes, is_reserved},
    model::Model,
    text::{is_name, plain_name, shorten},
};

type Read<T> = Result<T, String>;

/// Reads a scheme: first its memories, and then its lines in order.
pub struct Lines<'a> {
    constants: &'a IndexMap<String, f64>,
    definitions: &'a Definitions,
    lowering: Lowering<'a>,
    /// The value of each name, as far as the lines have come.
    values: IndexMap<String, Expr>,
    /// The name of each memory, and the slot of its first value.
    memories: Vec<(String, usize)>,
    used_constants: IndexMap<String, f64>,
    /// The formulas that use definitions, with those written out.
    expanded: Vec<String>,
}

fn calls() -> Vec<&'static str> {
    NamedTerm::NAMES.iter().map(|(name, _)| *name).chain(NOISE_TERMS).chain(OVER_COORDINATES).collect()
}

/// `name` as a stem and a number, as in `x2`.
fn numbered(name: &str) -> Option<(&str, usize)> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    Some((stem, name[stem.len()..].parse().ok()?))
}

/// Whether `formula` is `name` plus other terms.
fn adds_to(formula: &Expr, name: &str) -> bool {
    match formula {
        Expr::Binary(Binary::Add, a, b) => adds_to(a, name) || adds_to(b, name),
        Expr::Binary(Binary::Sub, a, _) => adds_to(a, name),
        other => matches!(other, Expr::Name(own) if own == name),
    }
}

impl<'a> Lines<'a> {
    /// For `model`. The lines may read `constants` and `definitions`.
    pub fn new(model: &'a Model, constants: &'a IndexMap<String, f64>, definitions: &'a Definitions) -> Self {
        let mut lowering = Lowering::new(model);
        let mut values: IndexMap<String, Expr> =
            ["tau", "t"].into_iter().map(String::from).zip(lowering.step_and_time()).collect();
        for (name, slot) in [("x", Slot::Position), ("dW", Slot::Jump), ("dH", Slot::Bridge)] {
            values.insert(name.into(), lowering.vector(slot));
        }
        Self {
            constants,
            definitions,
            expanded: Vec::new(),
            lowering,
            values,
            memories: Vec::new(),
            used_constants: IndexMap::new(),
        }
    }

    fn dimension(&self) -> usize {
        self.lowering.model.dimension
    }

    /// The names that have coordinates.
    fn vectors(&self) -> impl Iterator<Item = &str> {
        self.values.keys().map(String::as_str).skip(2)
    }

    /// Parses a formula in the names so far. Their letter case counts, since u and U may be two stages.
    fn parse(&mut self, text: &str) -> Read<Expr> {
        let coordinates: Vec<String> = self
            .vectors()
            .flat_map(|name| (1..=self.dimension()).map(move |c| format!("{name}{c}")))
            .collect();
        let names = self.values.keys().chain(self.constants.keys()).chain(&coordinates);
        let written =
            self.definitions.parse(text, &[], &names.map(String::as_str).collect::<Vec<_>>(), &calls())?;
        let shapes = Shapes { is_vector: &|name| self.vectors().any(|own| own == name), matrix: &|_| None };
        let formula = self.definitions.expand(&written, &shapes).and_then(Shaped::entrywise)?;
        if formula != written {
            self.expanded.push(formula.to_string());
        }
        Ok(formula)
    }

    fn meaning(&mut self, name: &str) -> Expr {
        if let Some(&value) = self.constants.get(name) {
            self.used_constants.insert(name.into(), value);
            return Expr::Number(value);
        }
        if let Some(value) = self.values.get(name) {
            return value.clone();
        }
        let (stem, number) = numbered(name).expect("the parser knew the name");
        self.lowering.coordinate(&self.values[stem], number - 1)
    }

    /// `formula` in slots and uniforms, with a stage for each term and each sum.
    fn resolve(&mut self, formula: &Expr) -> Read<Expr> {
        if let Expr::Name(name) = formula {
            if ["dW", "dH"].contains(&numbered(name).map_or(name.as_str(), |(stem, _)| stem)) {
                admit_diagonal(self.lowering.model, name)?;
                self.lowering.routine.names_noise = true;
            }
            return Ok(self.meaning(name));
        }
        let operands = formula.operands().into_iter().map(|operand| self.resolve(operand));
        let operands = operands.collect::<Read<_>>()?;
        self.lowering.evaluate(formula.on(operands))
    }

    /// The name that a line with `written` on its left sets, and the coordinate if it sets only one.
    fn target(&self, written: &str) -> Read<(String, Option<usize>)> {
        let name = plain_name(written);
        if !is_name(&name) {
            return Err(format!(
                "`{}` is not a name; write a line as in x = x + tau*force(x)",
                shorten(written.trim())
            ));
        }
        let coordinate = numbered(&name).filter(|(stem, _)| self.vectors().any(|known| known == *stem));
        let stem = coordinate.map_or(name.as_str(), |(stem, _)| stem);
        let is_built_in = ["tau", "t", "dW", "dH"].contains(&stem) || calls().contains(&stem);
        if is_built_in
            || is_reserved(&stem.to_lowercase())
            || self.constants.contains_key(&name)
            || self.definitions.array(&name).is_some()
        {
            return Err(format!("`{name}` already has a meaning, and no line can set it; use another name"));
        }
        let is_longer = |known: &&str| numbered(known).is_some_and(|(stem, _)| stem == name);
        match (coordinate, self.vectors().find(is_longer)) {
            (Some((stem, number)), _) if (1..=self.dimension()).contains(&number) => {
                Ok((stem.into(), Some(number - 1)))
            }
            (Some((stem, number)), _) => Err(format!(
                "`{name}` would be coordinate {number} of `{stem}`, but the dimension is {}; for a stage write `{stem}_{number}`",
                self.dimension()
            )),
            (None, Some(longer)) => Err(format!(
                "`{longer}` is a vector of its own, and would become a coordinate of `{name}`. Use another name, or set \
                 `{name}` first, as in `{name} = x`"
            )),
            (None, None) => Ok((name, None)),
        }
    }

    /// Gives a first value to a name that lasts from step to step.
    pub fn remember(&mut self, name: &str, text: &str) -> Read<()> {
        let formula = self.parse(text)?;
        self.remember_parsed(name, &formula)
    }

    fn remember_parsed(&mut self, name: &str, formula: &Expr) -> Read<()> {
        let (name, coordinate) = self.target(name)?;
        if coordinate.is_some() || self.values.contains_key(&name) {
            return Err(format!("`{name}` already has a meaning; give the memory another name"));
        }
        self.lowering.routine.lines.push(format!("{name}: {formula}"));
        let value = self.resolve(formula)?;
        let first = self.lowering.fill(&value, Filling::Each);
        if self.lowering.routine.stages.iter().any(super::Stage::reads_noise) {
            return Err(
                "a first value comes before any step, so it cannot read the noise; start from 0".into()
            );
        }
        self.values.insert(name.clone(), self.lowering.vector(Slot::Own(first)));
        self.memories.push((name, first));
        Ok(())
    }

    /// Ends the memories, after which their names stand for what the step before has left.
    pub fn begin_step(&mut self) {
        self.lowering.end_prelude();
        for (k, (name, _)) in self.memories.iter().enumerate() {
            self.values[name] = self.lowering.vector(Slot::Memory(k));
        }
    }

    /// Reads `NAME = FORMULA`, with or without `solve` before it.
    pub fn line(&mut self, text: &str) -> Read<()> {
        let Some((left, right)) = text.split_once('=') else {
            return Err(format!(
                "`{}` sets nothing; write a line as in x = x + tau*force(x). Within [ ], a line with a comma needs quotes",
                shorten(text)
            ));
        };
        let unknown = left.trim().strip_prefix("solve").filter(|rest| rest.starts_with(char::is_whitespace));
        let (name, coordinate) = self.target(unknown.unwrap_or(left))?;
        self.lowering.routine.lines.push(text.trim().into());
        match unknown {
            Some(unknown) => self.solve(name, coordinate, &plain_name(unknown), right.trim()),
            None => self.parse(right.trim()).and_then(|formula| self.assign(name, coordinate, &formula)),
        }
    }

    fn filling(&mut self, name: &str, coordinate: Option<usize>) -> Filling {
        coordinate.map_or(Filling::Each, |c| Filling::Only(c, self.lowering.slot_of(&self.values[name])))
    }

    fn assign(&mut self, name: String, coordinate: Option<usize>, formula: &Expr) -> Read<()> {
        let (value, filling) = (self.resolve(formula)?, self.filling(&name, coordinate));
        // What outlasts the step trades places with its slot, which nothing else may then stand for.
        let outlasts = name == "x" || self.memories.iter().any(|(own, _)| *own == name);
        let value = if outlasts || coordinate.is_some() {
            let slot = self.lowering.fill(&value, filling);
            self.lowering.vector(Slot::Own(slot))
        } else {
            self.lowering.leaf(&value)
        };
        self.values.insert(name, value);
        Ok(())
    }

    fn solve(&mut self, name: String, coordinate: Option<usize>, written: &str, text: &str) -> Read<()> {
        let filling = self.filling(&name, coordinate);
        let guess = self.lowering.slot_of(self.values.get(&name).unwrap_or(&self.values["x"]));
        let unknown = self.lowering.begin_equation();
        self.values.insert(name.clone(), self.lowering.vector(Slot::Own(unknown)));
        let formula = self.parse(text)?;
        if adds_to(&formula, written) || adds_to(&formula, &name) {
            return Err(format!(
                "`{written}` is the unknown on both sides, so it cancels. Give the unknown a name of its own, as in \
                 `solve u = x + tau*force(u)` and then `x = u + noise(u)`"
            ));
        }
        let value = self.resolve(&formula)?;
        self.lowering.end_equation(unknown, guess, &value, filling).ok_or_else(|| {
            format!("the right-hand side does not depend on `{written}`, so there is nothing to solve; remove `solve`")
        })
    }

    /// The scheme of the lines so far.
    pub fn finish(mut self, name: &str, title: &str) -> Read<Routine> {
        let mut last = |name: &str| match self.lowering.slot_of(&self.values[name]) {
            Slot::Own(slot) => Some(slot),
            _ => None,
        };
        let result = last("x").ok_or("no line sets x, so the particles would not move; end with `x = …`")?;
        let memories =
            self.memories.iter().map(|(name, first)| Remembered { first: *first, last: last(name) });
        let memories = memories.collect();
        let routine = self.lowering.routine;
        let identity = format!("{name} {:?}", (&routine.lines, &self.used_constants, &self.expanded));
        Ok(Routine { name: name.into(), title: title.into(), identity, memories, result, ..routine })
    }

    /// The scheme of one `line` that suits every model.
    pub(super) fn of_one(model: &Model, line: &str) -> Routine {
        let (constants, definitions) = (IndexMap::new(), Definitions::default());
        let mut lines = Lines::new(model, &constants, &definitions);
        lines.line(line).and_then(|()| lines.finish("", "")).expect("the line is one of ours")
    }

    /// The scheme that makes no error. It follows `solution`: for each coordinate a formula in numbers, `x` and its
    /// coordinates at the start, `t`, and `W` and its coordinates.
    pub fn of_solution(model: &Model, solution: &[Expr]) -> Read<Routine> {
        let (constants, definitions) = (IndexMap::new(), Definitions::default());
        let mut lines = Lines::new(model, &constants, &definitions);
        lines.remember("start", "x")?;
        lines.remember("W", "0")?;
        lines.begin_step();
        lines.line("W = W + dW")?;
        lines.line("end = t + tau")?;
        let is_common = solution.iter().all(|formula| *formula == solution[0]);
        for (c, formula) in solution.iter().enumerate().take(if is_common { 1 } else { solution.len() }) {
            lines.lowering.routine.lines.push(formula.to_string());
            lines.assign("x".into(), (!is_common).then_some(c), &at_end_of_step(formula))?;
        }
        lines.finish("exact solution", "exact solution")
    }
}

/// A solution in the names of its scheme.
fn at_end_of_step(formula: &Expr) -> Expr {
    match formula {
        Expr::Name(name) if name == "t" => Expr::Name("end".into()),
        Expr::Name(name) if name == "r" => Expr::Norm(Expr::Name("start".into()).into()),
        Expr::Name(name) if let Some(number) = name.strip_prefix('x') => Expr::Name(format!("start{number}")),
        _ => formula.with_operands(&at_end_of_step),
    }
}
