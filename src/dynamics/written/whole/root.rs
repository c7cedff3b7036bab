//! An implicit line in one number, as a fixed count of Newton's steps with the exact derivative.

use super::{Feed, fusion::Fusion};
use crate::{
    dynamics::written::{
        Implicit, Slot,
        newton::{MOST_RESIDUAL, TOLERANCE},
    },
    formula::{Binary, Composed},
};

impl Fusion<'_> {
    /// The solution for the slot `unknown`. It is NaN unless each step at least halved the residual, so that the general solver
    /// would have taken it in full, and the last one was short enough for that solver to stop.
    pub(super) fn root(&mut self, equation: &Implicit, unknown: usize) -> Option<Composed> {
        let (guess, earlier) = (self.held(equation.guess)[0], self.values.len());
        // No program reads this input, since the iterates take its place.
        let placeholder = self.composition.input(Feed::Given(Slot::Position, 0));
        self.values.push((Slot::Own(unknown), vec![placeholder]));
        equation.stages.iter().try_for_each(|stage| self.add(stage))?;
        let image = self.held(Slot::Own(equation.image))[0];
        self.values.truncate(earlier);

        let composition = &mut self.composition;
        let residual = composition.binary(Binary::Sub, placeholder, image);
        let (residual_of, mut inputs) = composition.cut_out(&[residual], &|_| false);
        let place = inputs.iter().position(|&input| input == placeholder)?;
        let slope_of = residual_of.slopes_along(place);

        let (mut u, mut residuals, mut step) = (guess, Vec::new(), guess);
        for _ in 0..self.iterations {
            inputs[place] = u;
            let [residual, slope] = [&residual_of, &slope_of].map(|own| composition.apply(own, &inputs));
            residuals.push(residual?[0]);
            step = composition.binary(Binary::Div, *residuals.last()?, slope?[0]);
            u = composition.binary(Binary::Sub, u, step);
        }
        let length = composition.number(self.circumstances.length);
        let size = composition.formula(
            "min(abs(u) + abs(guess) + abs(first), length + 1e-4 * abs(u))",
            &[("u", u), ("guess", guess), ("first", residuals[0]), ("length", length)],
        );
        let mut excesses = vec![composition.formula(
            &format!("abs(last) / {TOLERANCE} + abs(residual) / {MOST_RESIDUAL} - size"),
            &[("last", step), ("residual", residuals.pop()?), ("size", size)],
        )];
        // Near the root the residual is rounding, which need not fall.
        for pair in residuals.windows(2) {
            excesses.push(composition.formula(
                &format!("abs(after) - abs(before) / 2 - {TOLERANCE} * size"),
                &[("before", pair[0]), ("after", pair[1]), ("size", size)],
            ));
        }
        Some(composition.unless_positive(u, &excesses))
    }
}
