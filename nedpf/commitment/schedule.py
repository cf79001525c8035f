"""A schedule: which units are on, and their exact dispatch, verified."""

from dataclasses import dataclass, replace

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.commitment.answers import answer_of
from nedpf.model.curves import NEAR_MW
from nedpf.model.instance import FleetState, Instance
from nedpf.model.result import PROVED_GAP, relative_gap
from nedpf.program.assembly import LazyRows
from nedpf.program.continuous import Dispatched, least_cost_dispatch
from nedpf.program.limits.storage import Storage
from nedpf.program.units.all_on import AllOn, Settled
from nedpf.verify.audit import audit
from nedpf.verify.switching import start_cost, stop_cost

# Charging and discharging at once by less than this is the solver's rounding.
_AT_ONCE_MW = 1e-7
_MOST_ROUNDS = 6


@dataclass(frozen=True, eq=False)
class Schedule:
    """`running_cost` is each period's in $/h, and `switching_cost` the whole's in $/h for one.

    No dispatch with the same choices runs for less than `running_bound`.
    """

    on: Bools
    dispatched: Dispatched
    running_bound: float
    running_cost: Floats
    switching_cost: float

    @property
    def cost(self) -> float:
        return float(self.running_cost.sum()) + self.switching_cost

    @property
    def is_past(self) -> Bools | None:
        return _settled(self.dispatched).is_past

    def state_after(self, periods: int) -> FleetState:
        found = self.dispatched
        return found.instance.state_after(periods, self.on, found.p_mw, found.reserve_mw)


def schedule_of(
    instance: Instance,
    on: Bools,
    lazy_rows: LazyRows,
    charging: Bools | None = None,
    is_past: Bools | None = None,
) -> Schedule | None:
    """None if no dispatch is found. `charging` is a choice of directions known to admit one."""
    relaxed = least_cost_dispatch(
        instance, lazy_rows, Settled(on if instance.rules else None, is_past=is_past)
    )
    dispatched = _one_way(relaxed, charging)
    if relaxed is None or dispatched is None:
        return None
    answer = answer_of(dispatched, on if instance.rules else None)
    checked = audit(answer)
    if not checked.is_sound(instance.served):
        return None
    switching_cost = float((start_cost(answer) + stop_cost(answer)).sum()) / instance.profile.step_h
    running_cost = np.where(instance.served, checked.cost, 0.0)
    return Schedule(on, dispatched, float(relaxed.bound.sum()), running_cost, switching_cost)


def for_prices(dispatched: Dispatched) -> Dispatched:
    """The same optimum, in a program that lets an idle store answer the next MW.

    A direction that was chosen for it would bend the price. It is freed or, where cycling would
    then pay, set to discharge.
    """
    instance = dispatched.assembly.instance
    is_idle = np.abs(dispatched.p_mw[:, instance.stores.units]) <= NEAR_MW
    if not np.any(is_idle & np.not_equal(_settled(dispatched).direction, 0)):
        return dispatched
    for direction in (0.0, 1.0):
        freer = _redirected(dispatched, is_idle, direction)
        if freer is None:
            continue
        gap = relative_gap(dispatched.bound.sum(), freer.bound.sum(), instance.case.curves)
        if gap <= PROVED_GAP:
            return freer
    return dispatched


def _one_way(dispatched: Dispatched | None, charging: Bools | None) -> Dispatched | None:
    """Where a store charges and discharges at once, give it one direction and solve again."""
    for round_number in range(_MOST_ROUNDS):
        storage = dispatched.assembly.find(Storage) if dispatched else None
        if dispatched is None or storage is None:
            return dispatched
        charge_mw = storage.charge_mw.value(dispatched.x)
        discharge_mw = storage.discharge_mw.value(dispatched.x)
        chosen = np.minimum(charge_mw, discharge_mw) > _AT_ONCE_MW
        chosen &= _gains_by_cycling(storage.instance)
        if round_number == _MOST_ROUNDS - 2:
            chosen |= chosen.any()
        if not chosen.any():
            return dispatched
        charges = charge_mw > discharge_mw if charging is None else charging
        dispatched = _redirected(dispatched, chosen, np.where(charges, -1.0, 1.0))
    return None


def _gains_by_cycling(instance: Instance) -> Bools:
    """For other stores, charging and discharging at once comes to the same as the net output."""
    stores = instance.stores
    idle_mw = np.zeros(len(instance.case.fleet))
    has_a_cost = instance.case.discharge_curves.slopes(idle_mw)[1][stores.units] != 0
    has_a_cost |= np.isin(stores.units, instance.cost_changes.units)
    return np.asarray(has_a_cost | (stores.charge_efficiency * stores.discharge_efficiency < 1))


def _settled(dispatched: Dispatched) -> Settled:
    units = dispatched.assembly.units
    assert isinstance(units, AllOn)
    return units.settled


def _redirected(
    dispatched: Dispatched, where: Bools, direction: Floats | float
) -> Dispatched | None:
    assembly = dispatched.assembly
    settled = _settled(dispatched)
    settled = replace(settled, direction=np.where(where, direction, settled.direction))
    return least_cost_dispatch(assembly.instance, assembly.lazy_rows, settled)
