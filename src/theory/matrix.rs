//! What the searches ask of a Jacobian.

use nalgebra::{DMatrix, DVector, SymmetricEigen};

use super::line::Vector;

/// The QR iteration needs about two for each eigenvalue.
const MOST_ITERATIONS: usize = 10_000;

/// The x with M x = `right`. Nothing if M is singular.
pub fn solve(matrix: DMatrix<f64>, right: &[f64]) -> Option<Vector> {
    let solution = matrix.lu().solve(&DVector::from_column_slice(right))?;
    Some(solution.as_slice().into())
}

/// The unit vector e with the greatest e · M e. Nothing if M is zero or not finite.
pub fn steepest_direction(matrix: &DMatrix<f64>) -> Option<Vector> {
    // Scaled first, so that the sum cannot overflow.
    let scaled = matrix / matrix.amax();
    let symmetric = scaled.transpose() + scaled;
    if !symmetric.iter().all(|entry| entry.is_finite()) {
        return None;
    }
    let eigen = SymmetricEigen::try_new(symmetric, f64::EPSILON, MOST_ITERATIONS)?;
    let greatest = eigen.eigenvalues.imax();
    Some(eigen.eigenvectors.column(greatest).iter().copied().collect())
}

/// The unit vector e with the greatest |M e|.
pub fn most_stretched_direction(matrix: &DMatrix<f64>) -> Option<Vector> {
    steepest_direction(&matrix.tr_mul(matrix))
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::theory::line::{dot, vector};

    /// Second differences, plus a skew part that e · M e does not see.
    fn second_differences(size: usize) -> DMatrix<f64> {
        DMatrix::from_fn(size, size, |r, c| [-2.0, 1.0, 0.0][r.abs_diff(c).min(2)] + r as f64 - c as f64)
    }

    #[test]
    fn second_differences_are_greatest_along_half_a_sine() {
        for size in [1, 2, 3, 7, 40] {
            let sine = vector(size, |k| (PI * (k + 1) as f64 / (size + 1) as f64).sin());
            let found = steepest_direction(&second_differences(size)).unwrap();
            assert!((dot(&found, &found) - 1.0).abs() < 1e-12);
            assert!((dot(&found, &sine).powi(2) / dot(&sine, &sine) - 1.0).abs() < 1e-12, "{size}");
        }
        for entry in [0.0, f64::NAN, f64::INFINITY] {
            assert!(steepest_direction(&DMatrix::repeat(2, 2, entry)).is_none());
        }
    }

    #[test]
    fn a_rotation_has_a_unit_direction_though_none_is_steeper() {
        let rotation = DMatrix::from_row_slice(2, 2, &[0.0, -1.0, 1.0, 0.0]);
        let found = steepest_direction(&rotation).unwrap();
        assert_eq!(dot(&found, &found), 1.0);
    }

    #[test]
    fn a_shear_stretches_most_in_the_golden_ratio() {
        let shear = DMatrix::from_row_slice(2, 2, &[1.0, 1.0, 0.0, 1.0]);
        let found = most_stretched_direction(&shear).unwrap();
        assert!((found[1] / found[0] - (1.0 + 5f64.sqrt()) / 2.0).abs() < 1e-14);
    }

    #[test]
    fn a_tiny_pivot_is_passed_over_and_a_singular_matrix_is_refused() {
        let matrix = DMatrix::from_row_slice(3, 3, &[1e-20, 2.0, 1.0, 1.0, 1.0, 0.0, 3.0, 0.0, -1.0]);
        let x = solve(matrix, &[7.0, 3.0, 0.0]).unwrap();
        assert!(x.iter().zip([1.0, 2.0, 3.0]).all(|(found, truth)| (found - truth).abs() < 1e-14), "{x:?}");
        assert!(solve(DMatrix::from_row_slice(2, 2, &[1.0, 1.0, 2.0, 2.0]), &[1.0, 1.0]).is_none());
    }
}
