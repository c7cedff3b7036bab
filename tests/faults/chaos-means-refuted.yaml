# The coefficients are Lipschitz, so the gap is at most C(T)/N. NumPy at T = 2 gives N × gap = 74.7 at N = 2^16, and 74.0 at 2^20.
# In this range the gap has saturated, and the fitted orders are -0.37 at T = 2 and -0.1 at T = 4.
model: {means: {m: y}, drift: -x + tanh(2*m), sigma: 1, initial: {normal: {mean: 0, std: 1}}}
measure: {quantity: strong_error, method: ips, against: mvp}
sweep: {N: [16, 32, 64, 128, 256], T: [1, 2, 4]}
replicas: 400
checks: [rate: {in: N, order: -1}]
