//! Rigorous upper bounds, by branch and bound: the box with the highest bound is cut, until that bound meets a
//! value that is attained or the budget is spent.

use std::{cmp::Ordering, collections::BinaryHeap};

use super::{
    ascent::Peak,
    line::{SearchLine, Vector, axis},
    probe::{Probe, SearchSite},
    size::FieldSize,
};
use crate::formula::interval::Interval;

/// A bound this near to a value attained is not worth lowering.
const TIGHT: f64 = 1e-3;
/// The nodes of the formula that may be visited in all.
const BUDGET: usize = 400_000;
const MOST_CUTS_ON_A_LINE: usize = 2000;
const MOST_CUTS_IN_SPACE: usize = 300;
/// The places without a bound that are traced before giving up.
const MOST_SUSPECTS: usize = 8;

struct SearchBox {
    sides: Vec<Interval>,
    /// What the size is at most within it.
    bound: f64,
    /// How many cuts made it.
    cuts: usize,
}

/// Among equal bounds the smallest box goes first, so that one without a bound is traced to a point.
impl Ord for SearchBox {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bound.total_cmp(&other.bound).then(self.cuts.cmp(&other.cuts))
    }
}

impl PartialOrd for SearchBox {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for SearchBox {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for SearchBox {}

impl SearchBox {
    fn middle(&self) -> Vector {
        self.sides.iter().map(|side| side.middle()).collect()
    }

    /// The side to cut and the place, unless all are too short. A side that spans many orders of magnitude above
    /// `finest` is cut halfway through them.
    fn cut(&self, finest: f64) -> Option<(usize, f64)> {
        let stretched = |side: Interval| side.rising(|x| (x / finest).asinh());
        let relative_width = |side: &Interval| side.width() / (side.abs().low + finest);
        let c = crate::stats::argmax(self.sides.iter().map(relative_width));
        let side = self.sides[c];
        match relative_width(&side) {
            ..1e-14 => None,
            ..1.0 => Some((c, side.middle())),
            _ => Some((c, finest * stretched(side).middle().sinh())),
        }
    }
}

/// What is known of a size over a range.
pub struct Enclosed {
    /// It is nowhere above this, which may be infinite.
    pub bound: f64,
    /// The best site met on the way, if it is above the level that was known.
    pub peak: Option<Peak>,
    /// Points next to which there is no bound.
    pub suspects: Vec<Vector>,
}

/// Encloses `size` where the largest coordinate lies within `radii`. `attained` is a level that need not be
/// undercut. `None` for code.
pub fn enclose(probe: &mut Probe, size: FieldSize, radii: Interval, mut attained: f64) -> Option<Enclosed> {
    let mut taylor = probe.taylor.clone()?;
    let dimension = probe.dimension();
    let affordable_cuts = BUDGET / (taylor.size() * dimension);
    let most_cuts =
        affordable_cuts.min(if dimension == 1 { MOST_CUTS_ON_A_LINE } else { MOST_CUTS_IN_SPACE });
    let mut bounded =
        |sides: Vec<Interval>, cuts: usize| SearchBox { bound: size.over(&mut taylor, &sides), sides, cuts };
    let whole = vec![Interval::new(-radii.high, radii.high); dimension];
    let mut boxes = BinaryHeap::new();
    if radii.low == 0.0 {
        boxes.push(bounded(whole, 0));
    } else {
        // Two slabs for each coordinate cover the shell.
        for c in 0..dimension {
            for side in [radii, -radii] {
                let mut sides = whole.clone();
                sides[c] = side;
                boxes.push(bounded(sides, 0));
            }
        }
    }
    let mut found = Enclosed { bound: f64::NEG_INFINITY, peak: None, suspects: Vec::new() };
    for _ in 0..most_cuts {
        let Some(top) = boxes.pop() else { break };
        if top.bound <= attained + TIGHT * attained.abs() {
            boxes.push(top);
            break;
        }
        let cut = top.cut(probe.finest);
        let is_hopeless =
            top.bound == f64::INFINITY && found.suspects.len() >= MOST_SUSPECTS && top.cuts > 16;
        let Some((c, place)) = cut.filter(|_| !is_hopeless) else {
            found.bound = found.bound.max(top.bound);
            if cut.is_none() {
                found.suspects.push(top.middle());
            }
            continue;
        };
        let site = SearchSite {
            line: SearchLine::new(&top.middle(), &axis(dimension, c)),
            spacing: top.sides[c].width(),
        };
        let value = size.at(probe, &site);
        if value > attained {
            attained = value;
            found.peak = Some(Peak { value, site });
        }
        for side in top.sides[c].split(place) {
            let mut sides = top.sides.clone();
            sides[c] = side;
            boxes.push(bounded(sides, top.cuts + 1));
        }
    }
    if let Some(top) = boxes.peek() {
        found.bound = top.bound.max(found.bound);
    }
    Some(found)
}
