"""What to build: the sizes with the least annual cost, by the paper's own search."""
