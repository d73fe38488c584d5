"""Lifetime laws: how the chance of failure grows with time."""
