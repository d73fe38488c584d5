"""Markov chains, generated from the parts of a group and solved without subtraction.

`behaviour` says what a group can do next, `exploration` lists every state that this leads to as
a `Chain`, and `transient`, `absorption` and `symbolic` solve a chain, whatever it came from.
"""
