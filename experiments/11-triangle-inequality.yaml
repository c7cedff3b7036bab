# Lemmas 2.1 and 3.4. If the exact dynamics contracts by q = C exp(−βT0) < 1 over a time T0, and the
# method errs by at most ε over that time, then the method's distance from the invariant law stays under
# ε/(1 − q) + M q^(t/T0 − 1) for ever. Here ε, C, β and M are all measured, and the envelope is drawn over
# the measured error. The lemma is applied under the hypotheses of Theorem 3.6.
#
# This illustrates the lemma more than it tests it. All its parts are distances under one coupling, for
# which the triangle inequality holds path by path. The check can fail only if the reference contracts more
# slowly from the method's later states than from its start, or if the envelope is put together wrongly.
# It cannot refute the lemma, nor Theorem 3.6.
title: Triangle-inequality envelope
source: Ye & Zhou (arXiv:2206.02166), Lemmas 2.1 and 3.4
claim: >-
  A finite-time error and a contraction together bound the error for all time.
  a(t) ≤ ε(T₀)/(1 − q) + M q^{t/T₀ − 1} for all t, where a(t) = W₁(Law Ỹ(t), π) and q = C e^{−βT₀}.
  The envelope is built from the same coupling as the error, so this can refute only that a contraction
  measured from the start carries over to later states, and not the lemma.
seed: 1

model:
  drift: -x
  interaction: k * z / (1 + r^2)
  sigma: 1
  initial: {point: 2}
# T0 = 2 is long enough for q < 1/2 in both cases.
measure: {quantity: w1_envelope, method: discrete_rb_ips, against: ips, period: 2}
sweep: {N: 32, p: 2, tau: [2^-3, 2^-6], T: 16}
replicas: 384
checks:
  - envelope: {}

cases:
  certified:
    model: {constants: {k: 0.01}}
  strong:
    model: {constants: {k: 1}}
