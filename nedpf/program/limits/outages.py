"""After the loss of one line, DC flows stay within the emergency ratings.

Of all the pairs of a lost line and a loaded one, few ever matter. So a program holds only some,
and is solved again with those that its answer overloads. Each such program is a relaxation of the
whole problem: its bound is true, and if it has no solution then nor has the whole.
"""

import numpy as np

from nedpf.base import errors
from nedpf.base.arrays import Bools, Floats, Ints, Records
from nedpf.base.words import listing, number
from nedpf.grid.line_outages import Overloads, joined, overloads, worst_of_each
from nedpf.program.blocks.block import Block, Cause, Penalty
from nedpf.program.builder import Builder
from nedpf.program.linear import Linear
from nedpf.program.scope import Scope

AFTER_OUTAGE = "after outage"
_AFTER_OUTAGE_REVERSED = "after outage, reversed"
_RELIEF = "emergency relief"
_OVERLOAD_MW = 1e-7
# A pair with less room than this can set a price, even where it changes no output.
_TOUCHING_MW = 2e-5


class Outages(Block):
    """Has a row for each of the scope's `outage_pairs`.

    If `elastic`, a line's rating gives way once for all its outages, as raising it would.
    """

    def __init__(self, builder: Builder, scope: Scope, flow_mw: Linear, elastic: bool) -> None:
        self.pairs = pairs = scope.outage_pairs
        self._network = scope.case.grid()
        self._served = scope.served
        self._flow_mw = flow_mw
        self._lines, place = np.unique(pairs["line"], return_inverse=True)
        moved_mw = flow_mw.take(pairs["outage"]).scaled(pairs["factor"])
        self.after_mw = flow_mw.take(pairs["line"]) + moved_mw
        rating_mw = self._network.emergency_rating_mw[pairs["line"]]
        rating_mw = np.where(scope.served[:, None], rating_mw, np.inf)
        self._relief_mw = None
        if not elastic:
            builder.rows(AFTER_OUTAGE, self.after_mw, floor=-rating_mw, ceiling=rating_mw)
            return
        self._relief_mw = builder.variables(len(self._lines), lo=0.0, hi=np.inf)
        relief_mw = self._relief_mw.take(place)
        builder.rows(AFTER_OUTAGE, self.after_mw - relief_mw, ceiling=rating_mw)
        builder.rows(_AFTER_OUTAGE_REVERSED, self.after_mw + relief_mw, floor=-rating_mw)
        builder.rows(_RELIEF, self._relief_mw, ceiling=0.0)

    def missing(self, x: Floats) -> Overloads:
        """The pairs to add: the worst for each line that `x` overloads after an outage.

        Where there are none, it gives those that `x` touches, with an excess of 0.
        """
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
        return worst_of_each("line", joined(overloaded)) if overloaded else joined(touching)

    def overloaded(self, x: Floats) -> Records:
        """`missing`, for a program that gives no prices."""
        pairs, excess_mw = self.missing(x)
        return pairs[excess_mw > 0]

    def _keys(self, pairs: Records) -> Ints:
        return np.asarray(pairs["outage"] * len(self._network.branches) + pairs["line"])

    def _follows_from_the_rating(self, pairs: Records) -> Bools:
        normal_mw = self._network.branches["rating_mw"][pairs["line"]]
        emergency_mw = self._network.emergency_rating_mw[pairs["line"]]
        return np.asarray((pairs["factor"] == 0) & (normal_mw > 0) & (normal_mw <= emergency_mw))

    def penalties(self) -> dict[str, Penalty]:
        # Security gives way well before any limit on the network as it stands.
        return {_RELIEF: Penalty(0.02, 0.0)}

    def cause_at(self, period: int, excess_mw: dict[str, Floats], x: Floats) -> Cause | None:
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
