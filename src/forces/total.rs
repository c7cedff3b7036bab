//! The total force on every particle, from its batch, its whole replica, a cloud or a law; and σ there.

use std::{cell::OnceCell, ops::Range};

use super::{
    Need, Summation, Sums, Undefined, Work,
    batch_sum::BatchSum,
    fast_sum::{FastSum, SumRequest},
    flow::{Flow, Lost},
    separable_sum::SeparableSum,
    shared_sum,
    sides::Sides,
    sites::{MeansOver, Sites, share},
};
use crate::{
    batch::{Partition, Tiling},
    formula::Machine,
    model::{Input, MatrixTerm, Model, Sigma},
    simd::{sum_of, vectorised},
    space::{CHUNK, Particles, View},
};

/// Evaluators and scratch space for the forces on replicas of `n` particles each.
pub struct Forces<'a> {
    model: &'a Model,
    n: usize,
    summation: Summation,
    drift: Machine,
    sigma: Option<Machine>,
    /// That of each term of a matrix σ, made when first needed.
    of_matrix: [Option<Machine>; 3],
    /// Those of b and of σ, made when first needed.
    slopes: [Option<Machine>; 2],
    /// Made when first needed.
    sides: Option<Box<Sides>>,
    kernel: BatchSum,
    /// False if K is 0.
    has_kernel: bool,
    /// K, if it is a number for each coordinate.
    constant_kernel: Option<Vec<f64>>,
    fast: FastSum<'a>,
    /// For the sums within a replica, if they go through means.
    separable: Option<Box<SeparableSum<'a>>>,
    /// The same for those over a cloud, from the first on.
    from_cloud: OnceCell<Option<SeparableSum<'a>>>,
    sites: Sites,
    /// Made when first needed.
    flow: Option<Box<Flow<'a>>>,
    /// Whether some term may have no value somewhere. Only then are the results searched for that.
    is_watchful: bool,
    undefined: Option<Undefined>,
}

fn separable(model: &Model, summation: Summation, sums: Sums) -> Option<SeparableSum<'_>> {
    summation.through_means(model, sums).and_then(|_| SeparableSum::new(&model.interaction))
}

impl<'a> Forces<'a> {
    /// For any number of replicas stepped together.
    pub fn new(model: &'a Model, n: usize, summation: Summation) -> Self {
        Self {
            model,
            n,
            summation,
            drift: model.drift.machine(),
            sigma: if let Sigma::Varying(field) = &model.sigma { Some(field.machine()) } else { None },
            of_matrix: [None, None, None],
            slopes: [None, None],
            sides: None,
            kernel: BatchSum::new(&model.interaction),
            has_kernel: model.has_kernel(),
            constant_kernel: model.interaction.constants().filter(|_| summation != Summation::Fast),
            fast: FastSum::new(model),
            separable: separable(model, summation, Sums::within(n, Need::Scheme)).map(Box::new),
            from_cloud: OnceCell::new(),
            sites: Sites::new(model),
            flow: None,
            is_watchful: model.fields().any(|field| field.program().may_be_undefined()),
            undefined: None,
        }
    }

    pub(super) fn is_watchful(&self) -> bool {
        self.is_watchful
    }

    /// The first term that had no value.
    pub fn take_undefined(&mut self) -> Option<Undefined> {
        self.undefined.take()
    }

    /// Looks for a term without a value, if `out` is not finite. The particles `x` act on each other, unless a `cloud` does.
    fn watch(&mut self, x: &Particles, cloud: Option<&Particles>, out: &Particles) {
        if !self.is_watchful || self.undefined.is_some() {
            return;
        }
        // A sum is finite only if every term is, and is much quicker to find.
        let is_finite =
            |values: &&[f64]| vectorised!(_ => sum_of(values, values, |value, _| value)).is_finite();
        let mut suspects = (0..out.dimension()).map(|c| out.column(c)).filter(|values| !is_finite(values));
        let Some(i) = suspects.find_map(|values| values.iter().position(|value| !value.is_finite())) else {
            return;
        };
        let sites = self.sites.all(x);
        let first = i / self.n * self.n;
        let (others, own_index) = match cloud {
            Some(cloud) => (cloud.all(), None),
            None => (sites.view(first..x.count().min(first + self.n)), Some(i - first)),
        };
        self.undefined = self.model.undefined_at(sites.all(), i, others, own_index);
    }

