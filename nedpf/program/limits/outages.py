"""After the loss of one line, DC flows stay within the emergency ratings.

Of all the pairs of a lost line and a loaded one, few ever matter. So a program holds only some,
and is solved again with those that its answer overloads.
"""

from dataclasses import replace

import numpy as np

from nedpf.base import errors
from nedpf.base.arrays import Bools, Floats, Ints, Records
from nedpf.base.words import listing, number
from nedpf.grid.line_outages import NO_PAIRS, Overloads, joined, overloads, worst_of_each
from nedpf.model.instance import Instance
from nedpf.program.assembly import Assembly
from nedpf.program.limits.limit import Cause, Limit, Penalty, no_unit_data

AFTER_OUTAGE = "after outage"
_AFTER_OUTAGE_REVERSED = "after outage, reversed"
_RELIEF = "emergency relief"
_OVERLOAD_MW = 1e-7
# A pair with less room than this can set a price, even where it changes no output.
_TOUCHING_MW = 2e-5


class Outages(Limit):
    """|f_line + factor·f_lost| ≤ emergency rating, for each pair that the assembly holds.

    In a diagnosis a line's rating gives way once for all its outages, as raising it would.
    """

    name = "security"

    @staticmethod
    def applies(instance: Instance) -> bool:
        return instance.case.secure

    @staticmethod
    def without(instance: Instance) -> Instance:
        return replace(instance, case=replace(instance.case, secure=False))

    @staticmethod
    def unit_data(instance: Instance) -> Floats:
        return no_unit_data(instance)

    def add_rows(self, assembly: Assembly) -> None:
        assert assembly.flow_mw
        builder = assembly.builder
        self.pairs = pairs = assembly.lazy_rows.get(self.name, NO_PAIRS)
        self._network = self.instance.case.grid()
        self._served = self.instance.served
        self._flow_mw = flow_mw = assembly.flow_mw
        self._lines, place = np.unique(pairs["line"], return_inverse=True)
        moved_mw = flow_mw.take(pairs["outage"]).scaled(pairs["factor"])
        self.after_mw = flow_mw.take(pairs["line"]) + moved_mw
        rating_mw = self._network.emergency_rating_mw[pairs["line"]]
        rating_mw = np.where(self._served[:, None], rating_mw, np.inf)
        self._relief_mw = None
        if not assembly.elastic:
            builder.rows(AFTER_OUTAGE, self.after_mw, floor=-rating_mw, ceiling=rating_mw)
            return
        self._relief_mw = builder.variables(len(self._lines), lo=0.0, hi=np.inf)
        relief_mw = self._relief_mw.take(place)
        builder.rows(AFTER_OUTAGE, self.after_mw - relief_mw, ceiling=rating_mw)
        builder.rows(_AFTER_OUTAGE_REVERSED, self.after_mw + relief_mw, floor=-rating_mw)
        builder.rows(_RELIEF, self._relief_mw, ceiling=0.0)

    def lacking(self, x: Floats) -> tuple[Records, bool] | None:
        """The worst pair for each line that `x` overloads, or else all that it touches."""
        network = self._network
        flow_mw = self._flow_mw.value(x)
        limit_mw = np.where(self._served[:, None], network.emergency_rating_mw, np.inf)
        if self._relief_mw:
            limit_mw[:, self._lines] += self._relief_mw.value(x)
        known = self._keys(self.pairs)
        overloaded = []
        touching = []
        for pairs, excess_mw in overloads(network, flow_mw, limit_mw - _TOUCHING_MW):
            is_new = ~np.isin(self._keys(pairs), known) & ~self._follows_from_the_rating(pairs)
            is_over = is_new & (excess_mw > _TOUCHING_MW + _OVERLOAD_MW)
            if is_over.any():
                found = Overloads(pairs[is_over], excess_mw[is_over] - _TOUCHING_MW)
                overloaded.append(worst_of_each("line", found))
            elif not overloaded:
                touching.append(Overloads(pairs[is_new], np.zeros(is_new.sum())))
        if overloaded:
            return worst_of_each("line", joined(overloaded)).pairs, True
        touched = joined(touching).pairs
        return (touched, False) if touched.size else None

    def _keys(self, pairs: Records) -> Ints:
        return np.asarray(pairs["outage"] * len(self._network.branches) + pairs["line"])

    def _follows_from_the_rating(self, pairs: Records) -> Bools:
        normal_mw = self._network.branches["rating_mw"][pairs["line"]]
        emergency_mw = self._network.emergency_rating_mw[pairs["line"]]
        return np.asarray((pairs["factor"] == 0) & (normal_mw > 0) & (normal_mw <= emergency_mw))

    def penalties(self) -> dict[str, Penalty]:
        # Security gives way well before any limit on the network as it stands.
        return {_RELIEF: Penalty(0.02, 0.0)}

    def cause(self, period: int, excess_mw: dict[str, Floats], x: Floats) -> Cause | None:
        relief_mw = excess_mw[_RELIEF]
        worst_first = np.argsort(-relief_mw)[: np.count_nonzero(relief_mw)]
        if not worst_first.size:
            return None
        after_mw = np.abs(self.after_mw.value(x)[period])
        name = self._network.branch_name
        needs = []
        for line, mw in zip(self._lines[worst_first], relief_mw[worst_first], strict=True):
            own = self.pairs["line"] == line
            outage = self.pairs["outage"][own][after_mw[own].argmax()]
            needs.append(f"{name(line)} by {number(mw)} MW after the loss of {name(outage)}")
        total_mw = float(relief_mw.sum())
        in_all = f", or {number(total_mw)} MW in all" if len(needs) > 1 else ""
        text = (
            "No dispatch is secure against the loss of every line. The least overload is "
            f"{listing(needs, 5)}{in_all}. Raise the emergency ratings by that much, change the "
            "demand, or turn off security."
        )
        return Cause(text, total_mw, errors.LINE_CAPACITY)
