# Theorem 3.5 and Corollary 3.2. Under Assumptions 3.1 and 3.3 and for L1 < c0 φ0 σ²/16, two IPS approach
# each other at the rate β = c0 σ²/2 or faster, for every N: in W_f with prefactor 1, and so in W1 with
# prefactor 4/φ0. The function f is that of Lemma 3.3, which `rbm check` builds and verifies.
# Reflection coupling, the tool of the proof, bounds both distances from above.
title: Contraction of the IPS
source: Ye & Zhou (arXiv:2206.02166), Lemma 3.3, Theorem 3.5 and Corollary 3.2
claim: >-
  The particle system forgets its start exponentially fast.
  W₁(μp_{t}, νp_{t}) ≤ C e^{−βt} W₁(μ, ν) and W_{f}(μp_{t}, νp_{t}) ≤ e^{−βt} W_{f}(μ, ν), uniformly in N.
seed: 1

model:
  drift: -x + 1.5 * tanh(x)
  interaction: -k * z / (1 + r^2)
  constants: {k: 0.001}
  sigma: 1
  initial: {point: 1}
measure: {quantity: contraction_rate, method: ips}
hypotheses: [assumption_3_1, assumption_3_3, lemma_3_3, small_interaction]
# τ only sets the times of observation and the step of the reference.
sweep: {N: [4, 64, 1024, 16384], tau: 2^-2, T: 15}
replicas: max(16, 2^17 / N)
checks:
  - at_least: {in: N, value: beta}
  - at_least: {in: N, value: beta, of: wf}
  - uniform: {in: N}
  - envelope: {of: wf, where: {N: 1024}}

cases:
  two starts:
    claim: Theorem 3.5, with one system in each well.
    measure: {partner: {point: -1}}
    numerics: {substeps: 4}     # where they would be refined to anyway
  towards equilibrium:
    claim: Corollary 3.2, against a stationary system, for the convex drift.
    model: {drift: -x, constants: {k: -0.01}, initial: {point: 2}}
    sweep: {tau: 2^-3, T: 5}
    checks:
      - at_least: {in: N, value: beta}
      - envelope: {of: w1, where: {N: 1024}}
  strong:
    claim: An interaction 250 times stronger than in the first case.
    model: {constants: {k: 0.25}}
    measure: {partner: {point: -1}}
    sweep: {N: [4, 64, 1024]}
    checks:
      - at_least: {in: N, value: beta}
