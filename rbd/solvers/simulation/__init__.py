"""Monte Carlo simulation, which shares the model with the exact solvers but none of their logic.

`program` turns a model into tables for the event loop in `kernels.histories`. A `study` says what
to score, `biasing` how to meet rare failures more often, and `sampling` runs it in chunks.
"""
