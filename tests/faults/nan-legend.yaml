# The variance of exp(x²/5) under the start is near to infinite, so `sup` has no interval. The value at T has one.
model: {drift: -x, interaction: 0, sigma: 0.3, initial: {normal: {mean: 0, std: 1.5}}}
measure: {quantity: expectation, method: discrete_ips, test: exp(x^2/5)}
sweep: {N: [64, 128, 256], tau: 2^-4, T: 6}
replicas: 64
checks:
  - uniform: {in: N, of: sup}
  - uniform: {in: N}
