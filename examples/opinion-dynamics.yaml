# Bounded confidence: each agent moves towards the opinions within a distance `reach` of its own, and
# ignores the rest. The kernel jumps at that distance, so it is outside Assumption 3.1, and the pairs are
# summed directly. The question is whether the Random Batch Method keeps its order all the same.
#
# To watch two camps form:  rbm simulate opinion-dynamics.yaml --out opinions.npy --set sweep.N=20000 --set sweep.T=8
title: Bounded-confidence opinions
claim: The mean-square gap to the IPS is of order τ, although K is discontinuous.
seed: 1

model:
  constants: {reach: 0.5, pull: 8}
  drift: 0
  interaction: -pull * z * step(reach - r)
  sigma: 0.1
  initial: {uniform: {low: -1, high: 1}}
measure: {quantity: strong_error, method: discrete_rb_ips, against: ips}
sweep:
  N: 64
  p: 2
  tau: [2^-6, 2^-7, 2^-8, 2^-9]
  T: 1
replicas: 256
checks:
  - rate: {in: tau, order: 1}
