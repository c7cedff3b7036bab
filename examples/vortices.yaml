# Smoothed point vortices in an elliptical trap: a model in the plane with one formula per component.
# The kernel turns each particle about the others, so it is not a gradient.
title: Vortices in a trap
claim: The mean-square gap to the IPS is of order τ, whatever the number of vortices.
seed: 1

model:
  dimension: 2
  constants: {core: 0.5}
  drift: [-x1, -2 * x2]
  interaction:
    - -z2 / (core^2 + r^2)
    - z1 / (core^2 + r^2)
  sigma: 0.5
  initial: {normal: {mean: [1, 0], std: [0.5, 1]}}
measure: {quantity: strong_error, method: discrete_rb_ips, against: ips}
sweep:
  N: [32, 128]
  p: 2
  tau: [2^-5, 2^-6, 2^-7, 2^-8]
  T: 1
replicas: 256
checks:
  - rate: {in: tau, order: 1}
  - uniform: {in: N}
