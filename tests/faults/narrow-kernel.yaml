# Both kernels have a feature that interpolation nodes miss. Direct sums give 1.57e-6 and 2.6e-9.
model: {constants: {w: 0.001}, drift: 0, sigma: 0, initial: {uniform: {low: -1, high: 1}}}
measure: {quantity: increment, method: discrete_ips}
sweep: {N: 128, tau: 1, T: 1}
replicas: 2048
cases:
  spike: {model: {interaction: -0.001*z + z/w*exp(-(z/w)^2)}}
  step: {model: {interaction: -z*step(0.01 - r)}}
