# Section 4.3. Choosing N = ε^-2, τ = ε² and T = log(1/ε) gives an error of order ε in Corollary 4.6, at a
# cost of ε^-6 log(1/ε) for the discrete IPS and ε^-4 log(1/ε) for the discrete RB–IPS. Both methods run
# along that schedule in d = 1, where the corollary holds. The error is measured, and the work is the
# number of evaluations of K in the method's sums, counted pair by pair.
#
# The schedule fixes the work, at ε^-6 or ε^-4 per unit time. So the cost checks restate the first check,
# that the error is of order ε, and that is all that can be refuted. With so weak a kernel the error is
# that of sampling N points, and would be the same with no interaction: it says nothing of the accuracy of
# batching, nor that no cheaper schedule exists.
title: Cost of a given error
source: Ye & Zhou (arXiv:2206.02166), Section 4.3
claim: >-
  An error of ε costs ε^{−6} log(1/ε) with the discrete IPS, and ε^{−4} log(1/ε) with the discrete RB–IPS.
  The schedule fixes the work, so this can refute only that its error is of order ε in d = 1. It cannot
  show that the schedule is the cheapest, nor how accurate batching is.
seed: 1

model:
  drift: -x
  interaction: 0.01 * z / (1 + r^2)
  sigma: 1
  initial: {point: 1}        # displaced, so that the exponential term has to be paid for too
measure: {quantity: empirical_w1, method: [discrete_ips, discrete_rb_ips]}
sweep:
  constants: {eps: [1/4, 1/6, 1/8, 1/12, 1/16, 1/24]}
  N: eps^-2
  tau: eps^2
  p: 2
  T: tau * ceil(log(1 / eps) / tau)      # rounded up to a whole number of steps
replicas: ceil(6000 * eps)
checks:
  - rate: {in: eps, order: 1}
  - cost: {in: eps, orders: {discrete_ips: 6, discrete_rb_ips: 4}}
