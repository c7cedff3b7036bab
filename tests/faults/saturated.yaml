# The gap has saturated at the distance between the wells, which says nothing about its order.
model: {drift: -x + 1.5*tanh(x), interaction: -2*tanh(z), sigma: 0.5, initial: {normal: {std: 0.3}}}
measure: {quantity: pathwise_error, method: ips, against: mvp}
sweep: {N: [16, 64, 256, 1024], T: 20, tau: 0.25}
replicas: 16
checks: [rate: {in: N, order: -1}]
