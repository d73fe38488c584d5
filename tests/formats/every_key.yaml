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
components:
  a: {rate: twice, mttr: 12 h, label: Насос}
  b: {mttf: 1 year, duty: 0.5, dormancy: 0.25}
  c: {exponential: {rate: 500 FIT}, repair: {exponential: {rate: mu}}}
  d: {reliability: 0.999999999999999999999}
  e: {unreliability: 1 - exp(-0.1)}
  f: {rate: 1/3, copies: 3}
  relay: {rate: 0}
  unknown:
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
system: {k_of_n: [spares, pair, vote, mesh, tree], k: 4}
