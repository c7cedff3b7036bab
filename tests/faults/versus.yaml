# E x^4 = 3 T^2, so the verdicts are violated, violated, violated, holds.
model: {drift: 0, interaction: 0, sigma: 1, initial: {point: 0}}
measure: {quantity: moment, power: 4, method: discrete_ips}
sweep: {N: 256, tau: 1, T: [4, 16, 64, 256]}
replicas: 64
checks:
  - rate: {in: T, order: 1}
  - rate: {in: T, versus: T, order: 1}
  - rate: {in: T, versus: log(T), order: 1}
  - rate: {in: T, versus: 1 + T, order: 3}
