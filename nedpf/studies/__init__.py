"""Questions that take many dispatches. They use the exact method. docs/api.md describes them."""

from nedpf.studies.carbon import sweep_carbon
from nedpf.studies.checking import check_dispatch
from nedpf.studies.comparison import compare
from nedpf.studies.methods.comparison import compare_methods
from nedpf.studies.scenarios import Scenario
from nedpf.studies.schedule_check import check_schedule
from nedpf.studies.sizing.api import size
from nedpf.studies.sweeps import screen_outages, sweep_demand

__all__ = [
    "Scenario",
    "check_dispatch",
    "check_schedule",
    "compare",
    "compare_methods",
    "screen_outages",
    "size",
    "sweep_carbon",
    "sweep_demand",
]
