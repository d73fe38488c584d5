# A network whose nodes fail as well as its links, with two links in one duct and a perfect wire.
format: 1
name: Mesh network
mission_time: 30 days

components:
  fibre: {mttf: 3 years, copies: 7}
  radio: {mttf: 6 months, label: Backup radio link}
  duct: {rate: 0.05 per year, label: Duct under the river}
  router: {mttf: 10 years, copies: 4}

system:
  network:
    - [office, north, fibre_1]
    - [office, south, fibre_2]
    - [north, south, fibre_3]
    - [north, east, {series: [fibre_4, duct]}]
    - [south, west, {series: [fibre_5, duct]}]
    - [south, east, radio]
    - [east, west, null]  # a patch cable in one rack, taken as perfect
    - [east, plant, fibre_6]
    - [west, plant, fibre_7]
  nodes: {north: router_1, south: router_2, east: router_3, west: router_4}
  source: office
  target: plant
