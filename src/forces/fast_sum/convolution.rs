//! The sum of K over the nodes of a lattice, by FFT on twice its side, so that nothing wraps round.
//!
//! Rows along the last coordinate are transformed first. What remains for each of their frequencies is a *slab* of one
//! dimension less, which is padded, transformed, multiplied and brought back while it is in the cache.

use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex, num_complex::Complex64};
use rustfft::{Fft, FftPlanner};

use super::design::Design;
use crate::{
    model::Field,
    simd::{block::BLOCK, vectorised},
    threads::parallel,
};

/// The rows or slabs that one thread takes at a time.
const SHARE: usize = 8;

pub struct LatticeConvolution {
    dimension: usize,
    /// The nodes along a side, and twice as many.
    nodes: usize,
    length: usize,
    rows_forward: Arc<dyn RealToComplex<f64>>,
    rows_back: Arc<dyn ComplexToReal<f64>>,
    forward: Arc<dyn Fft<f64>>,
    back: Arc<dyn Fft<f64>>,
    /// The transform of each component of K, slab by slab, divided by the number of its entries.
    kernel: Vec<Vec<Complex64>>,
}

/// Room for transforms.
#[derive(Default)]
pub struct FftBuffers {
    row: Vec<f64>,
    slab: Vec<Complex64>,
    product: Vec<Complex64>,
    turned: Vec<Complex64>,
    work: Vec<Complex64>,
}

fn zeroed<T: Clone + Default>(values: &mut Vec<T>, count: usize) -> &mut [T] {
    values.clear();
    values.resize(count, T::default());
    values
}

fn room(values: &mut Vec<Complex64>, count: usize) -> &mut [Complex64] {
    values.resize(values.len().max(count), Complex64::ZERO);
    &mut values[..count]
}

/// Writes the first `columns` of the first `rows` of `from` into `to`, transposed. Both have rows of `length`.
fn transpose(from: &[Complex64], to: &mut [Complex64], length: usize, (rows, columns): (usize, usize)) {
    for first in (0..rows).step_by(4) {
        for column in 0..columns {
            for row in first..rows.min(first + 4) {
                to[column * length + row] = from[row * length + column];
            }
        }
    }
}

fn multiply(a: &[Complex64], b: &[Complex64], product: &mut [Complex64]) {
    vectorised!(_ => {
        for ((product, a), b) in product.iter_mut().zip(a).zip(b) {
            *product = a * b;
        }
    });
}

impl LatticeConvolution {
    /// It uses one thread, since others may be waiting for it.
    pub fn new(kernel: &Field, design: Design) -> Self {
        let (dimension, nodes, length) = (design.cube.dimension, design.nodes, 2 * design.nodes);
        let (mut real, mut complex) = (RealFftPlanner::new(), FftPlanner::new());
        let mut convolution = Self {
            dimension,
            nodes,
            length,
            rows_forward: real.plan_fft_forward(length),
            rows_back: real.plan_fft_inverse(length),
            forward: complex.plan_fft_forward(length),
            back: complex.plan_fft_inverse(length),
            kernel: Vec::new(),
        };
        // The second half of the padded side holds the negative differences.
        let offset = |node: usize| node as f64 - if node < nodes { 0.0 } else { length as f64 };
        let differences: Vec<f64> = (0..length).map(|node| offset(node) * design.spacing()).collect();
        let transform = |component| convolution.transform_kernel(kernel, component, &differences);
        convolution.kernel = (0..dimension).map(transform).collect();
        convolution
    }

    /// The frequencies of a row.
    fn frequencies(&self) -> usize {
        self.nodes + 1
    }

    /// The rows of a lattice with this `side`, which are also the entries of its slabs.
    fn rows(&self, side: usize) -> usize {
        side.pow(self.dimension as u32 - 1)
    }

    fn transform_kernel(&self, kernel: &Field, component: usize, differences: &[f64]) -> Vec<Complex64> {
        let mut machine = kernel.machine();
        let mut buffers = FftBuffers::default();
        let rows = self.rows(self.length);
        let last = self.dimension - 1;
        // The transforms are not normalised, so that is done here, once.
        let weight = ((rows * self.length) as f64).recip();
        let mut by_row = vec![Complex64::ZERO; rows * self.frequencies()];
        for (row, out) in by_row.chunks_mut(self.frequencies()).enumerate() {
            let across = [row % self.length, row / self.length].map(|node| [differences[node]; BLOCK]);
            let mut values = Vec::with_capacity(self.length);
            for along in differences.chunks(BLOCK) {
                let column = |c: usize| if c == last { along } else { &across[last - 1 - c][..along.len()] };
                let block = &machine.on_block(along.len(), column)[component].0[..along.len()];
                values.extend(block.iter().map(|value| weight * value));
            }
            self.transform_row(&values, &mut buffers.row, &mut buffers.work, out);
        }
        if self.dimension == 1 {
            return by_row;
        }
        let mut by_slab = Vec::with_capacity(by_row.len());
        for frequency in 0..self.frequencies() {
            self.transform_slab(&by_row[frequency..], self.length, &mut buffers);
            by_slab.extend_from_slice(&buffers.slab);
        }
        by_slab
    }

    fn transform_row(
        &self,
        values: &[f64],
        padded: &mut Vec<f64>,
        work: &mut Vec<Complex64>,
        out: &mut [Complex64],
    ) {
        zeroed(padded, self.length)[..values.len()].copy_from_slice(values);
        let work = room(work, self.rows_forward.get_scratch_len());
        self.rows_forward.process_with_scratch(padded, out, work).expect("the lengths are those planned");
    }

