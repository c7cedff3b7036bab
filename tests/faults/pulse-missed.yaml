# E x = 0.0432, from the linear equation of the mean. No stage of the steps 1/8 and 1/16 lands in the pulse.
model: {drift: -x + 100*(0.3 < t < 0.31), interaction: -z, sigma: 0.3, initial: {point: 1}}
measure: {quantity: expectation, method: ips, test: x}
sweep: {N: 64, T: 4}
replicas: 200
checks: [equals: {value: exp(-4) + 100*(exp(-3.69)-exp(-3.7)), tolerance: 0.2}]
