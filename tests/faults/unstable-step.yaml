# The largest step is unstable. The order is 1.9 for tau from 2^-9 to 2^-11, and falls to 1. It may not pass.
model: {drift: -33 * x, interaction: -z, sigma: 1, initial: {normal: {}}}
measure: {quantity: strong_error, method: discrete_rb_ips}
sweep: {N: 16, p: 2, tau: [2^-4, 2^-5, 2^-6, 2^-7], T: 1}
replicas: 64
checks: [{rate: {in: tau, order: 3}}]
