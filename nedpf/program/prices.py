"""A dispatch's prices. Each is the cost of the next MW, or of the last if there can be no more."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from nedpf.base.arrays import Floats, Ints
from nedpf.model.security import BindingOutage
from nedpf.program.continuous import Dispatched
from nedpf.program.limits.balance import BALANCE, Balance
from nedpf.program.limits.limit import limits_in
from nedpf.program.limits.lines import Lines
from nedpf.program.limits.lost_load import SHED
from nedpf.program.limits.outages import AFTER_OUTAGE, Outages
from nedpf.program.solvers import Solution
from nedpf.program.valid_duals import ValidDuals

_TOO_LONG = (
    "Some prices lie at a kink, where finding the exact cost of the next MW would take too long "
    "at this size."
)
_NEAR_THE_COSTS = "Those shown are valid prices that stay near the marginal units' own costs."
_ANY_VALID = "Those shown are the solver's own: valid, but perhaps far from any unit's cost."


class Prices:
    """Arrays are indexed by period first. A price is NaN where no unit can respond.

    `caveat` is set once a price is given that is valid, but may not be the next MW's.
    """

    def __init__(self, dispatched: Dispatched) -> None:
        self._dispatched = dispatched
        self._assembly = assembly = dispatched.assembly
        self._rows = assembly.program.rows
        scale = assembly.instance.case.curves.typical_price
        self._noise = 1e-6 * scale
        self._valid = ValidDuals(assembly.program, Solution(dispatched.x, dispatched.duals), scale)
        self.caveat = ""
        self._rows_of_load = [self._rows[name] for name in (BALANCE, SHED) if name in self._rows]
        # More load can be shed even at a bus that has none yet, but not where it is below 0.
        unserved = assembly.instance.unserved
        may_shed = assembly.instance.load_mw >= 0
        self._dearest_load = np.where(may_shed, unserved.in_price if unserved else np.inf, np.inf)

    def of_demand(self) -> Floats:
        balance = self._assembly.find(Balance)
        assert balance
        shares = balance.shares(self._dispatched.p_mw)
        rows = np.hstack(self._rows_of_load)
        weights = np.tile(shares, len(self._rows_of_load))
        price = self._next_mw(rows, weights, self._dearest_load.max(axis=1))
        # No row lets a bus with no load shed its share of the next MW, but its own price does.
        instance = self._assembly.instance
        is_unloaded = ((shares > 0) & (instance.load_mw == 0)).any(axis=1)
        if instance.unserved and shares.shape[1] > 1 and is_unloaded.any():
            by_bus = (shares * self.at_buses()).sum(axis=1, where=shares > 0)
            return np.where(is_unloaded, np.fmin(price, by_bus), price)
        return price

    def at_buses(self) -> Floats:
        rows = np.column_stack([each.ravel() for each in self._rows_of_load])
        shape = self._rows[BALANCE].shape
        dearest = self._dearest_load.ravel()
        return self._next_mw(rows, np.ones(rows.shape), dearest).reshape(shape)

    def of_limits(self) -> dict[str, Floats]:
        limits = limits_in(self._assembly)
        return {limit.price_key: limit.prices(self) for limit in limits if limit.price_key}

    def of_them_all(self, name: str) -> Floats:
        rows = self._rows[name]
        return self._denoised(np.nan_to_num(self._next_mw(rows, np.ones(rows.shape))))[:, None]

    def of_each_floor(self, name: str) -> Floats:
        rows = self._rows[name].reshape(-1, 1)
        prices = np.nan_to_num(self._next_mw(rows, np.ones(rows.shape)))
        return self._denoised(prices).reshape(self._rows[name].shape)

    def of_each(self, name: str) -> Floats:
        return self._denoised(np.abs(self._duals[self._rows[name]]))

    def of_lines(self, name: str) -> Floats:
        """What one more MW on each branch would save, for its rating or for its angle limit.

        Lines that bind together, such as two in parallel, share the saving.
        """
        lines = self._assembly.find(Lines)
        assert lines
        rows = self._rows[name]
        saving = np.zeros((len(rows), len(self._assembly.instance.case.grid().branches)))
        saving[:, lines.branches[name]] = self.of_each(name)
        return saving

    def of_outages(self) -> list[list[BindingOutage]]:
        """For each period, the pairs whose emergency rating has a price, dearest first."""
        outages = self._assembly.find(Outages)
        binding: list[list[BindingOutage]] = [[] for _ in self._dispatched.p_mw]
        if not (outages and outages.pairs.size):
            return binding
        saving = self.of_each(AFTER_OUTAGE)
        flow_mw = outages.after_mw.value(self._dispatched.x)
        for t, k in sorted(np.argwhere(saving).tolist(), key=lambda at: -saving[at[0], at[1]]):
            pair = outages.pairs[k]
            binding[t].append(
                BindingOutage(
                    outage=int(pair["outage"]) + 1,
                    line=int(pair["line"]) + 1,
                    flow_mw=float(flow_mw[t, k]),
                    shadow_price=float(saving[t, k]),
                )
            )
        return binding

    @cached_property
    def _least_norm_duals(self) -> Floats | None:
        return self._valid.least_norm()

    @property
    def _duals(self) -> Floats:
        return self._valid.own if self._least_norm_duals is None else self._least_norm_duals

    def _next_mw(self, rows: Ints, weights: Floats, most: Floats | float = np.inf) -> Floats:
        """One price for each line of `rows`, whose limits rise together by `weights`."""
        starts = np.arange(len(rows) + 1) * rows.shape[1]
        shape = (len(rows), len(self._assembly.program.floor))
        directions = csr_array((weights.ravel(), rows.ravel(), starts), shape)
        prices = self._valid.next_mw(directions, most)
        unknown = np.isnan(prices)
        if unknown.any():
            shown = _ANY_VALID if self._least_norm_duals is None else _NEAR_THE_COSTS
            self.caveat = f"{_TOO_LONG} {shown}"
            prices[unknown] = (directions @ self._duals)[unknown]
        return np.where(np.isinf(prices), np.nan, prices)

    def _denoised(self, prices: Floats) -> Floats:
        return np.where(prices > self._noise, prices, 0.0)
