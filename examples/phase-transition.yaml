# dX = (X − X³ − (X − EX)) dt + σ dW has a nonzero mean only for σ below 2√2 Γ(3/4)/Γ(1/4) ≈ 0.95598.
# The squared mean vanishes linearly there, so its zero is extrapolated from the ordered side.
#
# A batch force has variance Var(X)/(p − 1), which adds τ Var(X)/(p − 1) to σ². At the transition
# Var(X) = σ²/2, so to first order batching lowers it by σ τ/(4 (p − 1)). The shift is measured against
# the discrete IPS at the same τ, since Euler's scheme has a shift of its own.
title: Phase transition of a double well
claim: The mean vanishes at σ = 0.95598, and batching lowers that by about στ/(4(p − 1)).
seed: 1

model:
  constants: {critical: 0.95598}
  drift: x - x^3
  interaction: -z
  initial: {point: 0.6}
measure: {quantity: order_parameter}
sweep:
  N: 4096
  T: 120
replicas: 32
hypotheses: []     # the claims are not Ye & Zhou's

# Each sweep stops about 0.04 short of its transition; nearer to it, relaxation outlasts the run. The far points steady the fit.
cases:
  mean field:
    measure: {method: mvp}
    sweep: {sigma: [0.76, 0.84, 0.89, 0.92], tau: 2^-3}
    checks:
      - threshold: {in: sigma, at: critical, tolerance: 0.005}
  batching:
    measure: {method: [discrete_ips, discrete_rb_ips]}
    sweep: {sigma: [0.55, 0.72, 0.83, 0.89], tau: 2^-4, p: 2}
    checks:
      - threshold: {in: sigma, relative_to: discrete_ips, at: -critical * tau / (4 * (p - 1)), tolerance: 0.003}
