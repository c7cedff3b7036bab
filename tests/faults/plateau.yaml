# The error stops at 3e-5, the 1/N term, and the last local slope is 0.17. It may not pass.
model: {drift: -x, interaction: z / (1 + r^2), sigma: 1, initial: {normal: {}}}
measure: {quantity: strong_error, method: discrete_ips, against: mvp}
sweep: {N: 1024, tau: [2^-1, 2^-2, 2^-3, 2^-4, 2^-5, 2^-6, 2^-7, 2^-8], T: 1}
replicas: 64
checks:
  - rate: {in: tau, order: 1}
