//! Implicit Euler steps for masses that cross the faces of their cells at given rates, to the left and to the right.
//!
//! The Thomas algorithm is a chain of divisions that wait for each other. So it runs from both ends at once, and for
//! several lengths of the step side by side.

use std::array::from_fn;

use crate::simd::combine;

/// The masses after one step of each length. What leaves through one end comes in through the other.
pub fn implicit_euler<const COUNT: usize>(
    masses: &[f64],
    rates: &[(f64, f64)],
    steps: [f64; COUNT],
) -> [Vec<f64>; COUNT] {
    let (mut solutions, last) = (with_open_ends(masses, rates, steps), masses.len() - 1);
    if rates[0] == (0.0, 0.0) {
        return solutions;
    }
    let [from_first, from_last] = [0, last].map(|end| {
        let unit: Vec<f64> = (0..=last).map(|k| f64::from(k == end)).collect();
        with_open_ends(&unit, rates, steps)
    });
    for (k, solution) in solutions.iter_mut().enumerate() {
        let (into_last, into_first) = (steps[k] * rates[0].0, steps[k] * rates[0].1);
        let (from_first, from_last) = (&from_first[k], &from_last[k]);
        // The masses a and b that come in at the first and the last cell are in proportion to what the other end then holds.
        let (a_row, b_row) = (
            [1.0 - into_first * from_first[last], -into_first * from_last[last], into_first * solution[last]],
            [-into_last * from_first[0], 1.0 - into_last * from_last[0], into_last * solution[0]],
        );
        let determinant = |i: usize, j: usize| a_row[i] * b_row[j] - a_row[j] * b_row[i];
        let (a, b) = (determinant(2, 1) / determinant(0, 1), determinant(0, 2) / determinant(0, 1));
        combine(solution, from_first, from_last, |mass, first, last| mass + a * first + b * last);
    }
    solutions
}

/// The new mass of a cell is `own` plus `share` of that of its neighbour towards the middle.
#[derive(Clone, Copy, Default)]
struct Eliminated {
    own: f64,
    share: f64,
}

impl Eliminated {
    /// The next cell towards the middle. It has `mass`, and gains and loses at these rates on its outer and inner side.
    #[inline(always)]
    fn next(self, mass: f64, step: f64, [outer_gain, inner_gain]: [f64; 2], loss: f64) -> Self {
        let pivot = (1.0 + step * loss - step * outer_gain * self.share).recip();
        Self { own: (mass + step * outer_gain * self.own) * pivot, share: step * inner_gain * pivot }
    }
}

/// The same where what leaves is lost.
fn with_open_ends<const COUNT: usize>(
    masses: &[f64],
    rates: &[(f64, f64)],
    steps: [f64; COUNT],
) -> [Vec<f64>; COUNT] {
    let (count, middle) = (masses.len(), masses.len() / 2);
    let loss = |k: usize| rates[k].0 + rates[k + 1].1;
    let mut cells = vec![[Eliminated::default(); COUNT]; count];
    let [mut left, mut right] = [[Eliminated::default(); COUNT]; 2];
    for k in 0..middle {
        let far = count - 1 - k;
        for (s, &step) in steps.iter().enumerate() {
            left[s] = left[s].next(masses[k], step, [rates[k].1, rates[k + 1].0], loss(k));
            if far > middle {
                right[s] = right[s].next(masses[far], step, [rates[far + 1].0, rates[far].1], loss(far));
            }
        }
        (cells[k], cells[far]) = (left, right);
    }
    from_fn(|s| {
        let (from_left, from_right) = (steps[s] * rates[middle].1, steps[s] * rates[middle + 1].0);
        let pivot = 1.0 + steps[s] * loss(middle) - from_left * left[s].share - from_right * right[s].share;
        let mut solution =
            vec![(masses[middle] + from_left * left[s].own + from_right * right[s].own) / pivot; count];
        let [mut left, mut right] = [solution[middle]; 2];
        for away in 1..=middle {
            left = cells[middle - away][s].own + cells[middle - away][s].share * left;
            solution[middle - away] = left;
            if let Some(cell) = cells.get(middle + away) {
                right = cell[s].own + cell[s].share * right;
                solution[middle + away] = right;
            }
        }
        solution
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_solves_its_equations_between_walls_and_on_a_circle() {
        for (count, at_ends) in
            [1, 2, 7, 8].into_iter().flat_map(|count| [(count, (0.0, 0.0)), (count, (0.3, 1.7))])
        {
            let masses: Vec<f64> = (0..count).map(|k| 1.0 + (k as f64).sin()).collect();
            let mut rates: Vec<_> = (0..=count).map(|k| (k as f64, 1.0 + (k as f64).cos())).collect();
            (rates[0], rates[count]) = (at_ends, at_ends);
            let steps = [0.1, 30.0];
            for (new, step) in implicit_euler(&masses, &rates, steps).iter().zip(steps) {
                let flow = |face: usize| {
                    rates[face].1 * new[(face + count - 1) % count] - rates[face].0 * new[face % count]
                };
                assert!(
                    (0..count).all(|k| (new[k] - masses[k] - step * (flow(k) - flow(k + 1))).abs() < 1e-11)
                );
            }
        }
    }
}
