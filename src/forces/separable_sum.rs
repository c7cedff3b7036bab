//! Sums of a kernel Σ f(x) g(y), in O(N): each g is added up once, and each particle multiplies the totals by its own f.
//!
//! A difference x − y is taken as (x − c) − (y − c), with c the mean of the sources, so an offset costs no digits.

use crate::{
    formula::{FactorPair, Machine, ProductForm},
    model::Field,
    simd::{runs, sum_of, update, vectorised},
    space::{Particles, View},
};

/// If one particle makes up more than this share of Σ g², over (Σ |g|)², taking its own term out would cancel too many digits.
const DOMINANT: f64 = 0.999;

pub struct SeparableSum<'a> {
    separation: &'a ProductForm,
    machine: Machine,
    /// A function of x − y alone has no term that dwarfs the others' forces.
    is_plain: bool,
    /// For each replica, as are the totals.
    centres: Particles,
    centred: Particles,
    factors: Particles,
    /// The factors that are a g.
    summed: Vec<usize>,
    /// For each factor, its sum over the sources if it is one of those.
    totals: Particles,
    /// Whether the sums of each replica are accurate.
    are_accurate: Vec<bool>,
}

/// Whether one of the `values` is nearly all of them.
fn is_dominated(values: &[f64]) -> bool {
    vectorised!(_ => {
        let size = sum_of(values, values, |g, _| g.abs());
        sum_of(values, values, |g, _| (g / size).powi(2)) > DOMINANT
    })
}

impl<'a> SeparableSum<'a> {
    pub fn new(kernel: &'a Field) -> Option<Self> {
        let separation = kernel.separation()?;
        let mut summed: Vec<usize> =
            separation.terms.iter().flatten().filter_map(|pair| pair.other).collect();
        summed.sort_unstable();
        summed.dedup();
        let factors = separation.factors.outputs();
        Some(Self {
            separation,
            machine: Machine::new(&separation.factors),
            is_plain: kernel.is_plain(),
            centres: Particles::zeros(0, kernel.dimension()),
            centred: Particles::zeros(0, kernel.dimension()),
            factors: Particles::zeros(0, factors),
            summed,
            totals: Particles::zeros(0, factors),
            are_accurate: Vec::new(),
        })
    }

    /// Finds the factors of `sites`. They may be positions alone where no more is read, or only the g are wanted.
    fn evaluate(&mut self, sites: View) {
        let dimension = self.centres.dimension();
        self.centred.resize(sites.count());
        self.factors.resize(sites.count());
        vectorised!(simd => for c in 0..dimension {
            let (out, centres) = (self.centred.column_mut(c), self.centres.column(c));
            runs::combine(simd, out, [sites.column(c); 2], centres, #[inline(always)] |[_, x, _, centre]| x - centre);
        });
        if self.is_plain {
            return self.machine.evaluate(self.centred.all(), &mut self.factors.all_columns_mut());
        }
        let column = |k: usize| match k.checked_sub(dimension) {
            Some(k) => sites.column(k.min(sites.dimension() - 1)),
            None => self.centred.column(k),
        };
        self.machine.over_columns(&column, None, &mut self.factors.all_columns_mut());
    }

    /// Finds the centres and the totals of `sources`, which are replicas of `n`.
    fn add_up(&mut self, sources: View, n: usize) {
        self.centres.resize(sources.count() / n);
        self.totals.resize(sources.count() / n);
        vectorised!(simd => for c in 0..self.centres.dimension() {
            let centres = self.centres.column_mut(c);
            runs::add_up(simd, [sources.column(c); 2], centres, #[inline(always)] |x, _| x);
            centres.iter_mut().for_each(|sum| *sum /= n as f64);
        });
        self.evaluate(sources);
        self.are_accurate.clear();
        self.are_accurate.resize(self.totals.count(), true);
        vectorised!(simd => for &k in &self.summed {
            let totals = self.totals.column_mut(k);
            runs::add_up(simd, [self.factors.column(k); 2], totals, #[inline(always)] |g, _| g);
            self.are_accurate.iter_mut().zip(totals).for_each(|(is_accurate, total)| *is_accurate &= total.is_finite());
        });
    }

    /// Writes the sums from the factors at hand. There are so many `sources`, with the targets among them if `is_within`.
    fn multiply_out(&self, sources: usize, is_within: bool, out: &mut [&mut [f64]]) {
        let others = (sources - usize::from(is_within)) as f64;
        vectorised!(simd => for (out, terms) in out.iter_mut().zip(&self.separation.terms) {
            out.fill(0.0);
            for &FactorPair { own, other } in terms {
                let f = self.factors.column(own);
                match other.map(|k| (self.totals.column(k), self.factors.column(k))) {
                    Some((totals, g)) if is_within => {
                        runs::combine(simd, out, [f, g], totals, #[inline(always)] |[sum, f, g, total]| sum + f * (total - g));
                    }
                    other => {
                        let total = other.map_or(others, |(totals, _)| totals[0]);
                        update(out, f, |sum, f| sum + f * total);
                    }
                }
            }
        });
    }

    /// Writes the sums within each replica of `n` among `sites`. Returns for each whether they are accurate.
    pub fn within(&mut self, sites: View, n: usize, out: &mut [&mut [f64]]) -> &[bool] {
        self.add_up(sites, n);
        for &k in self.summed.iter().filter(|_| !self.is_plain) {
            let replicas = self.are_accurate.iter_mut().zip(self.factors.column(k).chunks(n));
            replicas.for_each(|(is_accurate, values)| *is_accurate &= !is_dominated(values));
        }
        self.multiply_out(n, true, out);
        &self.are_accurate
    }

    /// Writes for each of `targets` the sum over `sources`. False if that cannot be done accurately.
    pub fn between(&mut self, targets: View, sources: View, out: &mut [&mut [f64]]) -> bool {
        self.add_up(sources, sources.count());
        self.evaluate(targets);
        self.multiply_out(sources.count(), false, out);
        self.are_accurate[0]
    }
}