    /// b plus the mean of K over the rest of each particle's batch. `work` gets the cost, in equal shares of the particles.
    pub fn in_batches(
        &mut self,
        x: &Particles,
        time: f64,
        partition: &Partition,
        need: Need,
        out: &mut Particles,
        work: &mut [Work],
    ) {
        self.place(x, time, partition, work);
        if self.has_kernel {
            self.sum_over_batches(x, partition, need, out, work);
            self.add_drift(x, 1.0 / (partition.tiling.size - 1) as f64, out);
        } else {
            self.write_drift(x, out);
        }
        self.watch(x, None, out);
    }

    /// Moves the sites to `x`, with the means of the batches. Those over pairs count as evaluations of a kernel.
    pub fn place(&mut self, x: &Particles, time: f64, partition: &Partition, work: &mut [Work]) {
        self.sites.move_to(x, time);
        self.average(x, partition, work);
    }

    fn average(&mut self, x: &Particles, partition: &Partition, work: &mut [Work]) {
        self.sites.average_in_batches(x, partition, self.n);
        let (size, shares) = (partition.tiling.size, work.len());
        let per_batch = self.sites.pair_evaluations(size, self.n);
        if per_batch > 0.0 {
            work.iter_mut()
                .for_each(|work| work.kernel_evaluations += per_batch * (x.count() / shares / size) as f64);
        }
    }

    /// Finds the means of the batches, and writes the `sums` of K over them. The sites are fit for no other term afterwards.
    pub fn gather(
        &mut self,
        x: &Particles,
        time: f64,
        partition: &Partition,
        need: Need,
        sums: Option<&mut Particles>,
        work: &mut [Work],
    ) {
        self.sites.move_for_sums(x, time);
        self.average(x, partition, work);
        if let Some(sums) = sums {
            self.sum_over_batches(x, partition, need, sums, work);
        }
    }

    /// Those of the last force.
    pub fn last_sites(&self) -> &Sites {
        &self.sites
    }

    /// The position, the time and the means of each particle.
    pub fn sites(&mut self, x: &Particles, time: f64, over: MeansOver) -> Particles {
        self.sites.whole(x, time, self.n, over)
    }

    fn write_drift(&mut self, x: &Particles, out: &mut Particles) {
        self.drift.evaluate_all(self.sites.or_positions(&self.model.drift, x), out);
    }

    /// The same for a cloud, whose means are over all of it. Those of a batch would bias any term that is not linear in them.
    pub fn within_cloud(
        &mut self,
        cloud: &Particles,
        time: f64,
        partition: &Partition,
        out: &mut Particles,
        work: &mut [Work],
    ) {
        self.sites.move_to(cloud, time);
        self.sites.average_over(cloud.all(), time, 0..cloud.count());
        self.sum_over_batches(cloud, partition, Need::Reference, out, work);
        self.add_drift(cloud, 1.0 / (partition.tiling.size - 1) as f64, out);
        self.watch(cloud, None, out);
    }

    /// Writes b alone, with the means of the batches.
    pub fn drift_in_batches(
        &mut self,
        x: &Particles,
        time: f64,
        partition: &Partition,
        out: &mut Particles,
        work: &mut [Work],
    ) {
        self.place(x, time, partition, work);
        self.write_drift(x, out);
        self.watch(x, None, out);
    }

    /// Writes the mean of K alone.
    pub fn interaction_in_batches(
        &mut self,
        x: &Particles,
        time: f64,
        partition: &Partition,
        need: Need,
        out: &mut Particles,
        work: &mut [Work],
    ) {
        if !self.has_kernel {
            return out.fill(0.0);
        }
        self.place(x, time, partition, work);
        self.sum_over_batches(x, partition, need, out, work);
        let others = (partition.tiling.size - 1) as f64;
        out.all_columns_mut().into_iter().flatten().for_each(|sum| *sum /= others);
        self.watch(x, None, out);
    }

    /// Writes numbers that change when a particle crosses a pole of b, or a pair in a batch one of K. The sites are
    /// those of the last force.
    pub fn sides(&mut self, x: &Particles, partition: &Partition, out: &mut Particles) {
        let sides = self.sides.get_or_insert_with(|| Box::new(Sides::new(self.model)));
        sides.write(&self.sites, x, partition, out);
    }

    /// Writes where the mean of K over each batch carries the particles from `time` on, over `span`. The means stay those of the start.
    pub fn follow_pairs(
        &mut self,
        x: &Particles,
        [time, span]: [f64; 2],
        partition: &Partition,
        out: &mut Particles,
        work: &mut [Work],
    ) -> Result<(), Lost> {
        let kernel = &self.model.interaction;
        if !self.has_kernel {
            out.copy_from(x);
            return Ok(());
        }
        if kernel.reads(Input::is_mean) {
            self.place(x, time, partition, work);
        } else {
            self.sites.move_to(x, time);
        }
        let sites = self.sites.or_positions(kernel, x);
        work.iter_mut().for_each(|work| work.direct_sums += f64::from(partition.is_whole));
        let flow = self.flow.get_or_insert_with(|| Box::new(Flow::new(self.model, sites.dimension())));
        let outcome = flow.follow(sites, partition, span, out, work);
        if matches!(outcome, Err(Lost::NotFinite)) {
            self.kernel.write(self.sites.or_positions(kernel, x), partition, out);
            self.watch(x, None, out);
        }
        outcome
    }

