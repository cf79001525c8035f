"""Optimisation methods side by side, on one cost function and one budget of evaluations."""
