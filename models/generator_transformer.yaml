# Load rules with remembered age: a repaired main train, and a reserve that ages only in use.
# The case is from Shcherbovskykh (2014). Try `rbd causes` and `rbd states` on it.
format: 1
name: Generator and transformer
time_unit: h
mission_time: 10000

components:
  G1: {weibull: {scale: 11000, shape: 1.1}, mttr: 50, label: Main generator}
  TV1: {weibull: {scale: 9000, shape: 1.3}, mttr: 50, label: Main transformer}
  G2: {weibull: {scale: 10000, shape: 1.1}, label: Reserve generator}
  TV2: {weibull: {scale: 8000, shape: 1.3}, label: Reserve transformer}

blocks:
  main: {series: [G1, TV1]}
  reserve: {series: [G2, TV2]}

system:
  parallel: [main, reserve]

rules:
  - {load_rule: reserve, factor: 0, while_working: main}
  # Within a train, one part rests while the other is down.
  - {load_rule: G1, factor: 0, while_failed: TV1}
  - {load_rule: TV1, factor: 0, while_failed: G1}
  - {load_rule: G2, factor: 0, while_failed: TV2}
  - {load_rule: TV2, factor: 0, while_failed: G2}