    /// Writes the sums of K.
    fn sum_over_batches(
        &mut self,
        x: &Particles,
        partition: &Partition,
        need: Need,
        out: &mut Particles,
        work: &mut [Work],
    ) {
        let (size, n) = (partition.tiling.size, self.n);
        let batches_per_share = x.count() / work.len() / size;
        let direct = Work {
            kernel_evaluations: self.kernel.pairs.evaluations(size) * batches_per_share as f64,
            direct_sums: f64::from(partition.is_whole),
            ..Work::default()
        };
        if let Some(constants) = &self.constant_kernel {
            for (c, value) in constants.iter().enumerate() {
                out.column_mut(c).fill(value * (size - 1) as f64);
            }
            return;
        }
        let has_lattice = || self.summation.budget(self.model, Sums::within(n, need)).is_some();
        if !partition.is_whole || (self.separable.is_none() && !has_lattice()) {
            self.kernel.write(self.sites.or_positions(&self.model.interaction, x), partition, out);
            return work.iter_mut().for_each(|work| {
                work.kernel_evaluations += direct.kernel_evaluations;
                work.direct_sums += direct.direct_sums;
            });
        }
        let mut separable = self.separable.take();
        let sites = self.sites.or_positions(&self.model.interaction, x);
        let are_accurate =
            separable.as_mut().map(|own| own.within(sites.all(), n, &mut out.all_columns_mut()));
        for (replica, work) in work.iter_mut().enumerate() {
            if are_accurate.is_some_and(|each| each[replica]) {
                work.fast_sums += 1.0;
                work.spared_evaluations += direct.kernel_evaluations;
                continue;
            }
            let range = replica * n..(replica + 1) * n;
            let fast = match are_accurate {
                Some(_) => None,
                None => self.fast_sum(x.view(range.clone()), None, need, &mut out.columns_mut(range.clone())),
            };
            *work += match fast {
                Some(fast) => Work { spared_evaluations: direct.kernel_evaluations, ..fast },
                None => {
                    let own = self.sites.or_positions(&self.model.interaction, x).view(range.clone());
                    shared_sum::tiles(
                        &mut self.kernel.pairs,
                        own,
                        0,
                        Tiling::single(n),
                        &mut out.columns_mut(range),
                    );
                    direct
                }
            };
        }
        self.separable = separable;
    }

    /// Writes the sums through a lattice, if that is wanted and succeeds.
    fn fast_sum(
        &mut self,
        targets: View,
        sources: Option<View>,
        need: Need,
        out: &mut [&mut [f64]],
    ) -> Option<Work> {
        let sums = Sums { sources: sources.unwrap_or(targets).count(), targets: targets.count(), need };
        let budget = self.summation.budget(self.model, sums)?;
        let tolerance = sums.tolerance(self.model.dimension);
        let request = SumRequest { targets, sources, tolerance, budget };
        let error = self.fast.sum(request, &mut self.kernel.pairs, out)?;
        Some(Work { fast_sums: 1.0, force_error: error / (sums.sources - 1) as f64, ..Work::default() })
    }

    /// Writes the sums over `sources` for the `targets` among `x` through means, if that is wanted and succeeds.
    fn separated_from_cloud(
        &mut self,
        x: &Particles,
        targets: Range<usize>,
        sources: View,
        out: &mut [&mut [f64]],
    ) -> bool {
        let sums = Sums { sources: sources.count(), targets: targets.len(), need: Need::Cloud };
        self.from_cloud.get_or_init(|| separable(self.model, self.summation, sums));
        let targets = self.sites.or_positions(&self.model.interaction, x).view(targets);
        self.from_cloud
            .get_mut()
            .and_then(Option::as_mut)
            .is_some_and(|own| own.between(targets, sources, out))
    }

