//! The motion of a pair under a singular power law, in closed form.
//!
//! With K = c z |z|^−2a and a > 0, the direction of z stays, and |z|^2a grows at the rate 4ac. A pair that attracts stays together
//! once it has met.

use std::sync::Arc;

use super::{flow::Lost, partners::each_pair};
use crate::{
    formula::{Binding, Expr, Machine, Program},
    model::Field,
    simd::{update, vectorised},
    space::Particles,
};

pub struct PowerFlow {
    /// From |z|² and the span to the share of z by which each member moves.
    share: Machine,
    /// Whether K has a value at 0, where a pair then rests.
    rests_at_zero: bool,
    differences: Particles,
    arguments: Particles,
    shares: Particles,
}

impl PowerFlow {
    /// Nothing for another kernel.
    pub fn new(kernel: &Field) -> Option<Self> {
        let (c, power) = kernel.program().radial_factor()?.as_power().filter(|(_, power)| *power < 0.0)?;
        let formula =
            Expr::parse("(max(1 + 4*a*c * span / s^a, 0)^(1/(2*a)) - 1) / 2", &["s", "span", "a", "c"])
                .ok()?;
        let program = Program::compile(&[formula], 2, &|name, _| match name {
            "a" => Binding::Constant(-power),
            "c" => Binding::Constant(c),
            _ => Binding::Coordinate(usize::from(name == "span")),
        });
        Some(Self {
            share: Machine::new(&Arc::new(program)),
            rests_at_zero: kernel.machine().at(|_| 0.0).all(f64::is_finite),
            differences: Particles::zeros(0, kernel.dimension()),
            arguments: Particles::zeros(0, 2),
            shares: Particles::zeros(0, 1),
        })
    }

    /// Writes where the `pairs` among `x` are after `span`.
    pub fn follow(
        &mut self,
        x: &Particles,
        pairs: &[[u32; 2]],
        span: f64,
        out: &mut Particles,
    ) -> Result<(), Lost> {
        let Self { differences, arguments, shares, .. } = self;
        [&mut *differences, arguments, shares].into_iter().for_each(|own| own.resize(pairs.len()));
        arguments.column_mut(0).fill(0.0);
        arguments.column_mut(1).fill(span);
        for c in 0..x.dimension() {
            let x = x.column(c);
            each_pair(pairs, differences.column_mut(c), |[i, j], z| *z = x[i] - x[j]);
            vectorised!(_ => update(arguments.column_mut(0), differences.column(c), |square, z| square + z * z));
        }
        // Machine code would be made again for each pack.
        self.share.interpret(arguments.all(), None, &mut [shares.column_mut(0)]);
        if !shares.is_finite() {
            if !self.rests_at_zero {
                return Err(Lost::NotFinite);
            }
            shares.column_mut(0).iter_mut().filter(|share| !share.is_finite()).for_each(|share| *share = 0.0);
        }
        for c in 0..x.dimension() {
            vectorised!(_ => update(differences.column_mut(c), shares.column(0), |z, share| z * share));
            let (x, out) = (x.column(c), out.column_mut(c));
            each_pair(pairs, differences.column_mut(c), |[i, j], moved| {
                (out[i], out[j]) = (x[i] + *moved, x[j] - *moved);
            });
        }
        Ok(())
    }
}
