"""Dispatching many periods: each by itself, then the spans that a limit ties together."""
