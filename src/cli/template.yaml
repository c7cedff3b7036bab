# An experiment for rbm. `rbm check` validates it and `rbm run` runs it.
title: Strong error of the Random Batch Method
seed: 1

# dXⁱ = (b(Xⁱ) + mean over j ≠ i of K(Xⁱ − Xʲ)) dt + σ dWⁱ
model:
  dimension: 1
  constants: {k: 1}
  # Formulas take + - * / ^, pi, e, functions such as exp, atan or max, and where(x > 0, a, b).
  drift: -x                          # b, in x and r = |x|
  interaction: k * z / (1 + r^2)     # K, in z = xⁱ − xʲ and r = |z|
  sigma: 1                           # or a formula; `rbm new --help` lists models with more kinds of terms
  initial: {normal: {mean: 0, std: 1}}   # or {point: 1}, {uniform: {low: 0, high: 1}}, {file: start.csv}

# The mean-square gap between two dynamics on the same noise, at its largest over time.
# Dynamics: ips, discrete_ips, rb_ips, discrete_rb_ips, mvp.
measure: {quantity: strong_error, method: discrete_rb_ips, against: ips}

# Each is a value or a list, and the grid is their product.
sweep:
  N: [32, 128]                       # particles
  p: 2                               # batch size; it must divide N
  tau: [2^-5, 2^-6, 2^-7, 2^-8]      # time step; it must divide T
  T: 1

# The run adds replicas until every check is decided, for at most this many nominal seconds of one core.
# To fix their number, write `replicas: 400` instead.
budget: 60

checks:
  - rate: {in: tau, order: 1}        # error ≲ τ¹
  - uniform: {in: N}                 # the same error for every N, within 20%

# figure: {width: 85, title: ""}     # millimetres; an empty title leaves it out
