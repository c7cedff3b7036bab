# The mean is exp(18) = 6.6e7. A few samples carry the whole sum, so no interval can be trusted.
model: {drift: 0, interaction: 0, sigma: 1, initial: {point: 0}}
measure: {quantity: expectation, test: exp(6*x), method: discrete_ips}
sweep: {N: 16, tau: 1, T: 1}
replicas: 256
checks: [at_most: {value: exp(18)/100}]
