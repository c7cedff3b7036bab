# E x² is (1 − exp(−2T))/2: 0.091 under a limit of 0.117, and 0.5 under 1.1.
model: {drift: -x, interaction: 0, sigma: 1, initial: {point: 0}}
measure: {quantity: moment, method: discrete_ips}
sweep: {N: 32, tau: 0.01, T: [0.1, 6]}
replicas: 128
checks: [at_most: {in: T, value: 0.1 + T/6}]
