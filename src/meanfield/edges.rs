//! The edges of the interval on which b and σ have values. A grid may pass them, as long as the law does not.

use super::Mesh;
use crate::stats::argmax;

/// The law is at an edge if it has this much mass there.
const NOTABLE_MASS: f64 = 1e-6;
/// A start at an edge is shared among cells, so many of which may lie beyond it.
const BLUR: usize = 2;
/// An edge repels if the log of a density without flux rises by this much over the first cell. That takes a σ that vanishes
/// there, as under Feller's condition, or a strong drift.
const REPELLING: f64 = 1.0 / 3.0;

/// Lets mass cross the faces beyond the edges only inwards. Fails with a face without a value that the law reaches.
pub fn close(grid: Mesh, masses: &[f64], speed: &mut [f64], diffusion: &mut [f64]) -> Result<(), usize> {
    let is_closed = |face: &usize| !(speed[*face] + diffusion[*face]).is_finite();
    let Some(any_closed) = (0..=grid.cells).find(is_closed) else { return Ok(()) };
    if grid.is_circle {
        return Err(any_closed);
    }
    let heaviest = argmax(masses.iter().copied());
    let mut near = heaviest.saturating_sub(BLUR - 1)..=grid.cells.min(heaviest + BLUR);
    let open = near.find(|face| !is_closed(face)).ok_or(heaviest)?;
    let (below, above) = ((0..open).rev().find(is_closed), (open..=grid.cells).find(is_closed));
    // The faces and the cells from each edge outwards, with the last open face and the way in.
    let sides = [
        below.map(|face| ((0..=face).rev().collect::<Vec<_>>(), face + 1, 1.0)),
        above.map(|face| ((face..=grid.cells).collect(), face - 1, -1.0)),
    ];
    for (faces, last_open, inwards) in sides.into_iter().flatten() {
        let inside = |face: &usize| masses[if inwards > 0.0 { *face } else { face - 1 }].abs();
        let (beside, beyond) = faces.split_at(faces.len().min(1 + BLUR));
        let [beside, beyond] = [beside, beyond].map(|faces| faces.iter().map(inside).sum::<f64>());
        let repels = inwards * speed[last_open] * grid.spacing >= REPELLING * diffusion[last_open];
        if beyond > NOTABLE_MASS || (beside > NOTABLE_MASS && !repels) {
            return Err(faces[0]);
        }
        let pull = inwards * (speed[last_open].abs() + diffusion[last_open] / grid.spacing);
        faces.into_iter().for_each(|face| (speed[face], diffusion[face]) = (pull, 0.0));
    }
    Ok(())
}
