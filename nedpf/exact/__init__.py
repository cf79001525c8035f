"""Solvers that prove their answers, and supply every lower bound."""
