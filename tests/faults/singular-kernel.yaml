# Dyson's motion has E x^2 = 0.50, but near collisions throw Euler's particles far away.
model: {drift: -x, interaction: 1/z, sigma: 1/sqrt(256), initial: {normal: {mean: 0, std: 1}}}
measure: {quantity: moment, method: discrete_rb_ips}
sweep: {N: 256, p: 2, tau: 0.001, T: 3}
replicas: 16
