# The supremum is 0.001768. The largest of many noisy means is too large.
model: {drift: -x, interaction: 0, sigma: 1, initial: {point: 0}}
measure: {quantity: strong_error, method: discrete_ips, against: ips}
sweep: {N: 16, tau: 2^-3, T: 64}
numerics: {substeps: 8}
replicas: 64
