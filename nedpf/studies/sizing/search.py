"""Hooke-Jeeves on sin² angles, for a cost that is dear to evaluate: several points at a time."""

from collections.abc import Callable, Sequence
from math import pi
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats

# From the middle, steps that halve this one can reach both ends of each range exactly.
_FIRST_STEP = pi / 8
_LAST_STEP = pi / 1024
# The search ends where no trial around the base point is dearer by this share.
_FLAT = 3e-4
_SIMPLEX_SIDE = pi / 32
# As shares of the cost.
_LEAST_GAIN = 5e-5
_UNMET = 1e9


class Score(NamedTuple):
    """Less is better. A size that leaves any load unmet loses to every size that does not."""

    unmet_mwh: float
    cost: float


# It takes each point's shares of the ranges, sin²θ.
Evaluate = Callable[[Sequence[Floats]], list[Score]]


class _Point(NamedTuple):
    theta: Floats
    score: Score


def search(evaluate: Evaluate, sizes: int, on_step: Callable[[float], None]) -> Floats:
    """The best angles. `on_step` hears what share of the steps is done."""

    def at(*thetas: Floats) -> list[_Point]:
        return list(map(_Point, thetas, evaluate([np.sin(theta) ** 2 for theta in thetas])))

    def explored(point: _Point, step: float) -> tuple[_Point, Score]:
        """The best point after a trial both ways along each angle, and the worst score met."""
        worst = point.score
        for move in step * np.eye(sizes):
            trials = at(point.theta + move, point.theta - move)
            worst = max(worst, *(trial.score for trial in trials))
            point = min(point, *trials, key=lambda each: each.score)
        return point, worst

    (base,) = at(np.full(sizes, pi / 4))
    step = _FIRST_STEP
    while step >= _LAST_STEP:
        on_step(np.log(_FIRST_STEP / step) / np.log(2 * _FIRST_STEP / _LAST_STEP))
        point, worst = explored(base, step)
        if point.score >= base.score:
            if _is_flat(base.score, worst):
                break
            step /= 2
        while point.score < base.score:
            (pattern,) = at(2 * point.theta - base.theta)
            base = point
            point, _ = explored(pattern, step)
    return base.theta


def follow_the_ridge(evaluate: Evaluate, theta: Floats, most_trials: int) -> None:
    """Moves along the angles stall on a sharp ridge, which a Nelder-Mead simplex turns to follow.

    It starts afresh, facing the other way, for as long as that gains.
    """
    from scipy.optimize import minimize  # Slow to import, and the home page would wait for it.

    (first,) = evaluate([np.sin(theta) ** 2])
    scale = max(abs(first.cost), 1e-9)

    def cost(angles: Floats) -> float:
        (score,) = evaluate([np.sin(angles) ** 2])
        return _UNMET if score.unmet_mwh else score.cost / scale

    side = _SIMPLEX_SIDE
    gain = np.inf
    while gain > _LEAST_GAIN and most_trials > 0:
        simplex = np.vstack([theta, theta + side * np.eye(len(theta))])
        options = {"initial_simplex": simplex, "xatol": _LAST_STEP, "fatol": _LEAST_GAIN}
        found = minimize(
            cost, theta, method="Nelder-Mead", options=options | {"maxfev": most_trials}
        )
        gain = cost(theta) - found.fun
        theta = found.x
        side = -side
        most_trials -= found.nfev


def _is_flat(best: Score, worst: Score) -> bool:
    return worst.unmet_mwh == best.unmet_mwh and worst.cost - best.cost <= _FLAT * abs(best.cost)
