"""Power-system economic dispatch that proves its answers. docs/api.md describes these names."""

from nedpf.dispatch.api import formulate, solve
from nedpf.grid.power_flow import power_flow
from nedpf.io.cases import load_case
from nedpf.model.errors import InfeasibleError, InputError

__all__ = ["InfeasibleError", "InputError", "formulate", "load_case", "power_flow", "solve"]
