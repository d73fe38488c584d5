"""Minimal cuts and paths, kept as shared graphs so that billions of sets need no listing.

`flips` finds the minimal sets of each step, and `family` joins them into one graph. The other
files ask that graph one question each.
"""
