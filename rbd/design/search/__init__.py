"""The search for the best placing of spares, by dynamic programming over the plan.

A coherent system only gains when one of its independent modules does. So all that a module must
tell the step above it is its *front*: the most reliable design at each cost.
"""
