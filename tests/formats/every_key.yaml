# Format 1 with every key. This file may grow, but what it says must keep its meaning for ever.
format: 1
name: Every key
time_unit: days
mission_time: 2 weeks
crews: 2
stop_when_down: true
parameters:
  base: 1e-3 / h
  twice: 2 * base
  mu:
  drawn: {lognormal: {mean: 0.01, error_factor: 3, level: 0.9}}
components:
  a: {rate: twice, mttr: 12 h, label: Насос}
  b: {mttf: 1 year, duty: 0.5, dormancy: 0.25}
  c: {exponential: {rate: 500 FIT}, repair: {exponential: {rate: mu}}}
  d: {reliability: 0.999999999999999999999}
  e: {unreliability: 1 - exp(-0.1)}
  f: {rate: 1/3, copies: 3}
  relay: {rate: 0}
  unknown:
  law_1: {exponential: {reliability: 0.9, time: 1 week}}
  law_2: {weibull: {scale: 20, shape: 2, location: 4}}
  law_3: {weibull: {mean: 70, cv: 1}}
  law_4: {weibull: {coefficient: 1e-3, shape: 2}}
  law_5: {rayleigh: {sigma: 28}}
  law_6: {truncated_normal: {mu: 14, sigma: 1 week}}
  law_7: {lognormal: {mu: log(14), sigma: 0.5}}
  law_8: {gamma: {shape: 0.5, rate: 1/14}}
  law_9: {erlang: {phases: 2, rate: 1/14}}
  law_10: {dn: {mean: 14, cv: 0.5}}
  law_11: {hazard: 1e-3 * t}
  tested: {periodic_test: {rate: 0.01, interval: 5, first: 2}}
  fully_tested:
    periodic_test:
      rate: 0.01
      interval: 30
      repair_rate: 1
      coverage: 90 %
      duration: 6 h
      available: false
      test_rate: 0.1
      test_failure: 0.01
      restart_failure: 0.02
  monitored: {glm: {probability: 0.1, rate: 0.01, repair_rate: 0.09}}
  maintenance: {failed: true, label: Under maintenance}
  board: {parts_list: board.csv, environment: 2.5, rates: rates.csv}
  u_1: {unreliability: {uniform: {low: 0.1, high: 0.3}}}
  u_2: {mttf: {normal: {mean: 1 week, std: 1 day}}}
  u_3: {rate: 2 * drawn}
  u_4: {rate: {gamma: {shape: 3, scale: 0.01}}}
  u_5: {reliability: {beta: {alpha: 9, beta: 1}}}
  u_6: {unreliability: {histogram: {boundaries: [0, 0.2, 0.6], weights: [3, 1]}}}
  x: {rate: 1/14, copies: 14}
  y: {unreliability: 0.1, copies: 8}
blocks:
  spares: {standby: [f], active: 2, dormancy: 0.1, switch: relay}
  pair: {standby: [a, b], switch: 0.95}
  line: {series: [c, d], copies: 2, shared: [d], label: Line}
  vote: {voter: [line, e], k: 2, voting_element: unknown}
  mesh:
    network:
      - [in, middle, &either {parallel: [d, e]}]
      - [middle, out, null]
      - [in, out, line_2]
    nodes: {middle: unknown}
    source: in
    target: out
    directed: true
  tree:
    or:
      - and: [d, {not: e}]
      - xor: [d, unknown]
      - {at_least: [d, e, *either], k: 2}
  mixed: {k_of_n: [spares, pair, vote, mesh, tree], k: 4}
  laws: {series: [law_1, law_2, law_3, law_4, law_5, law_6, law_7, law_8, law_9, law_10, law_11]}
  uncertain: {series: [u_1, u_2, u_3, u_4, u_5, u_6]}
  proofs: {and: [tested, fully_tested, monitored, maintenance]}
  in_order: {priority_and: [x_1, x_2], inclusive: false}
  first: {priority_or: [x_3, x_4], inclusive: false}
  warm: {spare: [x_5, x_6], dormancy: 0.5}
  power: {capacity: {d: 1, e: 2}, demand: 2}
  chain: {markov_chain: [[worn, down, 1/7], [new, worn, 1/14]], up: [new, worn], initial: new}
  loaded: {parallel: [x_7, x_8]}
  dependent: {or: [x_9]}
  sequence: {and: [x_11, x_12]}
  exclusive: {and: [x_13, x_14]}
  by_beta: {and: [y_1, y_2]}
  by_mgl: {and: [y_3, y_4]}
  by_alpha: {and: [y_5, y_6]}
  by_phi: {and: [y_7, y_8]}
system:
  series:
    - {series: [board, mixed, laws, uncertain, proofs, in_order, first, warm, power, chain, loaded]}
    - {series: [dependent, sequence, exclusive, by_beta, by_mgl, by_alpha, by_phi]}
rules:
  - {load_rule: x_8, factor: 2, while_failed: x_7, while_working: x_8, name: load, label: Load}
  - {functional_dependency: [x_9], trigger: x_10, probability: 0.5}
  - {failure_sequence: [x_11, x_12]}
  - {mutual_exclusion: [x_13, x_14]}
  - {common_cause: [y_1, y_2], beta: 0.2}
  - {common_cause: [y_3, y_4], mgl: [0.2]}
  - {common_cause: [y_5, y_6], alpha: [0.75, 0.25]}
  - {common_cause: [y_7, y_8], phi: [0.7, 0.3]}
