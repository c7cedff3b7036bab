# Format 1, with every key. This file and the results beside it must never be edited.
title: Every key
source: None
claim: E|X|^{2} ≤ C
seed: 7
model:
  dimension: 1
  constants: {k: 1}
  drift: -x
  interaction: k * z / (1 + r^2)
  sigma: 1
  initial: {normal: {mean: 0, std: 1}}
measure: {quantity: strong_error, method: discrete_rb_ips, against: ips}
sweep: {N: 8, p: 2, tau: 2^-2, T: 1}
replicas: 200
numerics: {summation: direct, substeps: 4, burn_in: 1}
hypotheses: [assumption_3_1, assumption_3_2, assumption_3_3, lemma_3_3, small_interaction, small_step]
figure: {width: 90, height: 80, font_size: 8, title: A title, x_label: across, y_label: up}
cases:
  rates:
    claim: Several checks on one plane.
    measure: {against: mvp}
    sweep: {N: [4, 16], tau: [2^-1, 2^-2, 2^-3, 2^-4]}
    checks:
      - rate: {in: tau, order: 3, versus: 2 * tau, tolerance: 0.1, window: [2^-4, 2^-2], where: {N: 16}, of: value}
        expect: violated
        claim: too fast
        figure: {width: 100}
      - uniform: {in: N, tolerance: 9, where: {tau: 0.5}}
      - bounded: {in: N, where: {tau: 0.5, method: discrete_rb_ips}}
      - at_least: {value: 0, where: {N: 4}}
      - at_most: {value: beta, where: {N: 4}}
      - crossover: {in: N, orders: {N: -1, tau: 1}, tolerance: 2}
      - cost: {in: tau, order: 9, where: {N: 16}}
  threshold:
    model: {initial: {point: 0}}
    measure: {quantity: expectation, method: [discrete_ips, discrete_rb_ips], test: 1 - x^2}
    sweep: {sigma: [0.1, 0.5, 0.9], constants: {k: 2}, tau: 1}
    checks:
      - threshold: {in: sigma, at: 0, relative_to: discrete_ips}
  contraction:
    model: {initial: {uniform: {low: 1, high: 2}}}
    measure: {quantity: contraction_rate, method: discrete_ips, partner: {point: -1}}
    sweep: {T: 2}
    checks:
      - envelope: {of: w1}
  envelope:
    model: {initial: {sample: start.csv}}
    measure: {quantity: w1_envelope, period: 2}
    sweep: {T: 2}
  moment:
    model: {initial: {file: start.csv}}
    measure: {quantity: moment, method: rb_ips, power: 4}
    sweep: {N: 2}
