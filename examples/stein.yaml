# Stein variational gradient descent moves particles towards a target π without noise. Particle y pulls x by
# k(x, y) (log π)′(y) + ∂k/∂y, so the kernel needs both positions. Here π is standard normal and k is Gaussian. The sum
# includes the particle itself, which gives the drift. Random batches for it are the subject of arXiv:1902.03394.
# The setting is ours.
title: Stein variational gradient descent
source: arXiv:1902.03394
seed: 1

model:
  constants: {width: 1}
  drift: -x / N
  interaction: (N - 1) / N * exp(-r^2 / (2 * width^2)) * (z / width^2 - y)
  sigma: 0
  initial: {uniform: {low: 0, high: 2}}
measure: {method: discrete_rb_ips}

cases:
  order:
    claim: With random batches the mean-square gap to the full descent is of order τ.
    measure: {quantity: strong_error, against: ips}
    sweep: {N: 32, p: [2, 8], tau: [2^-3, 2^-4, 2^-5, 2^-6], T: 2}
    replicas: 1024
    checks:
      - rate: {in: tau, order: 1}
  target:
    # For N independent samples of π, E W₁ is about 1.28/√N.
    claim: The particles end nearer to the target than independent samples of it are.
    measure: {quantity: law_w1, density: exp(-x^2 / 2)}
    sweep: {N: [32, 64, 128], p: 8, tau: 2^-3, T: 128}
    replicas: 32
    checks:
      - at_most: {in: N, value: 1.28 / sqrt(N)}
