# Theorem 3.6 again: its rate λ depends on none of N, τ and p. The hypotheses are Assumptions 3.1 and
# 3.3, L1 < c0 φ0 σ²/16 (0.0034 for this drift) and τ < τ0.
#
# A linear drift would test nothing, since with an odd K its mean decays alike for every N. This double
# well is not convex, yet Lipschitz. Independence is an equivalence test: all rates within 10%.
title: Relaxation rate
source: Ye & Zhou (arXiv:2206.02166), Theorem 3.6
claim: >-
  The method relaxes as fast for many particles as for few.
  The rate λ in W₁(Law Ỹ_{n}, π) ≤ C√τ + C e^{−λnτ} is independent of N, τ and p.
seed: 1

model:
  constants: {k: 0.25}
  drift: -x + 1.5 * tanh(x)
  interaction: -k * z / (1 + r^2)
  sigma: 1
  initial: {point: 1}        # all in one well, so that the slowest mode is the hop between wells
measure: {quantity: relaxation_rate, method: discrete_rb_ips}
sweep:
  N: [4, 16, 64, 256, 1024, 4096, 16384]
  p: 2
  tau: 2^-4
  T: 15                      # between two and three relaxation times
replicas: max(32, 2^18 / N)
checks:
  - uniform: {in: N, tolerance: 0.1}
  - at_least: {in: N, value: lambda}

cases:
  certified:
    claim: >-
      The interaction is weak enough for the theorem, and so weak that the rates are those of
      independent particles. N could hardly matter here; the next case is the real test.
    model: {constants: {k: 0.001}}
  particles:
    claim: An interaction 250 times stronger, past the theorem but short of a phase transition.
  step:
    sweep: {N: 64, tau: [2^-3, 2^-4, 2^-5, 2^-6]}
    replicas: 1024           # the points share their noise, so few suffice
    checks:
      - uniform: {in: tau, tolerance: 0.1}
  batch size:
    sweep: {N: 64, p: [2, 4, 16, 64]}
    replicas: 1024
    checks:
      - uniform: {in: p, tolerance: 0.1}
  control:
    claim: >-
      Strong attraction and less noise. The particles must now change wells together, which takes
      ever longer as N grows, so the check has to fail.
    model: {constants: {k: 2}, sigma: 0.8}
    sweep: {N: [2, 4, 8, 16, 32], T: 80}
    replicas: 2048           # the rates differ so much that few suffice
    checks:
      - uniform: {in: N, tolerance: 0.1}
        control: true
