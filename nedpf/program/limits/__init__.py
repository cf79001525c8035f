"""The one list of limits, and what follows from it. Each has a file of its own."""

from dataclasses import replace

from nedpf.model.case import Case
from nedpf.model.instance import Instance
from nedpf.model.memory import same_at_any_demand
from nedpf.program.limits.balance import Balance
from nedpf.program.limits.capacity import Capacity
from nedpf.program.limits.daily_cycles import DailyCycles
from nedpf.program.limits.dc_lines import DcLines
from nedpf.program.limits.interfaces import Interfaces
from nedpf.program.limits.limit import Limit
from nedpf.program.limits.lines import Lines
from nedpf.program.limits.lost_load import LostLoad
from nedpf.program.limits.minimums import Minimums
from nedpf.program.limits.outages import Outages
from nedpf.program.limits.ramps import Ramping
from nedpf.program.limits.reserve import Reserve
from nedpf.program.limits.storage import Storage
from nedpf.program.limits.switching import MinimumDown, MinimumUp, MustRun
from nedpf.program.limits.terminal import TerminalCost

# Each may use what those before it have added. Sources of power come before the balance.
LIMITS: list[type[Limit]] = [
    Storage,
    DailyCycles,
    DcLines,
    LostLoad,
    Balance,
    Lines,
    Interfaces,
    Outages,
    Reserve,
    Capacity,
    Minimums,
    MinimumUp,
    MinimumDown,
    Ramping,
    MustRun,
    TerminalCost,
]


def limits_of(instance: Instance) -> list[type[Limit]]:
    return [limit for limit in LIMITS if limit.applies(instance)]


@same_at_any_demand
def coupling_limits(case: Case) -> tuple[str, ...]:
    """The names of those that tie the units of one period together, beyond the balance."""
    return tuple(limit.name for limit in limits_of(Instance.of_one_period(case)) if limit.name)


def is_coupled(case: Case) -> bool:
    return bool(coupling_limits(case))


def spanning_limits(case: Case) -> list[str]:
    """The names of those that hold over a whole profile, and cannot be kept by windows."""
    linked = replace(Instance.of_one_period(case), is_linked=True)
    spanning = (each for each in LIMITS if each.ties_periods and not each.is_carried)
    return [limit.name for limit in spanning if limit.name and limit.applies(linked)]


def uncoupled(instance: Instance) -> Instance:
    """The relaxation of unlinked periods that a merit order solves."""
    for limit in limits_of(instance):
        instance = limit.without(instance)
    return instance
