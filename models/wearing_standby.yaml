# Wear-out in a cold standby: the spare fan starts new, but the changeover can fail.
format: 1
name: Tunnel ventilation
mission_time: 2 years

components:
  duty_fan: {weibull: {scale: 20000, shape: 2.5}}
  spare_fan: {weibull: {scale: 15000, shape: 2.5}}

system: {standby: [duty_fan, spare_fan], switch: 0.98}
