# One model, far from the origin and in tiny units. The order is -1, and the hypotheses are met.
model: {constants: {c: 0, l: 1}, drift: c - x, interaction: -z/(1 + (z/l)^2), sigma: l, initial: {point: c}}
measure: {quantity: strong_error, method: ips, against: mvp}
sweep: {N: [8, 32, 128], T: 1}
replicas: 256
checks: [rate: {in: N, order: -1}]
cases:
  far: {model: {constants: {c: 1e8}}}
  tiny: {model: {constants: {l: 1e-9}}}
