# The mean rises to 2/3, and no particle passes 1. At first each step doubles the distance from the start.
model: {means: {m: y}, drift: 3*m*(1-x) - x, sigma: 0.2*x*(1-x), initial: {point: 1e-9}}
measure: {quantity: expectation, method: discrete_ips, test: x}
sweep: {N: 64, tau: 0.5, T: 30}
replicas: 100
checks: [equals: {value: 2/3}]
