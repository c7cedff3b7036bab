# One small case for each part of the engine that differs between processors or systems.
title: Tiny
seed: 1
model:
  drift: -x
  interaction: z / (1 + r^2)
  sigma: 1
  initial: {normal: {mean: 0, std: 1}}
measure: {quantity: moment, method: discrete_ips}
sweep: {N: 64, tau: 1/8, T: 1}
replicas: 32
cases:
  batches:
    measure: {quantity: strong_error, method: discrete_rb_ips, against: ips}
    sweep: {N: 32, p: [2, 8], tau: [2^-3, 2^-4, 2^-5]}
    replicas: 128
    checks:
      - rate: {in: tau, order: 1}
  direct sums:
    model: {dimension: 8, interaction: z * exp(-r^2 / 8)}
    sweep: {N: 75}
  fast sums:
    sweep: {N: 2048}
    replicas: 4
  fast sums in the plane:
    model: {dimension: 2, interaction: z * exp(-r^2 / 8)}
    numerics: {summation: fast}
    sweep: {N: 200, T: 1/4}
    replicas: 2
  an implicit step:
    model: {interaction: 0, drift: cos(t) - x^3}
    measure: {scheme: split_step_backward}
  means and time:
    model:
      means: {c: cos(y), s: sin(y)}
      drift: -atan(x) + s * cos(x - t) - c * sin(x - t)
      interaction: -z
      sigma: 1 + tanh(x) / 4
    measure: {scheme: [euler, tamed_milstein, split_step_backward]}
