# Noisy oscillators: x1 is a phase, and x2 a natural frequency that never changes. The pull -k sin(x1 - y1) is
# written with two means, so that a step costs O(N).
#
# Incoherence is linearly unstable once 1 < (k/2) ∫ D g(ω)/(D² + ω²) dω, with D = σ²/2 and g the law of the frequencies.
# For g uniform on [-spread, spread] that is k > 2 spread / atan(spread/D), which is 4/π here. The squared
# coherence vanishes linearly there, so its zero is extrapolated from the synchronised side.
title: Kuramoto oscillators with random frequencies
source: Linear stability of the incoherent state
claim: The oscillators synchronise above k = 4/π.
seed: 1

model:
  dimension: 2
  constants: {spread: 0.5}
  period: [2 * pi, null]
  means: {c: cos(y1), s: sin(y1)}
  drift: [x2 + k * (s * cos(x1) - c * sin(x1)), 0]
  sigma: [1, 0]
  initial:
    - normal: {mean: 0, std: 1.3}
    - uniform: {low: -spread, high: spread}
measure: {quantity: order_parameter, method: discrete_ips}
sweep:
  constants: {k: [1.33, 1.4, 1.5, 1.64]}
  N: 16384
  tau: 2^-5
  T: 128     # just above the threshold the coherence settles slowly
replicas: 16
checks:
  - threshold: {in: k, at: 4 / pi, tolerance: 0.04}
