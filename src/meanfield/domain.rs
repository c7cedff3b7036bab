//! The interval on which the equation is solved: wide enough to hold the law, and no wider.

use super::Mesh;
use crate::error::{Error, Result};

/// A domain is wide enough when its end cells never hold more than this.
const EDGE_MASS: f64 = 1e-9;
/// Cells that never hold this much are cut off.
const EMPTY: f64 = 1e-12;
const TRIAL_CELLS: usize = 256;
const MOST_WIDENINGS: usize = 60;
const MOST_NARROWINGS: usize = 8;

/// Adjusts the interval around `(low, high)` that starts with `margin` to spare. `solve` returns the most mass that
/// each cell may hold.
pub fn domain(
    (low, high): (f64, f64),
    margin: f64,
    solve: impl Fn(Mesh) -> Result<Vec<f64>>,
) -> Result<(f64, f64)> {
    // Cells must stay far wider than the gaps between floating-point numbers.
    let narrowest = 1e7 * f64::EPSILON * low.abs().max(high.abs());
    let (mut low, mut high) = (low - margin.max(narrowest), high + margin.max(narrowest));
    let (mut widenings, mut narrowings) = (0, 0);
    while widenings < MOST_WIDENINGS {
        let grid = Mesh::new(low, high, TRIAL_CELLS);
        let masses = solve(grid)?;
        let crowded = [masses[0], masses[TRIAL_CELLS - 1]].map(|mass| mass > EDGE_MASS);
        if crowded != [false; 2] {
            let growth = 0.3 * (high - low);
            (low, high) = (low - growth * f64::from(crowded[0]), high + growth * f64::from(crowded[1]));
            widenings += 1;
            continue;
        }
        let first = masses.iter().position(|&mass| mass > EMPTY).unwrap_or(0).saturating_sub(2);
        let end = TRIAL_CELLS.min(masses.iter().rposition(|&mass| mass > EMPTY).unwrap_or(TRIAL_CELLS) + 3);
        let is_narrowest = narrowings == MOST_NARROWINGS || grid.face(end) - grid.face(first) < narrowest;
        if 3 * (end - first) > 2 * TRIAL_CELLS || is_narrowest {
            return Ok((low, high));
        }
        (low, high) = (grid.face(first), grid.face(end));
        narrowings += 1;
    }
    Err(Error::run(
        "the mean-field law escapes every interval tried; use a drift that confines the particles, or a shorter T. \
         If it only grows from a tiny start, which equal cells cannot follow, use `ips` at a large N",
    ))
}
