"""Estimates and fits from test data, and prediction from parts lists."""
