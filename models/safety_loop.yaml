# Proof tests and common causes: a high-pressure trip, whose PFDavg and SIL `rbd sil` gives.
format: 1
name: High-pressure trip
mission_time: 4 years

parameters:
  test_interval: 1 year

# The rates are those of dangerous failures that only a proof test reveals.
components:
  transmitter: {periodic_test: {rate: 300 FIT, interval: test_interval}, copies: 3}
  logic: {periodic_test: {rate: 10 FIT, interval: test_interval}, label: Logic solver}
  valve: {periodic_test: {rate: 2000 FIT, interval: test_interval}, copies: 2}

blocks:
  sensing: {k_of_n: [transmitter], k: 2}
  shutoff: {parallel: [valve]}

system: {series: [sensing, logic, shutoff]}

rules:
  - {common_cause: [transmitter], beta: 5 %, name: same_tapping}
  - {common_cause: [valve], beta: 10 %, name: same_fluid}
