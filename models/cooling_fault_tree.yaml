# A fault tree with a shared event: both trains need the same bus, and it is counted once.
format: 1
name: Loss of cooling

# Each figure is the chance of failure on demand, so nothing depends on time.
components:
  offsite: {unreliability: 0.02, label: Offsite power lost}
  diesel: {unreliability: 0.03, label: Diesel fails to start}
  pump_a: {unreliability: 0.01, label: Pump A fails}
  pump_b: {unreliability: 0.01, label: Pump B fails}
  valve_a: {unreliability: 0.002, label: Valve A stuck}
  valve_b: {unreliability: 0.002, label: Valve B stuck}
  sensor: {unreliability: 0.005, copies: 3, label: Sensor reads low}
  tank: {unreliability: 1e-5, label: Tank empty}

blocks:
  bus: {and: [offsite, diesel], label: No power on the bus}
  train_a: {or: [pump_a, valve_a, bus], label: No flow in train A}
  train_b: {or: [pump_b, valve_b, bus], label: No flow in train B}
  no_flow: {and: [train_a, train_b], label: No flow in either train}
  no_signal: {at_least: [sensor], k: 2, label: No start signal}
  no_cooling: {or: [no_flow, no_signal, tank], label: Loss of cooling}

system: no_cooling
