# The law is far narrower than its path is long. Both distances are 0.005786 at the first step size.
model: {drift: -x, interaction: 0, sigma: 0.001, initial: {point: 2}}
measure: {quantity: w2_distance, method: discrete_ips}
sweep: {N: 16, tau: [2^-6, 2^-7, 2^-8], T: 1}
replicas: 64
