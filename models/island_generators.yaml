# Capacities instead of a count: unequal generators that together must carry a load of 9 MW.
format: 1
name: Island power station
mission_time: 30 days

components:
  turbine: {mttf: 4000, label: 6 MW gas turbine}
  diesel: {mttf: 2500, copies: 3, label: 2.5 MW diesel}
  hydro: {mttf: 9000, label: 1.5 MW hydro}

system:
  capacity: {turbine: 6, diesel: 2.5, hydro: 1.5}
  demand: 9
