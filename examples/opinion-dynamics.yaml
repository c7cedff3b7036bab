# Bounded confidence: each agent moves towards the opinions within a distance `reach` of its own, and
# ignores the rest. The kernel jumps at that distance, so it is outside Assumption 3.1 and its pairs are
# summed directly. Does the Random Batch Method keep its order all the same? Over these steps it does not,
# while with the edge smoothed it does.
#
# To watch two camps form:
#   rbm simulate opinion-dynamics.yaml --out opinions.npy --set sweep.N=20000 --set sweep.T=8
title: Bounded-confidence opinions
seed: 1

model:
  constants: {reach: 0.5, pull: 8}
  drift: 0
  sigma: 0.1
  initial: {uniform: {low: -1, high: 1}}
measure: {quantity: strong_error, method: discrete_rb_ips, against: ips}
sweep:
  N: 64
  p: 2
  tau: [2^-6, 2^-7, 2^-8, 2^-9]
  T: 1
replicas: 512
hypotheses: []

cases:
  sharp edge:
    claim: The mean-square gap to the IPS is of order τ, though the kernel jumps.
    model: {interaction: -pull * z * step(reach - r)}
    replicas: 4096     # the error comes from the few pairs at the edge
    checks:
      - rate: {in: tau, order: 1}
        expect: violated
  smooth edge:
    claim: It is of order τ once the jump is smoothed.
    model: {interaction: -pull * z / (1 + (r / reach)^4)}
    checks:
      - rate: {in: tau, order: 1}
