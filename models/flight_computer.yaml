# Copies of a whole block: three voted channels that share one clock, which defeats the vote.
format: 1
name: Flight computer
mission_time: 10 h

components:
  processor: {rate: 12000 FIT}
  memory: {rate: 8000 FIT}
  interface: {rate: 5000 FIT}
  clock: {rate: 20 FIT, label: Common clock}
  comparator: {rate: 5 FIT}
  supply: {mttf: 50000 h, copies: 2, label: Power supply}

blocks:
  # channel_1 has processor_1, memory_1 and interface_1, and so on. There is only one clock.
  channel:
    series: [processor, memory, interface, clock]
    copies: 3
    shared: [clock]
  computing: {voter: [channel], voting_element: comparator}
  power: {parallel: [supply]}

system:
  series: [power, computing]
