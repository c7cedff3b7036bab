//! Sums of a smooth K over many sources in d ≤ 3, through a lattice.
//!
//! K(x − y) is interpolated in x and in y from the nodes around each. So the sources are spread onto the nodes, K is
//! summed over those by FFT, and the result is interpolated at the targets. A few sums are first found directly. They
//! say how small the error must be, which decides the lattice, and afterwards they check the result.

mod candidates;
mod convolution;
mod design;
mod lattices;
mod line;
mod region;
mod smoothness;
mod space;
mod stencil;
mod tiles;

pub use candidates::Candidates;
use convolution::FftBuffers;
use design::{CellFinder, Design};
use lattices::{Lattices, Recent};
use region::CoveredRegion;
use smallvec::SmallVec;
use tiles::InTiles;

use super::{pair_sum::PairSum, shared_sum};
use crate::{model::Model, space::View};

/// The most sums that are found directly, and the share of the time that all but the first may take.
const MOST_PROBES: usize = 8;
const PROBING_SHARE: f64 = 0.1;
/// The modelled nanoseconds of a direct sum, beyond its evaluations of K.
const PROBE_COST: f64 = 100.0;

/// An error that is always allowed, since the enclosure of a K that vanishes is rounded outwards.
const UNDERFLOW: f64 = 1e-280;

/// A number for each coordinate.
type PerCoordinate = SmallVec<[f64; 3]>;

/// Sums to be found.
#[derive(Clone, Copy)]
pub struct SumRequest<'a> {
    pub targets: View<'a>,
    /// If there are none, each target's sources are the other targets.
    pub sources: Option<View<'a>>,
    /// The error allowed, relative to the largest of the sums.
    pub tolerance: f64,
    /// The modelled nanoseconds beyond which direct sums are wanted instead.
    pub budget: f64,
}

/// A few sums found directly, and what follows from them.
struct Probes {
    /// Each with the index of its target.
    sums: SmallVec<[(usize, PerCoordinate); MOST_PROBES]>,
    /// The error allowed in any sum.
    allowed: f64,
    /// The cheapest lattice that is so accurate, and the bound on its error in K.
    design: Design,
    error: f64,
}

pub struct FastSum<'a> {
    model: &'a Model,
    /// K(0).
    at_origin: PerCoordinate,
    cells: Vec<line::CellPowers>,
    nodes: Vec<f64>,
    buffers: FftBuffers,
    recent: Recent,
}

impl<'a> FastSum<'a> {
    pub fn new(model: &'a Model) -> Self {
        let at_origin = model.interaction.machine().at(|_| 0.0).collect();
        Self {
            model,
            at_origin,
            cells: Vec::new(),
            nodes: Vec::new(),
            buffers: FftBuffers::default(),
            recent: Recent::default(),
        }
    }

    /// Writes the sums, and returns a bound on the error of each. Without one, `out` is of no use.
    pub fn sum(&mut self, request: SumRequest, pairs: &mut PairSum, out: &mut [&mut [f64]]) -> Option<f64> {
        let (targets, sources) = (request.targets, request.sources.unwrap_or(request.targets));
        let mut region = CoveredRegion::around(targets, request.sources);
        let own_term = |c: usize| if request.sources.is_none() { self.at_origin[c] } else { 0.0 };
        let own_terms: PerCoordinate = (0..targets.dimension()).map(own_term).collect();
        if region.half_width == 0.0 {
            for (c, column) in out.iter_mut().enumerate() {
                column.fill(sources.count() as f64 * self.at_origin[c] - own_terms[c]);
            }
            return self.at_origin.iter().all(|value| value.is_finite()).then_some(0.0);
        }
        if targets.dimension() == 3 {
            region = CoveredRegion::around_most(sources);
        }
        let candidates = Candidates::among(
            &mut self.recent,
            self.model,
            region.half_width,
            (sources.count(), targets.count()),
            request.budget,
        )?;

        let Probes { sums: probes, allowed, design, error } =
            self.probe(request, &candidates, &own_terms, pairs)?;

        if targets.dimension() == 3 {
            self.with_outliers(design, &region, (sources, targets), pairs, out);
            out.iter_mut().zip(&own_terms).for_each(|(column, &own)| subtract(column, own));
        } else {
            self.through_lattice(design, &region.centre, (sources, targets), &own_terms, out);
        }
        let agrees = |(i, sums): &(usize, PerCoordinate)| {
            sums.iter().zip(&*out).all(|(sum, out)| (out[*i] - sum).abs() <= allowed)
        };
        probes.iter().all(agrees).then_some(error * sources.count() as f64)
    }

