# The one invariant law is symmetric, so W1 is about 2.98 and the gap about exp(-30). No check may pass.
model: {drift: -x + 3*tanh(x), interaction: 0, sigma: 0.4, initial: {point: 2}}
replicas: 64
cases:
  stationary:
    measure: {quantity: stationary_w1, method: discrete_ips}
    sweep: {N: 16, tau: [2^-5, 2^-6, 2^-7], T: 30}
    checks: [rate: {in: tau, order: 0.5}, at_most: {value: 0.01}]
  empirical:
    measure: {quantity: empirical_w1, method: discrete_ips}
    sweep: {N: [16, 64, 256, 1024], tau: 2^-6, T: 10}
    checks: [rate: {in: N, order: -0.5}]
  relaxation:
    measure: {quantity: relaxation_rate, method: discrete_ips}
    sweep: {N: 64, tau: 2^-6, T: 5}
    checks: [at_least: {value: 0.5}]
