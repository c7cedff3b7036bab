//! The sites of some particles: their positions, the time and their means.

use std::ops::Range;

use super::mean_sum::MeanSum;
use crate::{
    batch::Partition,
    model::{Field, Model},
    noise::Key,
    space::{Particles, View},
};

/// They are kept only if some term of the model reads more than positions.
pub struct Sites {
    dimension: usize,
    is_kept: bool,
    /// Whether K or the term of a mean is evaluated on them.
    serve_sums: bool,
    values: Particles,
    means: Vec<MeanSum>,
    /// Those of a cloud over which the means are taken.
    cloud: Particles,
}

/// What the means of a site are taken over.
pub enum MeansOver<'a> {
    /// The particles of its replica.
    Replicas,
    /// A cloud in so many parts, of which each serves its share of the particles.
    Cloud(&'a Particles, usize),
    /// A law, for which this writes the column with each index.
    Law(&'a dyn Fn(usize, &mut [f64])),
}

/// The places of one out of so many equal `parts`.
pub fn share(points: &Particles, part: usize, parts: usize) -> Range<usize> {
    part * points.count() / parts..(part + 1) * points.count() / parts
}

fn place(sites: &mut Particles, x: View, time: f64) {
    sites.resize(x.count());
    (0..x.dimension()).for_each(|c| sites.column_mut(c).copy_from_slice(x.column(c)));
    sites.column_mut(x.dimension()).fill(time);
}

impl Sites {
    pub fn new(model: &Model) -> Self {
        let (mut means, mut first) = (Vec::new(), model.dimension + 1);
        for mean in &model.means {
            means.push(MeanSum::new(mean, first));
            first += mean.columns();
        }
        Self {
            dimension: model.dimension,
            is_kept: !means.is_empty() || model.fields().any(Field::needs_sites),
            serve_sums: (model.has_kernel() && !model.interaction.is_plain())
                || means.iter().any(MeanSum::needs_sites),
            values: Particles::zeros(0, first),
            cloud: Particles::zeros(0, model.dimension + 1),
            means,
        }
    }

    /// Takes new positions and a new time. The means stay as they are, if the particles are as many.
    pub fn move_to(&mut self, x: &Particles, time: f64) {
        if self.is_kept {
            place(&mut self.values, x.all(), time);
        }
    }

    /// The same, as far as K and the means need it.
    pub fn move_for_sums(&mut self, x: &Particles, time: f64) {
        match self.serve_sums {
            true => self.move_to(x, time),
            false if self.is_kept => self.values.resize(x.count()),
            false => {}
        }
    }

    /// Column `k` of the means.
    pub fn mean(&self, k: usize) -> &[f64] {
        self.values.column(self.dimension + 1 + k)
    }

    /// What to evaluate `field` on, for particles at `x`.
    pub fn or_positions<'a>(&'a self, field: &Field, x: &'a Particles) -> &'a Particles {
        if self.is_kept && !field.is_plain() { &self.values } else { x }
    }

    /// The sites of the particles at `x`, as far as they are kept.
    pub fn all<'a>(&'a self, x: &'a Particles) -> &'a Particles {
        if self.is_kept { &self.values } else { x }
    }

    /// Takes the means within batches, out of replicas of `n`.
    pub fn average_in_batches(&mut self, x: &Particles, partition: &Partition, n: usize) {
        self.means.iter_mut().for_each(|mean| mean.in_batches(&mut self.values, x, partition, n));
    }

    /// The evaluations that the means over pairs take in one batch of `size` out of `n`.
    pub fn pair_evaluations(&self, size: usize, n: usize) -> f64 {
        self.means.iter().map(|mean| mean.pair_evaluations(size, n)).sum()
    }

    /// Gives the particles in `range` the means over `cloud`, none of which may be over pairs.
    pub fn average_over(&mut self, cloud: View, time: f64, range: Range<usize>) {
        if self.means.is_empty() {
            return;
        }
        place(&mut self.cloud, cloud, time);
        for (column, value) in self.means.iter_mut().flat_map(|mean| mean.over(self.cloud.all())) {
            self.values.column_mut(column)[range.clone()].fill(value);
        }
    }

    /// A copy of the sites of replicas of `n` at `x`, whether or not they are kept.
    pub fn whole(&mut self, x: &Particles, time: f64, n: usize, over: MeansOver) -> Particles {
        place(&mut self.values, x.all(), time);
        match over {
            _ if self.means.is_empty() => {}
            MeansOver::Replicas => {
                let replicas = 0..(x.count() / n) as u64;
                self.average_in_batches(x, &Partition::new(Key::new(0), replicas, n, n), n);
            }
            MeansOver::Cloud(cloud, parts) => {
                for part in 0..parts {
                    self.average_over(cloud.view(share(cloud, part, parts)), time, share(x, part, parts));
                }
            }
            MeansOver::Law(means) => self.means_mut().enumerate().for_each(|(k, column)| means(k, column)),
        }
        self.values.clone()
    }

    /// Each column of the means, to be filled from elsewhere.
    pub fn means_mut(&mut self) -> impl Iterator<Item = &mut [f64]> {
        self.values.all_columns_mut().into_iter().skip(self.dimension + 1)
    }
}