    /// Finds sums directly for as long as that is cheap beside the lattice which they call for. `None` if none will do.
    fn probe(
        &self,
        request: SumRequest,
        candidates: &Candidates,
        own_terms: &[f64],
        pairs: &mut PairSum,
    ) -> Option<Probes> {
        let (targets, sources) = (request.targets, request.sources.unwrap_or(request.targets));
        // The bits of a position choose the probes: they vary, yet depend on the replica alone.
        let first = (targets.column(0)[0].to_bits() >> 8) as usize % targets.count();
        let cost_of_one = PROBE_COST + sources.count() as f64 * self.model.interaction.program().cost();
        let mut found = SmallVec::new();
        let mut allowed = UNDERFLOW;
        let mut best = None;
        for k in 1..=MOST_PROBES {
            let i = (first + k * targets.count() / MOST_PROBES) % targets.count();
            let sums = pairs.over(targets.part(i..i + 1), sources);
            let sums: PerCoordinate = sums.zip(own_terms).map(|(sum, own)| sum - own).collect();
            // A larger sum allows a larger error, and so a cheaper lattice.
            let before = allowed;
            for sum in &sums {
                allowed = allowed.max(request.tolerance * sum.abs());
            }
            found.push((i, sums));
            if k == 1 || allowed > before {
                best = candidates.best(allowed / sources.count() as f64);
            }
            if best
                .is_some_and(|(design, _)| k as f64 * cost_of_one > PROBING_SHARE * candidates.cost(design))
            {
                break;
            }
        }
        let (design, error) = best?;
        Some(Probes { sums: found, allowed, design, error })
    }

    /// Writes the sums over all sources. A pair with a member outside `region` is taken directly.
    fn with_outliers(
        &mut self,
        design: Design,
        region: &CoveredRegion,
        (sources, targets): (View, View),
        pairs: &PairSum,
        out: &mut [&mut [f64]],
    ) {
        let [near_sources, far_sources] = region.split(sources);
        let [near, far] = region.split(targets);
        let mut from_near = near.points.zeros_like();
        let mut from_far = near.points.zeros_like();
        let mut on_far = far.points.zeros_like();
        let inside = (near_sources.points.all(), near.points.all());
        self.through_lattice(design, &region.centre, inside, &[], &mut from_near.all_columns_mut());
        shared_sum::from_sources(
            pairs,
            near.points.all(),
            far_sources.points.all(),
            &mut from_far.all_columns_mut(),
        );
        shared_sum::from_sources(pairs, far.points.all(), sources, &mut on_far.all_columns_mut());
        for (c, column) in out.iter_mut().enumerate() {
            for (k, &i) in near.places.iter().enumerate() {
                column[i] = from_near.column(c)[k] + from_far.column(c)[k];
            }
            for (&i, &sum) in far.places.iter().zip(on_far.column(c)) {
                column[i] = sum;
            }
        }
    }

    /// Writes the sums less `own_terms`.
    fn through_lattice(
        &mut self,
        design: Design,
        centre: &[f64],
        (sources, targets): (View, View),
        own_terms: &[f64],
        out: &mut [&mut [f64]],
    ) {
        let finders: SmallVec<[CellFinder; 3]> =
            centre.iter().map(|&centre| CellFinder::new(design, centre)).collect();
        if let [finder] = finders[..] {
            self.cells.resize(design.cells(), line::CellPowers::default());
            self.nodes.resize(design.nodes, 0.0);
            line::spread(finder, sources.column(0), &mut self.cells, &mut self.nodes);
            self.recent
                .convolution_on_a_line(self.model, design)
                .along_line(&mut self.nodes, &mut self.buffers);
            subtract(&mut self.nodes, own_terms[0]);
            line::gather(finder, &self.nodes, &mut self.cells, targets.column(0), out[0]);
        } else {
            let convolution =
                self.model.kernel_cache::<Lattices>().convolution(&self.model.interaction, design);
            let mut sorted = InTiles::new(design, &finders, sources);
            let mut fields = convolution.in_space(space::spread(design, &finders, sorted.points.all()));
            fields.iter_mut().zip(own_terms).for_each(|(field, &own)| subtract(field, own));
            if !std::ptr::eq(sources.column(0), targets.column(0)) {
                sorted = InTiles::new(design, &finders, targets);
            }
            let mut sums = sorted.points.zeros_like();
            space::gather(design, &finders, &fields, sorted.points.all(), &mut sums.all_columns_mut());
            sorted.restore(&sums, out);
        }
    }
}

fn subtract(values: &mut [f64], constant: f64) {
    if constant != 0.0 {
        values.iter_mut().for_each(|value| *value -= constant);
    }
}
