"""What a limit adds to the cost, for one period or a profile."""

from collections.abc import Callable


def added_cost(cost: float, may_bind: bool, cost_without: Callable[[], float]) -> float:
    """It takes a second solve, so that is made only if the limit `may_bind`. NaN passes through."""
    if not may_bind:
        return 0.0
    added = cost - cost_without()
    return 0.0 if added < 0 else added
