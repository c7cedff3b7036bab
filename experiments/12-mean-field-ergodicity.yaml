# Theorem 4.2 and Corollary 4.5. Under the hypotheses of Theorem 3.5, the McKean–Vlasov process contracts
# at the same rate β, and N independent samples of its invariant law are within C/√N of the invariant law
# of the IPS.
title: Ergodicity of the MVP
source: Ye & Zhou (arXiv:2206.02166), Theorem 4.2 and Corollary 4.5
claim: >-
  The mean-field process forgets its start, and its invariant law is near that of many particles.
  The MVP contracts in W₁ like C e^{−βt}, and W₁(π_{MVP}^{⊗N}, π) ≤ C/√N.
seed: 1

model:
  drift: -x
  interaction: k * z / (1 + r^2)
  sigma: 1
  initial: {normal: {mean: 0, std: 1}}
hypotheses: [assumption_3_1, assumption_3_3, small_interaction]
measure: {quantity: stationary_w1, method: ips, against: mvp}
# τ only sets the times of observation and the step of the references.
sweep: {N: [16, 64, 256, 1024, 4096, 16384], tau: 2^-2, T: 40}
# The distance falls like 1/√N, so larger systems need finer references. Starting there saves refining them.
numerics: {burn_in: 10, substeps: 2 + 2 * step(N - 16384)}
replicas: max(16, 2^12 / N)
checks:
  - rate: {in: N, order: -0.5}

cases:
  contraction:
    claim: Two solutions, each driven by its own law, start in opposite wells. N only counts the copies.
    model: {drift: -x + 1.5 * tanh(x), initial: {point: 1}}
    measure: {quantity: contraction_rate, method: mvp, partner: {point: -1}}
    sweep: {constants: {k: -0.001}, N: 4096, T: 15}
    numerics: {substeps: 4}
    replicas: 32
    checks:
      - at_least: {value: beta}
      - envelope: {of: w1}
  certified:
    claim: The upper bound from a coupling of the two stationary systems.
    model: {constants: {k: 0.01}}
    numerics: {substeps: 2 + 2 * step(N - 4096)}
  strong:
    model: {constants: {k: 1}}
