# A first model: a warm standby pair, a two-out-of-three vote and units, all in series.
format: 1
name: Pump station
time_unit: h
mission_time: 1000

components:
  grid: {rate: 2e-5, label: Grid supply}
  pump_a: {mttf: 11000, label: Duty pump}
  pump_b: {mttf: 2 years, label: Standby pump}
  sensor: {mttf: 4000, copies: 3, label: Level sensor}
  logic: {rate: 1.5e-5, label: Voting logic}
  valve: {rate: 500 FIT, label: Outlet valve}

blocks:
  # While it waits, pump_b ages at a tenth of its running speed.
  pumps: {standby: [pump_a, pump_b], dormancy: 0.1}
  # "sensor" stands for its three copies, of which two must work.
  level: {voter: [sensor], voting_element: logic}

system:
  series: [grid, pumps, level, valve]
