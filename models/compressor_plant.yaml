# Repair with one crew: two of three compressors must run, and a second failure waits its turn.
format: 1
name: Compressor plant
mission_time: 1 year
crews: 1

components:
  compressor: {mttf: 3000, mttr: 2 days, copies: 3}

system: {k_of_n: [compressor], k: 2}