    /// Brings `buffers.product`, the frequencies of a row, back to its nodes.
    fn restore_row(&self, buffers: &mut FftBuffers, out: &mut [f64]) {
        let FftBuffers { row, product, work, .. } = buffers;
        // Those of real values are real at both ends, but for round-off.
        (product[0].im, product[self.nodes].im) = (0.0, 0.0);
        row.resize(self.length, 0.0);
        let work = room(work, self.rows_back.get_scratch_len());
        let product = &mut product[..self.frequencies()];
        self.rows_back.process_with_scratch(product, row, work).expect("the lengths are those planned");
        out.copy_from_slice(&row[..self.nodes]);
    }

    /// Leaves in `buffers.slab` the transform of the first frequency of `by_row`, for a lattice with this `side`.
    fn transform_slab(&self, by_row: &[Complex64], side: usize, buffers: &mut FftBuffers) {
        let FftBuffers { slab, turned, work, .. } = buffers;
        let work = room(work, self.forward.get_inplace_scratch_len());
        let slab = zeroed(slab, self.rows(self.length));
        let lines = self.rows(side) / side;
        let padded = if self.dimension == 3 { zeroed(turned, lines * self.length) } else { &mut *slab };
        let places = padded.chunks_mut(self.length).flat_map(|line| &mut line[..side]);
        places.zip(by_row.iter().step_by(self.frequencies())).for_each(|(place, value)| *place = *value);
        self.forward.process_with_scratch(padded, work);
        if self.dimension == 3 {
            transpose(turned, slab, self.length, (side, self.length));
            self.forward.process_with_scratch(slab, work);
        }
    }

    /// Brings `buffers.product`, the transform of a slab, back to the rows of the lattice.
    fn restore_slab(&self, buffers: &mut FftBuffers, out: &mut [Complex64]) {
        let FftBuffers { product, turned, work, .. } = buffers;
        let work = room(work, self.back.get_inplace_scratch_len());
        let mut padded = &mut product[..self.rows(self.length)];
        self.back.process_with_scratch(padded, work);
        if self.dimension == 3 {
            let turned = room(turned, self.nodes * self.length);
            transpose(padded, turned, self.length, (self.length, self.nodes));
            self.back.process_with_scratch(turned, work);
            padded = turned;
        }
        for (out, line) in out.chunks_mut(self.nodes).zip(padded.chunks(self.length)) {
            out.copy_from_slice(&line[..self.nodes]);
        }
    }

    /// In d = 1, replaces the masses at the nodes by Σ K(node − other) · mass of the other.
    pub fn along_line(&self, nodes: &mut [f64], buffers: &mut FftBuffers) {
        let transform = room(&mut buffers.slab, self.frequencies());
        self.transform_row(nodes, &mut buffers.row, &mut buffers.work, transform);
        multiply(transform, &self.kernel[0], room(&mut buffers.product, self.frequencies()));
        self.restore_row(buffers, nodes);
    }

    /// The same sums in d > 1, for each component of K.
    pub fn in_space(&self, masses: Vec<f64>) -> Vec<Vec<f64>> {
        let (rows, frequencies, padded) = (self.rows(self.nodes), self.frequencies(), self.rows(self.length));
        let mut by_row = vec![Complex64::ZERO; rows * frequencies];
        for_each_part(&mut by_row, frequencies, &|buffers, row, out| {
            let masses = &masses[row * self.nodes..][..self.nodes];
            self.transform_row(masses, &mut buffers.row, &mut buffers.work, out);
        });
        drop(masses);

        // For each frequency, the rows of one component after another.
        let mut by_slab = vec![Complex64::ZERO; frequencies * self.dimension * rows];
        for_each_part(&mut by_slab, self.dimension * rows, &|buffers, frequency, out| {
            self.transform_slab(&by_row[frequency..], self.nodes, buffers);
            for (kernel, out) in self.kernel.iter().zip(out.chunks_mut(rows)) {
                multiply(&buffers.slab, &kernel[frequency * padded..], room(&mut buffers.product, padded));
                self.restore_slab(buffers, out);
            }
        });
        drop(by_row);

        let field = |component: usize| {
            let mut field = vec![0.0; rows * self.nodes];
            for_each_part(&mut field, self.nodes, &|buffers, row, out| {
                buffers.product.clear();
                let of_this_row = by_slab[component * rows + row..].iter().step_by(self.dimension * rows);
                buffers.product.extend(of_this_row);
                self.restore_row(buffers, out);
            });
            field
        };
        (0..self.dimension).map(field).collect()
    }
}

/// Calls `work(scratch, index, part)` for each part of `length` values, on all threads.
fn for_each_part<T: Send>(
    values: &mut [T],
    length: usize,
    work: &(dyn Fn(&mut FftBuffers, usize, &mut [T]) + Sync),
) {
    // Few tasks, since each has scratch space to make.
    let share = (values.len() / length).div_ceil(2 * rayon::current_num_threads()).max(SHARE);
    parallel::for_each(values.chunks_mut(share * length), |task, parts| {
        let mut buffers = FftBuffers::default();
        for (k, part) in parts.chunks_mut(length).enumerate() {
            work(&mut buffers, task * share + k, part);
        }
    });
}
