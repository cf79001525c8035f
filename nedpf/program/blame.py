"""Which periods are truly at fault, of those that the least violation touches.

The elastic program may drain storage into a period that fails anyway, and so fail another. A period
is at fault only if it cannot be met once the others at fault are left out.
"""

import time
from collections.abc import Callable
from dataclasses import replace

from nedpf.base import progress
from nedpf.base.arrays import Bools
from nedpf.program.limits.limit import Cause

# Periods to each side that a first, quick trial takes in.
_NEAR = 12
_NOT_TRIED = "It fails together with other periods, and there was no time to try it without them."

# The least violation of some periods from any start, given which are served and the one that may
# give way, both counted from the first of them. None where it is not found.
Trial = Callable[[slice, Bools, int], dict[int, Cause] | None]


def at_fault(
    blamed: dict[int, Cause], served: Bools, trial: Trial, time_limit_s: float
) -> dict[int, Cause]:
    """At least one period. There may be more to find once these are left out."""
    if len(blamed) == 1:
        return blamed
    deadline = time.monotonic() + time_limit_s
    met = served.copy()
    met[list(blamed)] = False
    certain = {}
    for t, cause in blamed.items():
        progress.report("Finding the periods that cannot be met.", 0.5)
        if time.monotonic() < deadline and _fails_among_its_neighbours(t, met, trial):
            certain[t] = cause
    if certain:
        return certain

    causes = {}
    for t, cause in blamed.items():
        progress.report("Finding the periods that cannot be met.", 0.5)
        if time.monotonic() > deadline + time_limit_s:
            causes[t] = replace(cause, text=f"{cause.text} {_NOT_TRIED}")
            continue
        met[t] = True
        found = trial(slice(0, len(met)), met, t)
        if found is None or found:
            met[t] = False
            causes[t] = found[t] if found else cause
    return causes or blamed


def _fails_among_its_neighbours(period: int, met: Bools, trial: Trial) -> bool:
    first = max(period - _NEAR, 0)
    near = slice(first, min(period + _NEAR + 1, len(met)))
    served = met[near].copy()
    served[period - first] = True
    return bool(trial(near, served, period - first))
