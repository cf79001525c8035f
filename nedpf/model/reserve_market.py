"""What the units of a result hold as reserve, and what that costs and earns."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.model.reserves import Reserves


@dataclass(frozen=True, eq=False)
class ReserveMarket:
    """`held_mw` is indexed [period, product, unit], and `price` [period, requirement].

    Both are NaN in a period that is not met. Money is in $, over those that are.
    """

    reserves: Reserves
    held_mw: Floats
    price: Floats
    step_h: float
    is_of_a_price_taker: bool

    @cached_property
    def counted_mw(self) -> Floats:
        """Indexed [period, requirement], as are the next two."""
        return self.reserves.counted_mw(self.held_mw)

    @property
    def required_mw(self) -> Floats:
        """To cover each unit takes what is held."""
        return self.counted_mw if self.reserves.covers_each_unit else self.reserves.required_mw

    @property
    def short_mw(self) -> Floats:
        return np.asarray(np.maximum(self.required_mw - self.counted_mw, 0.0).round(6))

    @property
    def _earning_price(self) -> Floats:
        """No one pays a price taker for meeting a requirement of its own."""
        return self.reserves.paid if self.is_of_a_price_taker else self.price

    @property
    def payment(self) -> Floats:
        """By requirement."""
        return np.asarray(np.nansum(self._earning_price * self.counted_mw, axis=0) * self.step_h)

    @cached_property
    def revenue(self) -> Floats:
        """Indexed [product, unit]. A MW earns the price of each requirement that it counts in."""
        earned = self.held_mw * self.reserves.earned(self._earning_price)
        return np.asarray(np.nansum(earned, axis=0) * self.step_h)

    @property
    def unit_revenue(self) -> Floats:
        return np.asarray(self.revenue.sum(axis=0))

    @property
    def unit_cost(self) -> Floats:
        """At its offer."""
        return np.asarray(np.nansum(self.held_mw, axis=(0, 1)) * self.reserves.offer * self.step_h)

    @property
    def sales(self) -> float:
        """What is paid at given prices. It comes off the total cost."""
        return float(np.nansum(self.counted_mw * self.reserves.paid) * self.step_h)
