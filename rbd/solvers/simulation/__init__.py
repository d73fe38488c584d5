"""Monte Carlo simulation, which shares the model with the exact solvers but none of their logic.

`translation` turns a model into a `program` for the event loop in `kernels.histories`. For each
measure, `estimators` sets up a `study`; `biasing` makes rare failures likely in it, `sampling` runs
it in chunks, and `intervals` reads the sums.
"""
