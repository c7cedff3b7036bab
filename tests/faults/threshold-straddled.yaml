# The sweep straddles the transition at k = 1, which Euler's scheme moves to 2 (exp(τ/2) − 1)/τ = 1.013.
# A parabola through all the values vanishes at 0.82.
model: {period: 2*pi, means: {c: cos(y), s: sin(y)}, drift: k*(s*cos(x) - c*sin(x)), sigma: 1, initial: {normal: {mean: 0, std: 1}}}
measure: {quantity: order_parameter, method: discrete_ips}
sweep: {constants: {k: [0.8, 1.0, 1.2, 1.4, 1.6]}, N: 500, tau: 0.05, T: 40}
replicas: 32
checks: [threshold: {in: k, at: 1}]
