# The mean-square order is 2, by Milstein's theorem: tau from 2^-8 to 2^-11 gives 1.94. These steps do not resolve sigma, and give 1.3.
model: {drift: -x, interaction: -z, sigma: 2+cos(3*x), initial: {point: 0}}
measure: {quantity: strong_error, method: discrete_ips, scheme: milstein}
sweep: {N: 16, tau: {from: 2^-2, to: 2^-6}, T: 1}
replicas: 200
checks: [rate: {in: tau, order: 2}]
