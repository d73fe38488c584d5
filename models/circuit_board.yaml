# A parts count in FIT, with named parameters, an uncertain rate and a part that runs part-time.
format: 1
name: Controller board
mission_time: 5 years

parameters:
  temperature: 55
  # Arrhenius, with 0.7 eV: how much faster semiconductors age than at 40 °C.
  heat: exp(0.7 / 8.617e-5 * (1 / 313.15 - 1 / (273.15 + temperature)))

components:
  controller: {rate: heat * 20 FIT, label: Microcontroller}
  regulator: {rate: heat * 15 FIT, copies: 2, label: Voltage regulator}
  capacitor: {rate: 2 FIT, copies: 12}
  resistor: {rate: 0.5 FIT, copies: 20}
  relay: {rate: 400 FIT, duty: 25 %, label: Output relay}
  connector:
    rate: {lognormal: {mean: 30 FIT, error_factor: 3}}

blocks:
  passives: {series: [capacitor, resistor]}

system: {series: [controller, regulator, passives, relay, connector]}
