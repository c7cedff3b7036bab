# Theorem 4.1 and Corollaries 4.1 and 4.2. Under Assumption 3.1, the IPS follows independent copies of
# the McKean–Vlasov process to order 1/N in mean square, and so both discrete methods do to τ + 1/N.
title: Mean-field limit
source: Ye & Zhou (arXiv:2206.02166), Theorem 4.1 and Corollaries 4.1 and 4.2
claim: >-
  The particles follow the mean-field process, with a mean-square gap of order τ + 1/N.
  (1/N) Σ_{i} E|X^{i}_{MVP} − Ỹ^{i}|² ≤ C₁τ + C₂/N on [0, T], and ≤ C/N for the IPS itself.
seed: 1

model:
  drift: -x
  interaction: z / (1 + r^2)
  sigma: 1
  initial: {normal: {mean: 0, std: 1}}
measure: {quantity: strong_error, against: mvp}
sweep:
  N: [16, 64, 256, 1024, 4096, 16384]
  T: 1

cases:
  IPS:
    claim: Theorem 4.1, with the supremum over time inside the expectation.
    measure: {quantity: pathwise_error, method: ips}
    # The gap is one fluctuation shared by all particles, so large N does not average it out.
    replicas: 192
    checks:
      - rate: {in: N, order: -1}
  discrete IPS:
    claim: Corollary 4.1. With additive noise, Euler's share of the error is τ² and not τ.
    measure: {method: discrete_ips}
    sweep: {tau: [2^-3, 2^-4, 2^-5]}
    numerics: {substeps: 2 + 2 * step(N - 1024)}     # where they would be refined to anyway
    replicas: max(64, 2^17 / N)
    checks:
      - crossover: {in: N, orders: {N: -1, tau: 2}}
  discrete RB-IPS:
    claim: Corollary 4.2. The error falls like 1/N until the batch noise takes over.
    measure: {method: discrete_rb_ips}
    sweep:
      N: [16, 64, 256, 1024, 4096, 16384]
      p: 2
      tau: [2^-5, 2^-6, 2^-7, 2^-8]
    replicas: max(16, 2^16 / N)
    checks:
      - crossover: {in: N, orders: {N: -1, tau: 1}}
  balanced:
    claim: With τ = 1/N both terms of Corollary 4.2 fall together.
    measure: {method: discrete_rb_ips}
    sweep: {N: [32, 64, 128, 256, 512, 1024], p: 2, tau: 1 / N}
    replicas: 256
    checks:
      - rate: {in: N, order: -1}
  three dimensions:
    claim: Here the law of the MVP is an independent cloud, 256 times the size of the system.
    model: {dimension: 3}
    measure: {quantity: pathwise_error, method: ips}
    sweep: {N: [8, 16, 32, 64], tau: 2^-3}
    replicas: max(256, 2^13 / N)
    checks:
      # The IPS averages over N − 1 others, which matters at these small N.
      - rate: {in: N, versus: N - 1, order: -1}
