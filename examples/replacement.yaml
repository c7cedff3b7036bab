# With replacement a step draws N/p batches one after another, so a particle may move twice or not at all.
# Cai, Liu & Wang (arXiv:2407.19315) bound its W₂ distance to the IPS by τ^(1/4), through a random change of time.
# The setting, and the claims on work and on the weak error, are ours.
#
# By time t a particle has taken t/τ ± √(t/τ) steps, so its own clock is off by √(tτ). Its Brownian path moves by the
# root of that, which gives a mean-square gap of order √τ. The law does not feel this, and keeps the weak order 1.
title: Replacement against partition
source: Cai, Liu & Wang (arXiv:2407.19315)
seed: 1

model:
  drift: -x
  interaction: z / (1 + r^2)
  sigma: 1
  initial: {normal: {mean: 0, std: 1}}
measure: {quantity: strong_error, method: discrete_rb_ips, batches: [partition, replacement], against: ips}
sweep: {N: 32, p: 2, T: 1}

cases:
  paths:
    claim: The mean-square gap is of order τ with a partition, but only of order √τ with replacement.
    sweep: {tau: [2^-6, 2^-7, 2^-8, 2^-9]}
    replicas: 2048
    checks:
      - rate: {in: tau, order: 0.5}
      - rate: {in: tau, order: 1, where: {batches: replacement}}
        control: true
      - cost: {in: tau, orders: {partition: 1, replacement: 2}}
  laws:
    claim: The weak error is of order τ for both.
    model: {initial: {point: 3}}
    measure: {quantity: weak_error, test: x^2}
    sweep: {tau: [2^-3, 2^-4, 2^-5, 2^-6]}
    replicas: 2^17
    checks:
      - rate: {in: tau, order: 1}
