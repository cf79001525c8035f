"""A result to hand on: an HTML report, or DataFrames and figures for a notebook."""
