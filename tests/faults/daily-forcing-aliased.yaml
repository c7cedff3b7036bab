# E x = 0.0773 at T = 256 and 0.0273 at T = 360, from m' = -0.01 m + 0.1 cos(2 pi t). Steps of T/32 and T/64 both alias the forcing.
model: {drift: -0.01*x + 0.1*cos(2*pi*t), interaction: -0.01*z, sigma: 0.1, initial: {point: 1}}
measure: {quantity: expectation, method: ips, test: x}
sweep: {N: 16, T: [256, 360]}
replicas: 400
checks:
  - at_most: {value: 0.3, where: {T: 256}}
  - at_least: {value: 0, where: {T: 360}}
