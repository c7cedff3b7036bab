//! Small square matrices: the Jacobians that steer the searches.

use super::line::{Vector, dot, vector};
use crate::stats::largest_size;

/// Jacobi's method converges quadratically, and seldom needs more than eight.
const MOST_SWEEPS: usize = 30;

pub struct Matrix {
    size: usize,
    /// Column after column.
    entries: Vec<f64>,
}

impl Matrix {
    pub fn from_columns(size: usize, mut column: impl FnMut(usize) -> Vector) -> Self {
        let mut entries = Vec::with_capacity(size * size);
        for c in 0..size {
            entries.extend_from_slice(&column(c));
        }
        Self { size, entries }
    }

    fn from_entries(size: usize, entry: &dyn Fn(usize, usize) -> f64) -> Self {
        Self::from_columns(size, |c| vector(size, |r| entry(r, c)))
    }

    fn column(&self, c: usize) -> &[f64] {
        &self.entries[c * self.size..][..self.size]
    }

    fn at(&self, r: usize, c: usize) -> f64 {
        self.entries[c * self.size + r]
    }

    /// The greatest absolute value of an entry.
    pub fn largest(&self) -> f64 {
        largest_size(&self.entries)
    }

    /// Mᵀ M.
    pub fn gram(&self) -> Self {
        Self::from_entries(self.size, &|r, c| dot(self.column(r), self.column(c)))
    }

    /// The x with M x = `right`, by elimination with partial pivoting. Nothing if M is singular.
    pub fn solve(&self, right: &[f64]) -> Option<Vector> {
        let size = self.size;
        let row = |r: usize| vector(size + 1, |c| if c < size { self.at(r, c) } else { right[r] });
        let mut rows: Vec<Vector> = (0..size).map(row).collect();
        for c in 0..size {
            let best = (c..size).max_by(|&a, &b| rows[a][c].abs().total_cmp(&rows[b][c].abs()))?;
            rows.swap(c, best);
            let (above, below) = rows.split_at_mut(c + 1);
            let pivot = &above[c];
            if pivot[c] == 0.0 {
                return None;
            }
            for row in below {
                let factor = row[c] / pivot[c];
                row.iter_mut().zip(pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
            }
        }
        let mut x = vector(size, |_| 0.0);
        for (r, row) in rows.iter().enumerate().rev() {
            x[r] = (row[size] - dot(row, &x)) / row[r];
        }
        Some(x)
    }

    /// The unit vector e with the greatest e · M e, by Jacobi's rotations. Nothing if M is zero or not finite.
    pub fn steepest_direction(&self) -> Option<Vector> {
        let (size, largest) = (self.size, self.largest());
        let mut symmetric =
            Self::from_entries(size, &|r, c| self.at(r, c) / largest + self.at(c, r) / largest);
        if !symmetric.entries.iter().all(|entry| entry.is_finite()) {
            return None;
        }
        let mut directions = Self::from_entries(size, &|r, c| f64::from(r == c));
        for _ in 0..MOST_SWEEPS {
            let mut is_diagonal = true;
            for q in 1..size {
                for p in 0..q {
                    if symmetric.at(p, q).abs() > 1e-14 {
                        let (cos, sin) = symmetric.annihilate(p, q);
                        directions.rotate_columns(p, q, cos, sin);
                        is_diagonal = false;
                    }
                }
            }
            if is_diagonal {
                break;
            }
        }
        let top = (0..size).rev().max_by(|&a, &b| symmetric.at(a, a).total_cmp(&symmetric.at(b, b)))?;
        Some(directions.column(top).into())
    }

    /// Turns a symmetric matrix in the plane of p and q until their entry is 0. Gives the cosine and sine of the angle.
    fn annihilate(&mut self, p: usize, q: usize) -> (f64, f64) {
        let (size, first, second, shared) = (self.size, self.at(p, p), self.at(q, q), self.at(p, q));
        let cot_twice = (second - first) / (2.0 * shared);
        let tan = cot_twice.signum() / (cot_twice.abs() + (cot_twice * cot_twice + 1.0).sqrt());
        let cos = 1.0 / (tan * tan + 1.0).sqrt();
        self.rotate_columns(p, q, cos, tan * cos);
        // By symmetry the two rows are the two columns.
        for k in 0..size {
            self.entries[k * size + p] = self.at(k, p);
            self.entries[k * size + q] = self.at(k, q);
        }
        for (r, c, entry) in
            [(p, p, first - tan * shared), (q, q, second + tan * shared), (p, q, 0.0), (q, p, 0.0)]
        {
            self.entries[c * size + r] = entry;
        }
        (cos, tan * cos)
    }

    /// For p < q.
    fn rotate_columns(&mut self, p: usize, q: usize, cos: f64, sin: f64) {
        let (before, from_q) = self.entries.split_at_mut(q * self.size);
        for (a, b) in before[p * self.size..][..self.size].iter_mut().zip(from_q) {
            (*a, *b) = (cos * *a - sin * *b, sin * *a + cos * *b);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    /// Second differences, plus a skew part that e · M e does not see.
    fn second_differences(size: usize) -> Matrix {
        Matrix::from_entries(size, &|r, c| [-2.0, 1.0, 0.0][r.abs_diff(c).min(2)] + r as f64 - c as f64)
    }

    #[test]
    fn second_differences_are_greatest_along_half_a_sine() {
        for size in [1, 2, 3, 7, 40] {
            let sine = vector(size, |k| (PI * (k + 1) as f64 / (size + 1) as f64).sin());
            let found = second_differences(size).steepest_direction().unwrap();
            assert!((dot(&found, &found) - 1.0).abs() < 1e-12);
            assert!((dot(&found, &sine).powi(2) / dot(&sine, &sine) - 1.0).abs() < 1e-12, "{size}");
        }
        for entry in [0.0, f64::NAN, f64::INFINITY] {
            assert!(Matrix::from_entries(2, &|_, _| entry).steepest_direction().is_none());
        }
    }

    #[test]
    fn a_shear_stretches_most_in_the_golden_ratio() {
        let shear = Matrix::from_entries(2, &|r, c| f64::from(r <= c));
        let found = shear.gram().steepest_direction().unwrap();
        assert!((found[1] / found[0] - (1.0 + 5f64.sqrt()) / 2.0).abs() < 1e-14);
    }

    #[test]
    fn elimination_pivots_and_refuses_a_singular_matrix() {
        let rows = [[1e-20, 2.0, 1.0], [1.0, 1.0, 0.0], [3.0, 0.0, -1.0]];
        let x = Matrix::from_entries(3, &|r, c| rows[r][c]).solve(&[7.0, 3.0, 0.0]).unwrap();
        assert!(x.iter().zip([1.0, 2.0, 3.0]).all(|(found, truth)| (found - truth).abs() < 1e-14), "{x:?}");
        assert!(Matrix::from_entries(2, &|r, _| r as f64 + 1.0).solve(&[1.0, 1.0]).is_none());
    }
}
