# A double well at 100. As for the same well at 0, beta = 0.000712, so Theorem 3.5 is not refuted.
model: {drift: -(x-100) + 3*tanh(x-100), interaction: 0.001*z/(1+r^2), sigma: 1, initial: {point: 103}}
measure: {quantity: contraction_rate, method: ips, partner: {point: 97}}
sweep: {N: 16, tau: 2^-3, T: 10}
replicas: 64
checks: [at_least: {value: beta}, envelope: {of: wf}]
