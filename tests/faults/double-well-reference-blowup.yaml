# The equation is dissipative, and E x² = 0.291 at T. The first step of the reference is unstable for a start beyond |x| = 4.
model: {drift: x - x^3, interaction: -z, sigma: 0.5, initial: {normal: {mean: 0, std: 1}}}
measure: {quantity: moment, method: ips}
sweep: {N: 256, T: 4}
replicas: 400
checks: [at_most: {value: 2}]
