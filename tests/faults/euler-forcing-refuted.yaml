# The order is 2, which these steps are too long to show. Each meets the forcing at its crests, and so has the mean
# 1, where the IPS has exp(-4). Their mean-square error is 0.96.
model: {drift: -x + cos(2*pi*50*t), interaction: -z, sigma: 0.3, initial: {point: 1}}
measure: {quantity: strong_error, method: discrete_ips}
sweep: {N: 16, tau: [0.2, 0.1, 0.04, 0.02], T: 4}
replicas: 100
checks: [rate: {in: tau, order: 2}]
