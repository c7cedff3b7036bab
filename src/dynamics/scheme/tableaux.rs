//! The coefficients of the stochastic Runge–Kutta schemes that stand in for continuous time.
//!
//! Both are from A. Rößler, "Runge–Kutta methods for the strong approximation of solutions of stochastic differential
//! equations", SIAM J. Numer. Anal. 48 (2010) 922–952, doi:10.1137/09076636X. The coefficients, their names and their
//! order conditions are as StochasticDiffEq.jl gives them.
//!
//! A step goes from t to t + h. I₁ is the jump ΔW, I₁₀ = ∫ (W(s) − W(t)) ds, I₁₁ = (ΔW² − h)/2 and I₁₁₁ = (ΔW³ − 3h ΔW)/6.
//! Stages count from 0, and stage 0 is the start.

/// A scheme for a σ that depends on time alone. With Fᵢ = F(t + c0ᵢ h, Hᵢ) and σᵢ = σ(t + c1ᵢ h),
///
/// ```text
/// Hᵢ = X + Σⱼ a0ᵢⱼ h Fⱼ + Σⱼ b0ᵢⱼ σⱼ I₁₀/h
/// X ← X + Σᵢ alphaᵢ h Fᵢ + Σᵢ (beta1ᵢ I₁ + beta2ᵢ I₁₀/h) σᵢ
/// ```
#[cfg_attr(not(test), expect(dead_code, reason = "a step skips what a constant σ makes trivial"))]
pub struct AdditiveTableau {
    pub strong_order: f64,
    pub c0: [f64; 2],
    pub a0: [[f64; 2]; 2],
    pub b0: [[f64; 2]; 2],
    pub alpha: [f64; 2],
    pub c1: [f64; 2],
    pub beta1: [f64; 2],
    pub beta2: [f64; 2],
}

#[rustfmt::skip]
pub const SRA1: AdditiveTableau = AdditiveTableau {
    strong_order: 1.5,
    c0:    [0.0, 3.0 / 4.0],
    a0:   [[0.0,       0.0],
           [3.0 / 4.0, 0.0]],
    b0:   [[0.0,       0.0],
           [3.0 / 2.0, 0.0]],
    alpha: [1.0 / 3.0, 2.0 / 3.0],
    c1:    [ 1.0, 0.0],
    beta1: [ 1.0, 0.0],
    beta2: [-1.0, 1.0],
};

/// A scheme for diagonal noise, in which σ has stages G of its own. With Fᵢ = F(t + c0ᵢ h, Hᵢ) and σᵢ = σ(t + c1ᵢ h, Gᵢ),
///
/// ```text
/// Hᵢ = X + Σⱼ a0ᵢⱼ h Fⱼ + Σⱼ b0ᵢⱼ σⱼ I₁₀/h
/// Gᵢ = X + Σⱼ a1ᵢⱼ h Fⱼ + Σⱼ b1ᵢⱼ σⱼ √h
/// X ← X + Σᵢ alphaᵢ h Fᵢ + Σᵢ (beta1ᵢ I₁ + beta2ᵢ I₁₁/√h + beta3ᵢ I₁₀/h + beta4ᵢ I₁₁₁/h) σᵢ
/// ```
#[cfg_attr(
    not(test),
    expect(dead_code, reason = "a step takes the stages of F from SRA1, which has the same")
)]
pub struct DiagonalTableau {
    pub strong_order: f64,
    pub c0: [f64; 4],
    pub a0: [[f64; 4]; 4],
    pub b0: [[f64; 4]; 4],
    pub alpha: [f64; 4],
    pub c1: [f64; 4],
    pub a1: [[f64; 4]; 4],
    pub b1: [[f64; 4]; 4],
    pub beta1: [f64; 4],
    pub beta2: [f64; 4],
    pub beta3: [f64; 4],
    pub beta4: [f64; 4],
}

#[rustfmt::skip]
pub const SRIW1: DiagonalTableau = DiagonalTableau {
    strong_order: 1.5,
    c0:    [ 0.0,        3.0 / 4.0,  0.0,       0.0],
    a0:   [[ 0.0,        0.0,        0.0,       0.0],
           [ 3.0 / 4.0,  0.0,        0.0,       0.0],
           [ 0.0,        0.0,        0.0,       0.0],
           [ 0.0,        0.0,        0.0,       0.0]],
    b0:   [[ 0.0,        0.0,        0.0,       0.0],
           [ 3.0 / 2.0,  0.0,        0.0,       0.0],
           [ 0.0,        0.0,        0.0,       0.0],
           [ 0.0,        0.0,        0.0,       0.0]],
    alpha: [ 1.0 / 3.0,  2.0 / 3.0,  0.0,       0.0],
    c1:    [ 0.0,        1.0 / 4.0,  1.0,       1.0 / 4.0],
    a1:   [[ 0.0,        0.0,        0.0,       0.0],
           [ 1.0 / 4.0,  0.0,        0.0,       0.0],
           [ 1.0,        0.0,        0.0,       0.0],
           [ 0.0,        0.0,        1.0 / 4.0, 0.0]],
    b1:   [[ 0.0,        0.0,        0.0,       0.0],
           [ 1.0 / 2.0,  0.0,        0.0,       0.0],
           [-1.0,        0.0,        0.0,       0.0],
           [-5.0,        3.0,        1.0 / 2.0, 0.0]],
    beta1: [-1.0,        4.0 / 3.0,  2.0 / 3.0, 0.0],
    beta2: [-1.0,        4.0 / 3.0, -1.0 / 3.0, 0.0],
    beta3: [ 2.0,       -4.0 / 3.0, -2.0 / 3.0, 0.0],
    beta4: [-2.0,        5.0 / 3.0, -2.0 / 3.0, 1.0],
};

