"""A small system over a long horizon, by dynamic programming over its units and its store."""
