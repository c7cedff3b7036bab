# E x = exp(-4) = 0.018, from the linear equation of the mean. For eps <= 2^-6, steps of 1/8 and 1/16 meet the forcing at its crests.
model: {drift: -x + cos(2*pi*t/eps), interaction: -z, sigma: 0.3, initial: {point: 1}}
measure: {quantity: expectation, method: ips, test: x}
sweep: {constants: {eps: {from: 2^-4, to: 2^-7}}, N: 64, T: 4}
replicas: 200
checks: [at_most: {in: eps, value: 0.05}]
