"""The paper: the angle formulation and the Hooke-Jeeves search."""
