"""Power-system economic dispatch that proves its answers. docs/api.md describes these names."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from nedpf.base.jupyter import HasHeadline

if TYPE_CHECKING:
    from nedpf.base.errors import InfeasibleError, InputError
    from nedpf.dispatch.api import formulate, solve
    from nedpf.document.frames import figures, tables
    from nedpf.document.report import report
    from nedpf.grid.power_flow import power_flow
    from nedpf.horizon.api import solve_profile
    from nedpf.model.case import Case
    from nedpf.model.result import Result
    from nedpf.studies.loading import load_case

__all__ = [
    "Case",
    "InfeasibleError",
    "InputError",
    "Result",
    "figures",
    "formulate",
    "load_case",
    "power_flow",
    "report",
    "solve",
    "solve_profile",
    "tables",
]
# Each is imported on first use, so that the dashboard's server need not wait for the solvers.
_HOMES = {
    "Case": "model.case",
    "InfeasibleError": "base.errors",
    "InputError": "base.errors",
    "Result": "model.result",
    "figures": "document.frames",
    "formulate": "dispatch.api",
    "load_case": "studies.loading",
    "power_flow": "grid.power_flow",
    "report": "document.report",
    "solve": "dispatch.api",
    "solve_profile": "horizon.api",
    "tables": "document.frames",
}


def _headline(result: Any) -> str:
    from nedpf.reports.notebook import headline

    return headline(result)


HasHeadline.as_html = _headline


def __getattr__(name: str) -> Any:
    if name == "studies":
        return import_module("nedpf.studies")
    if name not in _HOMES:
        raise AttributeError(f"module 'nedpf' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"nedpf.{_HOMES[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
