"""Working out once what does not depend on the demand."""

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar
from weakref import WeakKeyDictionary

from nedpf.model.case import Case
from nedpf.model.fleet import Fleet

Options = ParamSpec("Options")
T = TypeVar("T")


def same_at_any_demand(
    work: Callable[Concatenate[Case, Options], T],
) -> Callable[Concatenate[Case, Options], T]:
    """Keeps the latest outcome for each fleet, as long as the fleet lives. It must be immutable."""
    latest: WeakKeyDictionary[Fleet, tuple[object, T]] = WeakKeyDictionary()

    @wraps(work)
    def remembered(case: Case, /, *args: Options.args, **kwargs: Options.kwargs) -> T:
        inputs = (case.but_for_fleet_and_demand, args, kwargs)
        known = latest.get(case.fleet)
        if known is None or known[0] != inputs:
            known = (inputs, work(case, *args, **kwargs))
            latest[case.fleet] = known
        return known[1]

    return remembered
