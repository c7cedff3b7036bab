# The paper bounds the strong error, of order ½ in τ. The mean of a smooth test function converges twice
# as fast. The method and the reference share their noise, so the difference of the means is measured
# with an error that shrinks with τ too. Put your own function under `test`.
title: Weak error
claim: "|E φ(Ỹ(T)) − E φ(X(T))| ≤ Cτ for φ(x) = cos x."
seed: 1

model:
  drift: -x
  interaction: z / (1 + r^2)
  sigma: 1
  initial: {normal: {mean: 0, std: 1}}
measure: {quantity: weak_error, method: [discrete_ips, discrete_rb_ips], against: ips, test: cos(x)}
sweep:
  N: 16
  p: 2
  tau: [2^-3, 2^-4, 2^-5, 2^-6]
  T: 1
replicas: 65536
checks:
  - rate: {in: tau, order: 1}
