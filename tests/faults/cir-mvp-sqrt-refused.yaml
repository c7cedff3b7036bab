# E x = 1. Feller's condition holds (4 > 0.25), so the law never reaches 0.
model: {drift: 2*(1 - x), interaction: -z, sigma: 0.5*sqrt(x), initial: {point: 1}}
measure: {quantity: expectation, method: mvp, test: x}
sweep: {N: 256, T: 1}
replicas: 100
checks: [equals: {value: 1}]
