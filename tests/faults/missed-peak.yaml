# The second moment peaks at 14.2 near t = 1, however long the run.
model: {dimension: 2, drift: [-x1 + 10*x2, -x2], interaction: 0, sigma: 0.1, initial: {point: [0, 1]}}
measure: {quantity: moment, method: discrete_ips}
sweep: {N: 16, tau: 2^-5, T: [4, 400]}
replicas: 64
checks:
  - at_most: {of: sup, value: 2, where: {T: 400}}
  - at_most: {of: sup, value: 2, where: {T: 4}}
