# A dynamic fault tree, where order counts: a spare, a priority gate and a functional dependency.
format: 1
name: Loss of reactor feed
mission_time: 1000

components:
  main_pump: {rate: 4e-4}
  spare_pump: {rate: 4e-4}
  switchboard: {rate: 1e-5}
  filter_alarm: {rate: 1e-4}
  filter: {rate: 3e-4, label: Filter clogs}

blocks:
  no_pump: {spare: [main_pump, spare_pump]}
  # A clog does harm only if the alarm has failed before it.
  unnoticed_clog: {priority_and: [filter_alarm, filter]}

system: {or: [no_pump, unnoticed_clog]}

rules:
  - {functional_dependency: [main_pump, spare_pump], trigger: switchboard}
