"""Plotly figures of cases and results."""
