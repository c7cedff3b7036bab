# The drift has the eigenvalue +0.05, along a direction that is no axis, so Assumption 3.2 is not met.
model: {dimension: 2, drift: [-x1 - 1.05*x2, -1.05*x1 - x2], interaction: 0, sigma: 1, initial: {point: 0}}
measure: {quantity: moment, power: 4, method: discrete_ips}
hypotheses: [assumption_3_1, assumption_3_2, small_step]
sweep: {N: 16, tau: 2^-5, T: 40}
replicas: 64
checks: [bounded: {in: t}]
