"""A lower bound is not above the cost of an answer that has been verified."""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InfeasibleError
from nedpf.model.curves import Curves
from nedpf.model.result import PROVED_GAP


def is_above(bound: float, costs: Floats | float, curves: Curves) -> bool:
    """`costs` are the periods' in $/h. Each may be low by what its tolerance in MW is worth."""
    costs = np.asarray(costs)
    rounding = PROVED_GAP * np.maximum(np.abs(costs), curves.typical_price).sum()
    return bool(bound > costs.sum() + rounding)


def require_true_bound(bound: float, costs: Floats | float, curves: Curves) -> None:
    if is_above(bound, costs, curves):
        raise InfeasibleError(
            "The solver's lower bound is above its answer, so neither is shown. Are the case's "
            "numbers of wildly different sizes?"
        )
