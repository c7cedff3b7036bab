# `rbm simulate` must take it, although a moment has no meaning on a circle.
model: {period: 2*pi, drift: 0, interaction: -sin(z), sigma: 0.5, initial: {uniform: {low: 0, high: 2*pi}}}
measure: {quantity: order_parameter, method: discrete_ips}
sweep: {N: 64, tau: 0.1, T: 1}
replicas: 8
