"""What an answer leaves unmet at a price."""

from dataclasses import dataclass

import numpy as np

from nedpf.base.arrays import Floats, freeze_arrays
from nedpf.model.case import Case

# Less than this is a solver's rounding.
_NOTICEABLE_MW = 1e-6


@dataclass(frozen=True, eq=False)
class Shortfall:
    """By period, with their cost in $/h."""

    shed_mw: Floats
    surplus_mw: Floats
    reserve_short_mw: Floats
    cost: Floats

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @classmethod
    def of(cls, case: Case, unserved_mw: Floats | None, reserve_short_mw: Floats) -> "Shortfall":
        """`unserved_mw` is by period and bus, and None where none of it is lost load."""
        if unserved_mw is None:
            unserved_mw = np.zeros((len(reserve_short_mw), 1))
        shed_mw = _noticeable(unserved_mw).sum(axis=1)
        surplus_mw = _noticeable(-unserved_mw).sum(axis=1)
        short_mw = _noticeable(reserve_short_mw)
        cost = (shed_mw + surplus_mw) * (case.lost_load or 0.0)
        cost += short_mw * (case.short_reserve_price or 0.0)
        return cls(shed_mw, surplus_mw, short_mw, cost)


def _noticeable(amount_mw: Floats) -> Floats:
    return np.where(amount_mw > _NOTICEABLE_MW, amount_mw, 0.0)
