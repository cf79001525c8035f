"""The problem that every method is given, and the verdict on a dispatch that one of them finds."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from nedpf.base.arrays import Floats, Ints
from nedpf.base.errors import InputError
from nedpf.base.words import listing, number
from nedpf.dispatch.convex import own_start
from nedpf.dispatch.routes import dispatch
from nedpf.grid.ac_model import ac_model
from nedpf.grid.local_losses import local_losses
from nedpf.model.case import NETWORK, Case
from nedpf.model.curves import EDGE_MW, Curves
from nedpf.model.losses import LossFormula
from nedpf.model.result import Result
from nedpf.model.settings import Settings
from nedpf.program.limits import coupling_limits
from nedpf.search.start import balanced, off_the_gaps, starting_point
from nedpf.verify.answer import Answer
from nedpf.verify.audit import audit
from nedpf.verify.tolerance import tolerance_mw

# On more, the usual budget would not buy ten gradients, and a simplex grows as their square.
_MOST_UNITS = 2_000
_MOST_POWER_FLOWS = 20


@dataclass(frozen=True, eq=False)
class Problem:
    """Least cost over x, the outputs in MW of the units that can move, but for a slack.

    `losses` are the case's own, or a model of the network's.
    """

    case: Case
    losses: LossFormula
    settings: Settings
    optimum: Result

    @property
    def curves(self) -> Curves:
        return self.case.curves

    @property
    def demand_mw(self) -> float:
        return self.optimum.demand_mw

    @cached_property
    def slack(self) -> int:
        """The unit with the widest range, which hampers a method least."""
        return int((self.curves.p_max - self.curves.p_min).argmax())

    @cached_property
    def movable(self) -> Ints:
        return np.flatnonzero(self.curves.p_max > self.curves.p_min)

    @cached_property
    def variables(self) -> Ints:
        return np.setdiff1d(self.movable, [self.slack])

    @cached_property
    def lower(self) -> Floats:
        return self.curves.p_min[self.variables]

    @cached_property
    def upper(self) -> Floats:
        return self.curves.p_max[self.variables]

    @cached_property
    def start_mw(self) -> Floats:
        """The case's own start, with every unit within its limits."""
        limited = replace(self.settings, method="hooke-jeeves")
        return own_start(self.case, self.losses, self.demand_mw, limited, self.case.fleet.p_start)

    @cached_property
    def has_gaps(self) -> bool:
        ranges = self.curves.ranges
        is_same_unit = np.diff(self.curves.unit) == 0
        return bool((is_same_unit & (ranges["lo"][1:] > ranges["hi"][:-1])).any())

    @cached_property
    def tolerance_mw(self) -> float:
        return float(tolerance_mw(self.demand_mw))

    def outputs(self, x: Floats) -> Floats:
        """The slack takes up the balance, and the others share what it has no room for.

        A unit in a prohibited zone goes to its edge. That may leave the demand unmet.
        """
        lo = self.curves.p_min
        hi = self.curves.p_max
        p_mw = lo.copy()
        p_mw[self.variables] = x
        if self.has_gaps:
            p_mw = self.curves.held(p_mw)
        p_mw = starting_point(self.losses, p_mw, lo, hi, self.demand_mw, self.slack, limited=False)
        if not lo[self.slack] <= p_mw[self.slack] <= hi[self.slack]:
            p_mw = balanced(self.losses, p_mw.clip(lo, hi), lo, hi, self.demand_mw)
        if not self.has_gaps:
            return p_mw
        repaired_mw = off_the_gaps(self.curves, self.losses, p_mw, self.demand_mw)
        return self.curves.held(p_mw) if repaired_mw is None else repaired_mw

    def surplus_mw(self, p_mw: Floats) -> float:
        return self.losses.delivered_mw(p_mw) - self.demand_mw

    def verified(self, p_mw: Floats) -> tuple[float, str]:
        """The cost by the verifier; or NaN, and what the outputs break."""
        outside_mw = self.curves.outside_mw(p_mw)
        worst = int(outside_mw.argmax())
        if outside_mw[worst] > self.tolerance_mw:
            unit = self.case.fleet.labels[worst]
            return np.nan, f"broke a limit of {unit} by {number(outside_mw[worst])} MW"
        voltage = self.optimum.flow.voltage if self.optimum.flow else None
        for _ in range(_MOST_POWER_FLOWS):
            checked = audit(Answer.of_one_period(self.case, self.demand_mw, p_mw, voltage))
            if self.case.losses != NETWORK or not checked.breaks("balance")[0]:
                break
            # What the model of the losses missed, the units share.
            needed_mw = self.losses.delivered_mw(p_mw) - checked.surplus_mw[0]
            p_mw = balanced(self.losses, p_mw, self.curves.p_min, self.curves.p_max, needed_mw)
        for rule, excess_mw in checked.excess_mw.items():
            if checked.breaks(rule)[0]:
                return np.nan, f"missed the {rule} by {number(excess_mw[0])} MW"
        return float(checked.cost[0]), ""


def posed(case: Case, settings: Settings) -> Problem:
    """With its optimum, by the exact method."""
    require_comparable(case)
    optimum = dispatch(case, replace(settings, method="exact"))
    if optimum.unserved_mw is not None and np.abs(optimum.unserved_mw).max() > EDGE_MW:
        raise _refusal("load that is shed or a surplus", "choose a demand that the units can meet")
    if case.losses != NETWORK:
        return Problem(case.strict, case.losses, settings, optimum)
    model = ac_model(case.grid(), case.fleet, one_reference=True)
    if len(model.references) > 1:
        raise _refusal("a balance for each island", "use fixed or Kron losses")
    assert optimum.flow
    losses = local_losses(model, optimum.flow, case.curves.p_max > case.curves.p_min).formula
    return Problem(case, losses, settings, optimum)


def require_comparable(case: Case) -> None:
    if case.ac:
        raise _refusal("an AC optimal power flow", "use network losses (--losses network)")
    if limits := listing(coupling_limits(case)):
        raise _refusal(limits, f"turn off {limits}")
    if case.market_price is not None:
        raise _refusal("a market price", "give a demand")
    if len(case.fleet) > _MOST_UNITS:
        raise InputError(
            f"The methods are compared on up to {_MOST_UNITS:,} units; this case has "
            f"{len(case.fleet):,}."
        )


def _refusal(what: str, remedy: str) -> InputError:
    return InputError(
        "The methods are compared on the units' limits and one power balance, with no room for "
        f"{what}. The nearest that works: {remedy}."
    )
