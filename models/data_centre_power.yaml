# Availability with repair: two power feeds that look independent but share the utility and generator.
format: 1
name: Data-centre power
mission_time: 1 year

components:
  utility: {mttf: 6 months, mttr: 2 h, label: Utility supply}
  generator: {mttf: 2000 h, mttr: 24 h, label: Diesel generator}
  ups: {mttf: 5 years, mttr: 8 h, label: Uninterruptible power supply}
  pdu: {mttf: 50 years, mttr: 4 h, label: Power distribution unit}

blocks:
  supply: {parallel: [utility, generator]}
  # Each feed has a UPS and a PDU of its own.
  feed: {series: [supply, ups, pdu], copies: 2, shared: [supply]}

system: {parallel: [feed]}
