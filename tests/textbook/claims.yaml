# Thirty true claims, as a textbook would state them, with ordinary ranges and no `replicas`.
# Each order is exact, so the same claim with an order higher by ½ is false. So is each value times 1.1.
# Strong errors are mean squares, whose order is twice the strong order.
model: {interaction: 0, sigma: 1, initial: {point: 1}}
measure: {quantity: strong_error, method: discrete_ips}
sweep: {N: 16, tau: {from: 2^-3, to: 2^-7}, T: 1}
checks: [rate: {in: tau, order: 2}]

cases:
  Euler, Ornstein-Uhlenbeck:
    model: {drift: -2 * x}
  Euler, double well:
    model: {drift: x - x^3, sigma: 0.5}
  Euler, pendulum with friction:
    model: {dimension: 2, drift: [x2, -sin(x1) - 0.5 * x2], sigma: [0, 1]}
  Euler, periodic forcing:
    model: {drift: -x + 2 * sin(6 * t), sigma: 0.4}
  Euler, geometric Brownian motion:
    model: {drift: 0.5 * x, sigma: 0.6 * x}
    checks: [rate: {in: tau, order: 1}]
  Euler, bounded multiplicative noise:
    model: {drift: -x, sigma: 1 + 0.5 * sin(x)}
    checks: [rate: {in: tau, order: 1}]
  Euler, stochastic logistic growth:
    model: {drift: x * (1 - x), sigma: 0.4 * x, initial: {point: 0.5}}
    checks: [rate: {in: tau, order: 1}]
  Euler, McKean-Vlasov with a mean:
    model: {means: {m: y}, drift: -2 * x + sin(m), initial: {normal: {mean: 1}}}
  Milstein, geometric Brownian motion:
    model: {drift: -0.5 * x, sigma: 0.5 * x}
    measure: {scheme: milstein}
  Milstein, hyperbolic noise:
    model: {drift: -x, sigma: 0.5 * sqrt(1 + x^2), initial: {point: 0}}
    measure: {scheme: milstein}
  Milstein, noise that depends on time:
    model: {drift: -x, sigma: (1 + t) * cos(x) / 2, initial: {point: 0.3}}
    measure: {scheme: milstein}
  Tamed Euler, cubic drift:
    model: {drift: -x^3, initial: {normal: {std: 1}}}
    measure: {scheme: tamed}
  Euler, pathwise, additive noise:
    model: {drift: -tanh(2 * x)}
    measure: {quantity: pathwise_error}
  Euler, pathwise, multiplicative noise:
    model: {drift: -x, sigma: cos(x), initial: {point: 0.5}}
    measure: {quantity: pathwise_error}
    checks: [rate: {in: tau, order: 1}]
  Euler, weak, second moment:
    model: {drift: -x}
    measure: {quantity: weak_error, test: x^2}
    checks: [rate: {in: tau, order: 1}]
  Euler, weak, mean of geometric Brownian motion:
    model: {drift: 1.5 * x, sigma: 0.2 * x}
    measure: {quantity: weak_error, test: x}
    checks: [rate: {in: tau, order: 1}]
  Euler, weak, interacting particles:
    model: {drift: -x, interaction: -0.5 * tanh(z), initial: {point: 2}}
    measure: {quantity: weak_error, test: cos(x)}
    checks: [rate: {in: tau, order: 1}]
  Increments of a diffusion:
    model: {drift: -x + cos(x)}
    measure: {quantity: increment}
    checks: [rate: {in: tau, order: 1}]
  Random batches, Kuramoto:
    model: {drift: 0, interaction: -sin(z), sigma: 0.5, initial: {uniform: {low: -2, high: 2}}}
    measure: {method: discrete_rb_ips}
    sweep: {N: 32, p: 2}
    checks: [rate: {in: tau, order: 1}]
  Random batches, Cucker-Smale:
    model:
      dimension: 2
      drift: [x2, 0]
      interaction: [0, -z2 / (1 + z1^2)]
      sigma: [0, 0.3]
      initial: {normal: {std: 1}}
    measure: {method: rb_ips}
    sweep: {N: 32, p: 4}
    checks: [rate: {in: tau, order: 1}]
  Random batches, in the batch size:
    model: {drift: -x, interaction: -z / (1 + z^2), initial: {normal: {std: 1}}}
    measure: {method: rb_ips}
    sweep: {N: 1024, p: [2, 4, 8], tau: 2^-5}
    checks: [rate: {in: p, versus: 1 / (p - 1) - 1 / (N - 1), order: 1}]
  Random batches, weak:
    model: {drift: -x, interaction: -z, initial: {normal: {std: 2}}}
    measure: {quantity: weak_error, method: rb_ips, test: x^2}
    sweep: {N: 32, p: 2}
    checks: [rate: {in: tau, order: 1}]
  Chaos, linear attraction:
    model: {drift: -x, interaction: -z, initial: {normal: {std: 1}}}
    measure: {method: ips, against: mvp}
    sweep: {N: {from: 8, to: 128}, tau: 2^-4}
    checks: [rate: {in: N, order: -1}]
  Chaos, opinion dynamics:
    model: {drift: 0, interaction: -z * exp(-z^2), sigma: 0.5, initial: {uniform: {low: -1, high: 1}}}
    measure: {method: ips, against: mvp}
    sweep: {N: {from: 8, to: 128}, tau: 2^-4}
    checks: [rate: {in: N, order: -1}]
  Chaos, drift through the variance:
    model: {means: {a: y, b: y^2}, drift: -x * (1 + tanh(b - a^2)), initial: {normal: {std: 1}}}
    measure: {method: ips, against: mvp}
    sweep: {N: {from: 8, to: 128}, tau: 2^-4}
    checks: [rate: {in: N, order: -1}]
  Empirical measure on the line:
    model: {drift: 0, initial: {point: 0}}
    measure: {quantity: law_w1, density: exp(-x^2 / 2)}
    sweep: {N: {from: 16, to: 1024}, tau: 1}
    checks: [rate: {in: N, order: -0.5}]
  Small noise, distance from the flow:
    model: {drift: -sin(x), initial: {point: 0}}
    measure: {quantity: moment}
    sweep: {sigma: {from: 1, to: 2^-4}, tau: 2^-5}
    checks: [rate: {in: sigma, order: 2}]
  Invariant law of Euler:
    model: {drift: -x - tanh(x)}
    measure: {quantity: stationary_w1}
    sweep: {tau: {from: 2^-2, to: 2^-5}, T: 16}
    checks: [rate: {in: tau, order: 1}]
  Variance of Ornstein-Uhlenbeck:
    model: {drift: -x, initial: {point: 0}}
    measure: {quantity: moment, method: ips}
    sweep: {tau: 2^-4}
    checks: [equals: {value: (1 - exp(-2)) / 2}]
  Mean of geometric Brownian motion:
    model: {drift: 0.3 * x, sigma: 0.5 * x}
    measure: {quantity: expectation, method: ips, test: x}
    sweep: {tau: 2^-4}
    checks: [equals: {value: exp(0.3)}]
