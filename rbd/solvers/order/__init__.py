"""What the order of failures asks for beyond a Markov chain.

`priority` integrates the laws of independent inputs of a priority gate. `decisions` and `extremes`
bound a chain in which the order of simultaneous failures is open, and `ties` reports the range.
"""
