//! A named average over the particles, and how it follows from their terms.

use super::Field;
use crate::{
    simd::{runs, sum_of, update, vectorised},
    space::{View, root_in_the_plane, symmetric_root},
};

/// A weight this far below the greatest, in its logarithm, is 0 in floating point.
const NEGLIGIBLE: f64 = -746.0;

/// What the columns of a mean hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum MeanShape {
    /// One number.
    Number,
    /// One for each coordinate.
    Vector,
    /// A covariance of vectors, row after row, and then its symmetric root.
    Covariance,
}

impl MeanShape {
    /// How many columns it takes.
    pub fn columns(self, dimension: usize) -> usize {
        match self {
            Self::Number => 1,
            Self::Vector => dimension,
            Self::Covariance => 2 * dimension * dimension,
        }
    }
}

/// How the terms are averaged.
#[derive(Clone, Copy, Debug, Default)]
pub struct Averaging {
    /// Whether the last output of the field is the logarithm of a weight.
    pub is_weighted: bool,
    /// Whether it is their covariance, in place of their mean.
    pub is_central: bool,
    /// Whether it is over all particles even where there are batches.
    pub ignores_batches: bool,
}

/// One of the model's means.
#[derive(Clone)]
pub struct Mean {
    /// Its name in formulas.
    pub name: String,
    /// Its terms: a function of the other particle, or of the pair. Only the first kind has weights or a covariance.
    pub field: Field,
    /// What is made of them.
    pub averaging: Averaging,
}

/// The columns of a mean for some replicas, and room to find them.
#[derive(Default)]
pub struct Averages {
    /// One column after another.
    values: Vec<f64>,
    replicas: usize,
    /// Those of the particles, and their sum in each replica.
    weights: Vec<f64>,
    totals: Vec<f64>,
    /// Each term less its mean, one after another.
    deviations: Vec<f64>,
}

impl Averages {
    /// Column `k`, for each replica.
    pub fn column(&self, k: usize) -> &[f64] {
        &self.values[k * self.replicas..][..self.replicas]
    }
}

/// Turns logarithms into weights, of which the greatest is 1. They are NaN if any has no value, or if none is finite.
pub fn to_weights(logarithms: &mut [f64]) {
    let greatest = logarithms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    for weight in logarithms {
        let relative = *weight - greatest;
        *weight = if relative < NEGLIGIBLE { 0.0 } else { libm::exp(relative) };
    }
}

/// A term times its weight. One without weight may be anything.
#[inline(always)]
pub fn weighed(term: f64, weight: f64) -> f64 {
    if weight == 0.0 { 0.0 } else { term * weight }
}

impl Mean {
    /// How many numbers each particle adds to it, besides a weight.
    pub fn terms(&self) -> usize {
        self.field.program().outputs() - usize::from(self.averaging.is_weighted)
    }

    /// Its shape. The covariance of one number is a number.
    pub fn shape(&self) -> MeanShape {
        match self.terms() {
            1 => MeanShape::Number,
            _ if self.averaging.is_central => MeanShape::Covariance,
            _ => MeanShape::Vector,
        }
    }

    /// Those that it fills in a site.
    pub fn columns(&self) -> usize {
        self.shape().columns(self.field.dimension())
    }

    /// Whether each column is the average of one output of its field.
    pub fn is_linear(&self) -> bool {
        !self.averaging.is_weighted && !self.averaging.is_central
    }

    /// The same with another field.
    pub fn with_field(&self, field: Field) -> Self {
        Self { field, ..self.clone() }
    }

    /// Its columns, over particles whose field has these `outputs`.
    pub fn over(&self, outputs: View) -> Vec<f64> {
        let mut averages = Averages::default();
        self.over_each(outputs, outputs.count(), &mut averages);
        averages.values
    }

    /// The same for each replica of `n`.
    pub fn over_each(&self, outputs: View, n: usize, out: &mut Averages) {
        let (replicas, terms, is_weighted) = (outputs.count() / n, self.terms(), self.averaging.is_weighted);
        out.replicas = replicas;
        out.values.resize(self.columns() * replicas, 0.0);
        out.totals.resize(replicas, n as f64);
        let Averages { values, weights, totals, .. } = out;
        if is_weighted {
            outputs.column(terms).clone_into(weights);
            for (own, total) in weights.chunks_mut(n).zip(&mut *totals) {
                to_weights(own);
                *total = own.iter().sum();
            }
        }
        vectorised!(simd => for (k, means) in values.chunks_mut(replicas).take(terms).enumerate() {
            let column = outputs.column(k);
            if is_weighted {
                for ((mean, terms), weights) in means.iter_mut().zip(column.chunks(n)).zip(weights.chunks(n)) {
                    *mean = sum_of(terms, weights, weighed);
                }
            } else {
                runs::add_up(simd, [column; 2], means, #[inline(always)] |term, _| term);
            }
            update(means, totals, |sum, total| sum / total);
        });
        if self.averaging.is_central {
            self.to_covariances(outputs, out);
        }
    }

    /// Replaces the means in `out`. Products of deviations lose no digits far from the origin.
    fn to_covariances(&self, outputs: View, out: &mut Averages) {
        let (Averages { values, replicas, weights, totals, deviations }, terms) = (out, self.terms());
        let (replicas, count) = (*replicas, outputs.count());
        deviations.resize(terms * count, 0.0);
        vectorised!(simd => {
            for (k, own) in deviations.chunks_mut(count).enumerate() {
                let means = &values[k * replicas..][..replicas];
                runs::combine(simd, own, [outputs.column(k); 2], means, #[inline(always)] |[_, term, _, mean]| term - mean);
                if self.averaging.is_weighted {
                    update(own, weights, |deviation, weight| weighed(deviation, weight.sqrt()));
                }
            }
            for (row, first) in deviations.chunks(count).enumerate() {
                for (other, second) in deviations.chunks(count).enumerate().skip(row) {
                    let place = (row * terms + other) * replicas;
                    let entries = &mut values[place..][..replicas];
                    runs::add_up(simd, [first, second], entries, #[inline(always)] |a, b| a * b);
                    update(entries, totals, |sum, total| sum / total);
                    values.copy_within(place..place + replicas, (other * terms + row) * replicas);
                }
            }
        });
        let (covariances, roots) = values.split_at_mut(terms * terms * replicas);
        if terms == 2 {
            return vectorised!(_ => write_roots_in_the_plane(covariances, roots));
        }
        for replica in (0..replicas).filter(|_| terms > 1) {
            let matrix: Vec<f64> = covariances[replica..].iter().step_by(replicas).copied().collect();
            roots[replica..]
                .iter_mut()
                .step_by(replicas)
                .zip(symmetric_root(&matrix, terms))
                .for_each(|(own, entry)| *own = entry);
        }
    }
}

/// Both have one entry after another, for each replica.
#[inline(always)]
fn write_roots_in_the_plane(covariances: &[f64], roots: &mut [f64]) {
    let replicas = roots.len() / 4;
    let [a, b, c] = [0, 1, 3].map(|k| &covariances[k * replicas..][..replicas]);
    let (first_row, second_row) = roots.split_at_mut(2 * replicas);
    let ((first, between), (again, last)) =
        (first_row.split_at_mut(replicas), second_row.split_at_mut(replicas));
    let matrices = a.iter().zip(b).zip(c);
    for (((first, between), last), ((&a, &b), &c)) in
        first.iter_mut().zip(&mut *between).zip(last).zip(matrices)
    {
        [*first, *between, _, *last] = root_in_the_plane([a, b, c]);
    }
    again.copy_from_slice(between);
}
