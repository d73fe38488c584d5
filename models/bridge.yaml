# The bridge: the smallest network that series and parallel steps cannot reduce.
#
#        +-- A -- top ---- D --+
#   in --+         C           +-- out
#        +-- B -- bottom - E --+
format: 1
name: Bridge
mission_time: 1000

parameters:
  # Delete the value, and formulas are in the symbol lambda: the MTTF is 49/(60*lambda).
  lambda: 1e-4

components:
  A: {rate: lambda}
  B: {rate: lambda}
  C: {rate: lambda}
  D: {rate: lambda}
  E: {rate: lambda}

system:
  network:
    - [in, top, A]
    - [in, bottom, B]
    - [top, bottom, C]
    - [top, out, D]
    - [bottom, out, E]
  source: in
  target: out