    /// b plus the mean of K over `cloud`, for one replica. If that is cut into `parts`, so are the particles, and
    /// each sees its own part.
    pub fn in_cloud(
        &mut self,
        x: &Particles,
        time: f64,
        cloud: &Particles,
        parts: usize,
        out: &mut Particles,
        work: &mut Work,
    ) {
        self.sites.move_to(x, time);
        for part in 0..parts {
            let (targets, sources) = (share(x, part, parts), cloud.view(share(cloud, part, parts)));
            self.sites.average_over(sources, time, targets.clone());
            let out = &mut out.columns_mut(targets.clone());
            if let Some(constants) = &self.constant_kernel {
                for (column, value) in out.iter_mut().zip(constants) {
                    column.fill(value * sources.count() as f64);
                }
            } else if self.separated_from_cloud(x, targets.clone(), sources, out) {
                work.fast_sums += 1.0;
            } else if let Some(fast) = self.fast_sum(x.view(targets.clone()), Some(sources), Need::Cloud, out)
            {
                *work += fast;
            } else {
                let targets = self.sites.or_positions(&self.model.interaction, x).view(targets);
                shared_sum::from_sources(&self.kernel.pairs, targets, sources, out);
                work.direct_sums += 1.0;
            }
        }
        self.add_drift(x, parts as f64 / cloud.count() as f64, out);
        self.watch(x, Some(cloud), out);
    }

    /// Adds b to `out`, the mean of K over a law. `means(k, column)` writes column k of the means over that law.
    pub fn in_law(
        &mut self,
        x: &Particles,
        time: f64,
        means: impl Fn(usize, &mut [f64]),
        out: &mut Particles,
    ) {
        self.sites.move_to(x, time);
        self.sites.means_mut().enumerate().for_each(|(k, column)| means(k, column));
        self.add_drift(x, 1.0, out);
        self.watch(x, None, out);
    }

    /// Writes a `term` of σ, which is a matrix, with `w` for each of its vectors. The means stay those of the last force.
    pub fn matrix_term(
        &mut self,
        term: MatrixTerm,
        x: &Particles,
        time: f64,
        w: &Particles,
        out: &mut Particles,
    ) {
        let Some(matrix) = self.model.sigma.matrix() else { return };
        if !matrix.entries.is_plain() {
            self.sites.move_to(x, time);
        }
        let (sites, inputs) = (self.sites.or_positions(&matrix.entries, x), matrix.entries.inputs().len());
        let machine = self.of_matrix[term as usize].get_or_insert_with(|| Machine::new(matrix.program(term)));
        out.for_pieces(CHUNK, machine, |machine, first, out| {
            let count = out[0].len();
            // What the sites lack is not read.
            let column = |k: usize| match k.checked_sub(inputs) {
                Some(k) => &w.column(k % w.dimension())[first..][..count],
                None => &sites.column(k.min(sites.dimension() - 1))[first..][..count],
            };
            machine.over_columns(&column, None, out);
            true
        });
        self.watch(x, None, out);
    }

    /// Writes σ, if it varies, or the sums of the rows of a matrix. The means stay those of the last force.
    pub fn sigma(&mut self, x: &Particles, time: f64, out: &mut Particles) {
        if self.model.sigma.matrix().is_some() {
            let mut ones = Particles::zeros(x.count(), 1);
            ones.column_mut(0).fill(1.0);
            return self.matrix_term(MatrixTerm::Product, x, time, &ones, out);
        }
        let (Some(machine), Some(field)) = (&mut self.sigma, self.model.sigma.field()) else { return };
        if !field.is_plain() {
            self.sites.move_to(x, time);
        }
        machine.evaluate_all(self.sites.or_positions(field, x), out);
        self.watch(x, None, out);
    }

    /// Writes the derivative of each σ, or else of each b, along its own coordinate. It is 0 where there is none, as at the edge
    /// of √max(x, 0). The means stay those of the last force, and `length` is that of the model.
    pub fn slope(&mut self, is_of_sigma: bool, x: &Particles, time: f64, length: f64, out: &mut Particles) {
        let field = if is_of_sigma { self.model.sigma.field() } else { Some(&self.model.drift) };
        let Some(field) = field else { return };
        if !field.is_plain() {
            self.sites.move_to(x, time);
        }
        let machine = self.slopes[usize::from(is_of_sigma)]
            .get_or_insert_with(|| Machine::new(&field.program().own_slopes(length)));
        machine.evaluate_all(self.sites.or_positions(field, x), out);
        for column in out.all_columns_mut() {
            vectorised!(_ => for slope in column {
                *slope = if slope.is_finite() { *slope } else { 0.0 };
            });
        }
    }

    /// Replaces `out` by b + `weight` · `out`.
    pub fn add_drift(&mut self, x: &Particles, weight: f64, out: &mut Particles) {
        let x = self.sites.or_positions(&self.model.drift, x);
        out.for_pieces(CHUNK, &mut self.drift, |drift, first, out| {
            drift.add_to(x.view(first..first + out[0].len()), weight, out);
            true
        });
    }
}
