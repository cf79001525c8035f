"""A profile with commitment or storage, verified at the end as one schedule."""

from nedpf.base import progress
from nedpf.dispatch.combinations import needs_integers
from nedpf.horizon.results import Results
from nedpf.horizon.small_system import commit_small_system
from nedpf.horizon.whole_schedule import HELD_PRICES, conclude
from nedpf.horizon.windows import UnsolvedError, Windows
from nedpf.model.case import Case
from nedpf.model.instance import Instance
from nedpf.model.result import DYNAMIC_PROGRAM, MIXED_INTEGER, QUADRATIC_PROGRAM
from nedpf.model.settings import Settings


def commit(results: Results, case: Case, settings: Settings) -> str:
    """Returns the method that was used."""
    instance = Instance.scheduled(case, results.profile)
    windows = Windows(results, instance, settings)
    try:
        if commit_small_system(results, instance, settings):
            return DYNAMIC_PROGRAM
        windows.roll()
        windows.find_the_bound()
    except progress.StopRequestedError:
        _conclude(results, windows)
        results.stop()
    except UnsolvedError as error:
        _conclude(results, windows)
        results.leave_unsolved(str(error))
    else:
        _conclude(results, windows)
    return MIXED_INTEGER if needs_integers(case) else QUADRATIC_PROGRAM


def _conclude(results: Results, windows: Windows) -> None:
    if not windows.done:
        return
    instance = windows.as_started.between(0, windows.done)
    conclude(results, instance, windows.on[: windows.done], float(windows.bound.sum()))
    if windows.sizes.choices:
        results.note(HELD_PRICES)
