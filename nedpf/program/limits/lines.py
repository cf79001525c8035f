"""DC flows stay within the lines' ratings, and within their limits on the angle difference."""

from dataclasses import replace

import numpy as np

from nedpf.base import errors
from nedpf.base.arrays import Floats, Ints, Records
from nedpf.base.words import listing, number
from nedpf.grid.dc_model import dc_model
from nedpf.model.case import Case
from nedpf.model.instance import Instance
from nedpf.model.links import link_losses_mw
from nedpf.model.losses import LossFormula
from nedpf.program.assembly import Assembly
from nedpf.program.limits.limit import Cause, Limit, Penalty

RATING = "rating"
ANGLE = "angle"
_OVERLOAD_MW = 1e-7
_NEARLY_FULL = 0.15


class Lines(Limit):
    """`branches[name]` holds the branch behind each of a period's rows.

    A search for a schedule holds a line's limits only once an answer has broken them.
    """

    name = "line limits"

    @staticmethod
    def applies(instance: Instance) -> bool:
        return instance.case.line_limits

    @staticmethod
    def without(instance: Instance) -> Instance:
        return replace(instance, case=without_lines(instance.case))

    @staticmethod
    def unit_data(instance: Instance) -> Floats:
        return instance.case.grid().numbers_of(instance.case.fleet).astype(float)

    def add_rows(self, assembly: Assembly) -> None:
        assert assembly.flow_mw
        self._dc = dc = dc_model(self.instance.case.grid())
        rating_mw = dc.ratings_mw()[1]
        lowest_mw, highest_mw = dc.angle_limits_mw()
        # Most angle limits lie beyond the rating, and need no row.
        lowest_mw = np.where(lowest_mw > -rating_mw, lowest_mw, -np.inf)
        highest_mw = np.where(highest_mw < rating_mw, highest_mw, np.inf)
        self._flow_mw = assembly.flow_mw
        self._range_mw = np.maximum(lowest_mw, -rating_mw), np.minimum(highest_mw, rating_mw)
        self._is_held = np.full(len(rating_mw), not assembly.units.is_for_a_search)
        self._is_held[assembly.lazy_rows.get(self.name, [])] = True
        self.branches: dict[str, Ints] = {}
        limits = {RATING: (-rating_mw, rating_mw), ANGLE: (lowest_mw, highest_mw)}
        for name, (floor, ceiling) in limits.items():
            lines = np.flatnonzero((np.isfinite(floor) | np.isfinite(ceiling)) & self._is_held)
            self.branches[name] = lines
            assembly.require(name, assembly.flow_mw.take(lines), floor[lines], ceiling[lines])

    def lacking(self, x: Floats) -> tuple[Records, bool] | None:
        if self._is_held.all():
            return None
        flow_mw = self._flow_mw.value(x)[self.instance.served]
        lowest_mw, highest_mw = self._range_mw
        excess_mw = np.maximum(flow_mw - highest_mw, lowest_mw - flow_mw)
        excess_mw = np.where(self._is_held, -np.inf, excess_mw.max(axis=0, initial=-np.inf))
        if excess_mw.max() <= _OVERLOAD_MW:
            return None
        # Relieving one line loads others, so those that are nearly full come too.
        is_near = excess_mw > -_NEARLY_FULL * np.abs(flow_mw).max(axis=0)
        return np.flatnonzero(is_near | (excess_mw > _OVERLOAD_MW)), True

    def penalties(self) -> dict[str, Penalty]:
        return {RATING: Penalty(3.0, 3.0), ANGLE: Penalty(3.0, 3.0)}

    def cause(self, period: int, excess_mw: dict[str, Floats], x: Floats) -> Cause | None:
        texts = []
        if overloads := self._worst_first(RATING, excess_mw):
            needs = (f"{self._name(line)} by {number(mw)} MW" for line, mw in overloads)
            texts.append(
                "No dispatch keeps every line within its rating. The least overload is "
                f"{listing(needs, 5)}. Raise the ratings by that much, or change the demand."
            )
        if too_wide := self._worst_first(ANGLE, excess_mw):
            needs = (
                f"{self._name(line)} by {number(mw / abs(self._dc.mw_per_degree[line]))}° "
                f"({number(mw)} MW)"
                for line, mw in too_wide
            )
            texts.append(
                "No dispatch keeps every angle difference within its limits. The least excess is "
                f"{listing(needs, 5)}. Widen the limits by that much, or change the demand."
            )
        if not texts:
            return None
        return Cause(
            " ".join(texts), sum(mw for _, mw in overloads + too_wide), errors.LINE_CAPACITY
        )

    def _worst_first(self, name: str, excess_mw: dict[str, Floats]) -> list[tuple[int, float]]:
        size_mw = np.abs(excess_mw[name])
        rows = np.argsort(-size_mw)[: np.count_nonzero(size_mw)]
        return list(zip(self.branches[name][rows].tolist(), size_mw[rows].tolist(), strict=True))

    def _name(self, line: int) -> str:
        return self._dc.network.branch_name(line)


def without_lines(case: Case, link_mw: Floats | None = None) -> Case:
    """The case on a copper plate. Shunts, and DC lines at one period's flows, are fixed losses."""
    losses_mw = (case.fixed_losses_mw or 0.0) + case.grid().shunt_mw.sum()
    if link_mw is not None:
        losses_mw += link_losses_mw(case.grid(), link_mw).sum()
    return replace(case, line_limits=False, secure=False, losses=LossFormula.fixed(losses_mw))
