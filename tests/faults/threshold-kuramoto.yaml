# The values follow r = I1(2kr)/I0(2kr), so the true zero is k = σ² = 1. A parabola through them vanishes at 0.88.
model: {period: 2*pi, means: {c: cos(y), s: sin(y)}, drift: k*(s*cos(x) - c*sin(x)), sigma: 1, initial: {normal: {mean: 0, std: 1}}}
measure: {quantity: order_parameter, method: mvp}
sweep: {constants: {k: [1.25, 1.5, 1.75, 2]}, N: 1000, T: 20}
replicas: 16
checks: [threshold: {in: k, at: 1}]
