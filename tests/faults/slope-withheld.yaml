# Euler's scheme has order 1 here. A few paths carry every mean, but all steps share them, so the slope is known far better.
model: {drift: 0.9*x, interaction: 0, sigma: 0.8*x, initial: {point: 1}}
measure: {quantity: strong_error, method: discrete_ips}
sweep: {N: 2, tau: {from: 2^-5, to: 2^-10}, T: 1}
replicas: 500
checks: [rate: {in: tau, order: 1, tolerance: 0.3}]
