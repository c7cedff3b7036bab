# NumPy 2 prints a list of its numbers so. The steps are 1/8, 1/16 and 1/32.
model: {drift: -x, interaction: -tanh(z), sigma: 1, initial: {point: 0}}
measure: {quantity: strong_error, method: discrete_rb_ips}
sweep: {N: 8, p: 2, T: 1, tau: [np.float64(0.125), np.float64(0.0625), np.float64(0.03125)]}
replicas: 16
