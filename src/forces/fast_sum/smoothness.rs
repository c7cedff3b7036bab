//! How large K and one of its derivatives are over a cube of differences.
//!
//! Samples could miss a narrow feature, so a formula is bounded in interval arithmetic.

use std::collections::BinaryHeap;

use smallvec::SmallVec;

use crate::{
    formula::{Taylor, interval::Interval},
    model::Field,
    stats::{largest_size, spaced},
};

/// The boxes that may be cut, for each coordinate.
const MOST_CUTS: usize = 3000;
/// A bound is tight enough when it costs this factor in the spacing of the lattice.
const WASTED_SPACING: f64 = 1.06;
/// A box this small, as a share of the cube, holds a singularity or a feature that no lattice resolves.
const SMALLEST_BOX: f64 = 1e-6;
/// Samples resolve K if their highest differences are under this share of it.
const RESOLVED: f64 = 1e-8;

/// Suprema over the cube, in any component.
#[derive(Clone, Copy)]
pub struct Smoothness {
    /// Of |K|.
    pub size: f64,
    /// Of |∂^q K| / q! along any coordinate, with the half-width of the cube as the unit of length.
    pub derivative: f64,
}

/// A box of differences, with bounds on K there.
struct Patch {
    sides: SmallVec<[Interval; 3]>,
    /// The coordinate of the derivative.
    along: usize,
    bounds: Smoothness,
}

struct Search {
    taylor: Taylor,
    reach: f64,
    order: usize,
    patches: Vec<Patch>,
    /// The bound and the index of each patch not yet cut. Among equals the newest comes first.
    open: BinaryHeap<(u64, usize)>,
}

impl Search {
    fn enclose(&mut self, along: usize, side: impl Fn(usize) -> Interval) -> Smoothness {
        self.taylor.expand(self.order, side, |c| if c == along { self.reach.into() } else { Interval::ZERO });
        let largest = |k: usize| self.taylor.outputs(k).map(|term| term.abs().high).fold(0.0, f64::max);
        Smoothness { size: largest(0), derivative: largest(self.order) }
    }

    fn add(&mut self, sides: SmallVec<[Interval; 3]>, along: usize) {
        let bounds = self.enclose(along, |c| sides[c]);
        // The bits of positive numbers are in their order.
        let key = if bounds.size.is_finite() { bounds.derivative } else { f64::INFINITY };
        self.open.push((key.to_bits(), self.patches.len()));
        self.patches.push(Patch { sides, along, bounds });
    }
}

impl Smoothness {
    /// Rigorous bounds for differences up to `reach`, unless K is code or they are infinite.
    pub fn bounded(kernel: &Field, dimension: usize, reach: f64, order: usize) -> Option<Self> {
        let taylor = kernel.program().taylor()?;
        let mut search = Search { taylor, reach, order, patches: Vec::new(), open: BinaryHeap::new() };
        for along in 0..dimension {
            search.add(SmallVec::from_elem(Interval::new(-reach, reach), dimension), along);
        }
        let mut attained = 0f64;
        for _ in 0..MOST_CUTS * dimension {
            let &(key, index) = search.open.peek()?;
            let (sides, along) = (search.patches[index].sides.clone(), search.patches[index].along);
            let widest = crate::stats::argmax(sides.iter().map(|side| side.width()));
            attained = attained.max(search.enclose(along, |c| sides[c].middle().into()).derivative);
            let is_tight = f64::from_bits(key) <= WASTED_SPACING.powi(order as i32) * attained;
            if is_tight || sides[widest].width() < SMALLEST_BOX * reach {
                break;
            }
            search.open.pop();
            for half in sides[widest].split(sides[widest].middle()) {
                let mut sides = sides.clone();
                sides[widest] = half;
                search.add(sides, along);
            }
        }
        let open = || search.open.iter().map(|&(_, index)| search.patches[index].bounds);
        let size = open().map(|bounds| bounds.size).fold(0.0, f64::max);
        let derivative = open().map(|bounds| bounds.derivative).fold(0.0, f64::max);
        (size + derivative).is_finite().then_some(Self { size, derivative })
    }

    /// What differences of samples show in d = 1, unless K looks rough.
    pub fn sampled(kernel: &Field, reach: f64, order: usize) -> Option<Self> {
        [1 << 10, 1 << 15].into_iter().find_map(|intervals: usize| {
            let points: Vec<f64> = spaced(-reach, reach, intervals).collect();
            let mut values = kernel.machine().tabulate(&points);
            let size = largest_size(&values);
            let is_finite = values.iter().all(|value| value.is_finite());
            for _ in 0..order {
                values = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
            }
            let scale: f64 = (1..=order).map(|k| intervals as f64 / 2.0 / k as f64).product();
            let difference = largest_size(&values);
            (is_finite && difference <= RESOLVED * size)
                .then_some(Self { size, derivative: 2.0 * scale * difference })
        })
    }
}
