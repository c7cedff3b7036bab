# Corollary 4.6 claims, under the hypotheses of Theorem 3.6 and in every dimension, that the empirical
# measure comes within C√τ + C exp(−λt) + C/√N of the MVP's invariant law. That holds in d = 1. In d = 3
# no N points are that close to a density; docs/corollary-4-6.md has the argument.
#
# For two independent systems, half the W1 between their empirical measures is a lower bound that needs
# no invariant law, and a lower bound can refute. The model meets every hypothesis in both dimensions.
title: Empirical measure
source: Ye & Zhou (arXiv:2206.02166), Corollary 4.6
claim: >-
  In any dimension, one run's particles are within √τ + 1/√N of the mean-field law.
  E W₁(μ_{N}, π_{MVP}) ≤ C₁√τ + C₁e^{−λnτ} + C₂/√N for the empirical measure μ_{N} of the particles.
seed: 1

model:
  drift: -x
  interaction: 0.01 * z / (1 + r^2)
  sigma: 1
  initial: {normal: {mean: 0, std: 1}}
measure: {quantity: replica_w1, method: discrete_rb_ips}
sweep: {p: 2, tau: 2^-6, T: 8}

cases:
  d = 1:
    claim: The distance itself, to the invariant law from the Fokker–Planck equation.
    measure: {quantity: empirical_w1}
    # The step is small enough for its bias to stay under the N term at the largest N.
    sweep: {N: [16, 64, 256, 1024, 4096, 16384], tau: 2^-7}
    replicas: 96
    checks:
      - rate: {in: N, order: -0.5}
  d = 1, lower bound:
    claim: The lower bound, in the dimension where it must not refute the claim.
    sweep: {N: [32, 64, 128, 256, 512, 1024]}
    replicas: 256
    checks:
      - rate: {in: N, order: -0.5}
  d = 3:
    claim: The lower bound falls like N^{−1/3}, the spacing of N points in three dimensions.
    model: {dimension: 3}
    sweep: {N: [32, 64, 128, 256, 512, 1024]}
    replicas: max(16, 2^13 / N)
    checks:
      - rate: {in: N, order: -0.5}
        expect: violated
      - rate: {in: N, order: -1/3}
  d = 3, other terms:
    claim: >-
      A step 16 times smaller would cut a √τ term to a quarter, and a run 4 times longer would all but
      remove an exponential. The bound does not move, so only the N term is left to explain it.
    model: {dimension: 3}
    sweep: {N: 512, tau: [2^-4, 2^-6, 2^-8], T: [8, 32]}
    replicas: 24
    checks:
      - uniform: {in: tau, tolerance: 0.1}
      - uniform: {in: T, tolerance: 0.1}
