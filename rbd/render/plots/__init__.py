"""Plots on matplotlib axes. Importing a module of this package imports matplotlib."""
