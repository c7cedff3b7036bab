# A second-order system: x1 is a position and x2 its velocity, which alone has noise and feels the others.
# Jin, Li & Sun (arXiv:2011.10778) study random batches for such systems. The setting is ours.
title: Underdamped Langevin particles
source: Jin, Li & Sun (arXiv:2011.10778)
claim: The mean-square gap to the IPS is of order τ, and grows neither with N nor with T.
seed: 1

model:
  dimension: 2
  constants: {friction: 1}
  drift: [x2, -x1 - friction * x2]
  interaction: [0, z1 / (1 + z1^2)]
  sigma: [0, 1]
  initial: {normal: {mean: 0, std: 1}}
measure: {quantity: strong_error, method: discrete_rb_ips, against: ips}
sweep: {p: 2}
replicas: 128

cases:
  order:
    sweep: {N: [32, 128], tau: [2^-7, 2^-8, 2^-9, 2^-10], T: 1}
    replicas: 2^13 / N
    checks:
      - rate: {in: tau, order: 1}
      - uniform: {in: N}
  long time:
    sweep: {N: 32, tau: 2^-5, T: [8, 16, 32, 64]}
    checks:
      - bounded: {in: T}
