# E x = 5 (1 - exp(-0.035)) = 0.1720. Steps of 1/32 and 1/64 misplace the jump alike.
model: {drift: -x + 5*step(t - 0.965), interaction: -z, sigma: 0.1, initial: {point: 0}}
measure: {quantity: expectation, method: ips, test: x}
sweep: {N: 64, T: 1}
replicas: 200
checks: [equals: {value: 5*(1-exp(-0.035))}]
