# The weighted mean is the best particle, near 0, and E x^2 falls to 2 * 0.99^300 = 0.098. In floating point every weight is 0.
model:
  means: {w: exp(-1e12*y^2), m: y*exp(-1e12*y^2)}
  drift: where(w > 0, m/w - x, 0)
  sigma: 0
  initial: {normal: {mean: 1, std: 1}}
measure: {quantity: moment, method: discrete_ips}
sweep: {N: 1000, tau: 0.01, T: 1.5}
replicas: 8
checks: [at_most: {value: 0.2}]
