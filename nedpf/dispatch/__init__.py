"""Picks the solver, verifies its answer, and explains when there is none."""
