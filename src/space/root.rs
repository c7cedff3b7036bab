//! The square root of a covariance.

use nalgebra::{DMatrix, SymmetricEigen};

/// The symmetric root of a symmetric matrix of this `size`, both row after row. A negative eigenvalue counts as 0, since
/// rounding makes such ones. All of it is NaN unless the matrix is finite.
pub fn symmetric_root(entries: &[f64], size: usize) -> Vec<f64> {
    let largest = entries.iter().fold(f64::MIN_POSITIVE, |most, entry| most.max(entry.abs()));
    let scaled = DMatrix::from_iterator(size, size, entries.iter().map(|entry| entry / largest));
    let is_finite = entries.iter().all(|entry| entry.is_finite());
    let found = is_finite.then(|| SymmetricEigen::try_new(scaled, f64::EPSILON, 100 * size)).flatten();
    let Some(SymmetricEigen { eigenvectors: axes, eigenvalues }) = found else {
        return vec![f64::NAN; entries.len()];
    };
    let roots: Vec<f64> = eigenvalues.iter().map(|value| value.max(0.0).sqrt() * largest.sqrt()).collect();
    let entry = |k: usize| (0..size).map(|j| axes[(k / size, j)] * roots[j] * axes[(k % size, j)]).sum();
    (0..entries.len()).map(entry).collect()
}

/// The same in closed form, for a matrix with the rows (a, b) and (b, c) that is a covariance up to rounding.
#[inline(always)]
pub fn root_in_the_plane([a, b, c]: [f64; 3]) -> [f64; 4] {
    // With s the root of its determinant, that of M is (M + s I)/√(tr M + 2s). Dividing by the trace avoids overflow.
    let trace = (a + c).max(f64::MIN_POSITIVE);
    let per_trace = trace.recip();
    let (a, b, c) = (a * per_trace, b * per_trace, c * per_trace);
    let shift = (a * c - b * b).max(0.0).sqrt();
    // The last term is NaN unless the matrix is finite.
    let factor = (trace / (1.0 + 2.0 * shift)).sqrt() + 0.0 * (a + b + c);
    [factor * (a + shift), factor * b, factor * b, factor * (c + shift)]
}

#[cfg(test)]
#[test]
fn the_root_of_a_matrix_is_that_of_its_eigenvalues() {
    // The first has the eigenvalues 9 and 1, and the second 2 and 0.
    let half = 0.5f64.sqrt();
    for (matrix, root) in [([5.0, 4.0, 4.0, 5.0], [2.0, 1.0, 1.0, 2.0]), ([1.0; 4], [half; 4])] {
        assert!(symmetric_root(&matrix, 2).iter().zip(root).all(|(found, root)| (found - root).abs() < 1e-7));
    }
    for scale in [1e-150, 1.0, 1e150] {
        for [a, b, c] in [[5.0, 4.0, 5.0], [1.0, -1.0, 1.0], [3.0, -0.5, 0.25], [0.0; 3]] {
            let [a, b, c] = [a, b, c].map(|entry| entry * scale * scale);
            let both = root_in_the_plane([a, b, c]).into_iter().zip(symmetric_root(&[a, b, b, c], 2));
            assert!(both.into_iter().all(|(closed, general)| (closed - general).abs() <= 1e-7 * scale));
        }
    }
    assert!(root_in_the_plane([1.0, 0.0, f64::INFINITY]).iter().all(|entry| entry.is_nan()));
    assert!(symmetric_root(&[f64::NAN; 4], 2)[0].is_nan());
}
