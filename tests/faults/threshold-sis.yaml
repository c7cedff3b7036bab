# The mean is 1 − 1/k, which vanishes at 1. A parabola through the values vanishes at 0.946.
model: {means: {m: y}, drift: k*m*(1-x) - x, sigma: 0.05, initial: {point: 0.5}}
measure: {quantity: expectation, method: discrete_ips, test: x}
sweep: {constants: {k: [1.25, 1.5, 1.75, 2]}, N: 256, tau: 0.1, T: 50}
replicas: 64
checks: [threshold: {in: k, at: 1}, threshold: {in: k, at: 0.945}]
