# K is narrower than a cell of the Fokker–Planck grid, and acts like 0.886 δ. E x is 0.207.
model: {drift: 0, interaction: 1e9*z^2*exp(-(z/0.001)^2), sigma: 1, initial: {normal: {}}}
measure: {quantity: expectation, method: mvp, test: x}
sweep: {N: 256, tau: 2^-6, T: 1}
replicas: 64
