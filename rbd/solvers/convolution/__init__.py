"""Standby groups of units with any laws, by closed forms or by deterministic integration."""

from rbd.solvers.convolution.choice import standby_law

__all__ = ["standby_law"]
