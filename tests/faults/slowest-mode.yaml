# The spiral has the eigenvalues -1 ± 0.3i. The double well has the gap 0.19, which a start at 0 does not excite.
measure: {quantity: relaxation_rate, method: discrete_ips}
model: {interaction: 0, sigma: 1}
sweep: {N: 64, tau: 2^-6, T: 5}
replicas: 512
cases:
  spiral: {model: {dimension: 2, drift: [-x1 - 0.3*x2, 0.3*x1 - x2], initial: {point: [2, 0]}}}
  symmetric start: {model: {drift: -x + 1.5*tanh(x), initial: {point: 0}}}
