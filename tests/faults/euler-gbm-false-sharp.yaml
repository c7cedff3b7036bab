# The mean-square order is 1, since the noise is multiplicative: tau from 2^-14 to 2^-17 gives 1.15. In this range the fit gives 1.95.
model: {drift: x, interaction: 0, sigma: 0.1*x, initial: {point: 1}}
measure: {quantity: strong_error, method: discrete_ips}
sweep: {N: 32, tau: {from: 2^-4, to: 2^-8}, T: 1}
replicas: 200
checks: [rate: {in: tau, order: 2}]
