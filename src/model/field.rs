//! A function on ℝᵈ, given as formulas or as Rust code.

use std::{cell::RefCell, sync::Arc};

use crate::formula::{Binding, Expr, Machine, Program};

/// The argument of a field: `x` or `z`, with coordinates `x1`, `x2`… and norm `r`.
#[derive(Clone, Copy)]
pub struct Argument {
    /// The name of the argument.
    pub letter: char,
    /// The number of its coordinates.
    pub dimension: usize,
}

impl Argument {
    /// Parses a formula in this argument and `constants`.
    pub fn parse(self, text: &str, constants: &[&str]) -> Result<Expr, String> {
        let coordinates = (1..=self.dimension).map(|c| format!("{}{c}", self.letter));
        let own: Vec<String> = [self.letter.to_string(), "r".into()].into_iter().chain(coordinates).collect();
        Expr::parse(
            text,
            &own.iter().map(String::as_str).chain(constants.iter().copied()).collect::<Vec<_>>(),
        )
    }

    fn bind(self, name: &str, component: usize) -> Option<Binding> {
        match name.strip_prefix(self.letter) {
            Some("") => Some(Binding::Coordinate(component)),
            Some(digits) => {
                (1..=self.dimension).position(|c| c.to_string() == digits).map(Binding::Coordinate)
            }
            None => (name == "r").then_some(Binding::Norm),
        }
    }
}

/// A compiled function on ℝᵈ.
#[derive(Clone)]
pub struct Field {
    program: Arc<Program>,
    identity: Arc<str>,
}

impl Field {
    /// One formula per output; the bare argument in formula k is its coordinate k.
    pub fn from_formulas(formulas: &[Expr], argument: Argument, constant: &dyn Fn(&str) -> f64) -> Self {
        let used = RefCell::new(std::collections::BTreeMap::new());
        let bind = |name: &str, component| {
            argument.bind(name, component).unwrap_or_else(|| {
                Binding::Constant(*used.borrow_mut().entry(name.to_owned()).or_insert_with(|| constant(name)))
            })
        };
        let program = Arc::new(Program::compile(formulas, argument.dimension, &bind));
        let texts: Vec<_> = formulas.iter().map(Expr::to_string).collect();
        Self { program, identity: format!("{texts:?} {:?}", used.borrow()).into() }
    }

    /// Rust code that writes the value at its first argument into its second.
    pub fn from_code(dimension: usize, code: impl Fn(&[f64], &mut [f64]) + Send + Sync + 'static) -> Self {
        Self { program: Arc::new(Program::from_code(dimension, code)), identity: "code".into() }
    }

    /// The compiled program.
    pub fn program(&self) -> &Program {
        &self.program
    }

    /// An evaluator with registers of its own.
    pub fn machine(&self) -> Machine {
        Machine::new(&self.program)
    }

    /// The formulas and the values of the constants that they use.
    pub fn identity(&self) -> &str {
        &self.identity
    }
}