#[cfg(test)]
mod tests {
    use super::*;

    fn dot<const N: usize>(a: [f64; N], b: [f64; N]) -> f64 {
        a.iter().zip(b).map(|(a, b)| a * b).sum()
    }

    fn times<const N: usize>(matrix: [[f64; N]; N], vector: [f64; N]) -> [f64; N] {
        matrix.map(|row| dot(row, vector))
    }

    fn squares<const N: usize>(vector: [f64; N]) -> [f64; N] {
        vector.map(|entry| entry * entry)
    }

    #[track_caller]
    fn assert_all_equal<const N: usize>(found: [f64; N], required: [f64; N]) {
        let are_equal = found.iter().zip(required).all(|(found, required)| (found - required).abs() < 1e-14);
        assert!(are_equal, "{found:?} is not {required:?}");
    }

    /// The conditions on the stages of F, which both kinds of scheme share.
    fn assert_stages_of_the_force<const N: usize>(
        c0: [f64; N],
        a0: [[f64; N]; N],
        b0: [[f64; N]; N],
        alpha: [f64; N],
    ) {
        let ones = [1.0; N];
        let (a0_sums, b0_sums) = (times(a0, ones), times(b0, ones));
        assert_all_equal(c0, a0_sums);
        let moments = [ones, a0_sums, b0_sums, squares(b0_sums)].map(|vector| dot(alpha, vector));
        assert_all_equal(moments, [1.0, 0.5, 1.0, 1.5]);
    }

    #[test]
    fn sra1_meets_the_8_conditions_of_its_order() {
        let AdditiveTableau { strong_order, c0, a0, b0, alpha, c1, beta1, beta2 } = SRA1;
        assert_eq!(strong_order, 1.5, "the conditions below are for that order");
        assert_stages_of_the_force(c0, a0, b0, alpha);
        let against_betas = |vector: [f64; 2]| [beta1, beta2].map(|beta| dot(beta, vector));
        assert_all_equal(against_betas([1.0; 2]), [1.0, 0.0]);
        assert_all_equal(against_betas(c1), [1.0, -1.0]);
    }

    #[test]
    fn sriw1_meets_the_25_conditions_of_its_order() {
        let DiagonalTableau { strong_order, c0, a0, b0, alpha, c1, a1, b1, beta1, beta2, beta3, beta4 } =
            SRIW1;
        assert_eq!(strong_order, 1.5, "the conditions below are for that order");
        assert_stages_of_the_force(c0, a0, b0, alpha);
        let ones = [1.0; 4];
        let (a1_sums, b1_sums) = (times(a1, ones), times(b1, ones));
        assert_all_equal(c1, a1_sums);
        let against_betas = |vector: [f64; 4]| [beta1, beta2, beta3, beta4].map(|beta| dot(beta, vector));
        assert_all_equal(against_betas(ones), [1.0, 0.0, 0.0, 0.0]);
        assert_all_equal(against_betas(b1_sums), [0.0, 1.0, 0.0, 0.0]);
        assert_all_equal(against_betas(a1_sums), [1.0, 0.0, -1.0, 0.0]);
        assert_all_equal(against_betas(squares(b1_sums)), [1.0, 0.0, -1.0, 2.0]);
        assert_all_equal(against_betas(times(b1, b1_sums)), [0.0, 0.0, 0.0, 1.0]);
        let [first, _, third, _] = against_betas(times(a1, times(b0, ones)));
        assert_all_equal([first / 2.0 + third / 3.0], [0.0]);
    }

    /// That is why a step of SRIW1 can be one of SRA1 with a correction, at two evaluations of F.
    #[test]
    fn sriw1_needs_no_force_that_sra1_does_not() {
        let padded = |[first, second]: [f64; 2]| [first, second, 0.0, 0.0];
        let padded_rows =
            |[first, second]: [[f64; 2]; 2]| [padded(first), padded(second), [0.0; 4], [0.0; 4]];
        assert_eq!([SRIW1.c0, SRIW1.alpha], [SRA1.c0, SRA1.alpha].map(padded));
        assert_eq!([SRIW1.a0, SRIW1.b0], [SRA1.a0, SRA1.b0].map(padded_rows));
        // So all stages of F but stage 1 are the start, and σ takes its stages without that one.
        assert_eq!(SRIW1.a1.map(|row| row[1]), [0.0; 4]);
    }
}
