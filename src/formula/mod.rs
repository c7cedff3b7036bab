//! Text → expression → graph without repeats → program over blocks of vector lanes.

mod expr;
mod graph;
mod lexer;
mod machine;
mod parser;
mod program;
#[cfg(test)]
mod tests;

pub use expr::{Binary, Expr, is_builtin};
pub use graph::Binding;
pub use machine::{BLOCK, Machine};
pub use program::{Parity, Program};
