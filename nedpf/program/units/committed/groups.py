"""The units as the integer program sees them: identical ones in groups, with a count that are on.

A count in place of one choice for each unit spares the search from trying every permutation.
"""

from dataclasses import dataclass

import numpy as np

from nedpf.base.arrays import Bools, Floats, Ints
from nedpf.model.instance import Instance
from nedpf.model.switching import periods_in
from nedpf.program.units.segments import piecewise_non_convex_units


@dataclass(frozen=True, eq=False)
class Groups:
    """Arrays by unit, or by [period, unit], apart from `leader` and `size`, which are by group.

    `decides` marks the units with a choice to make; the others run whenever they are available.
    A unit must stay on while `held_on`, and off while `held_off`, for what came before.
    `min_up` and `min_down` are in periods, and at least 1.
    """

    of_unit: Ints
    leader: Ints
    size: Ints
    decides: Bools
    min_up: Ints
    min_down: Ints
    held_on: Bools
    held_off: Bools

    def __len__(self) -> int:
        return len(self.leader)

    def count(self, by_unit: Bools | Floats) -> Floats:
        """The sum over each group's units, along the last axis."""
        order = np.argsort(self.of_unit, kind="stable")
        starts = np.cumsum(self.size) - self.size
        return np.add.reduceat(by_unit[..., order].astype(float), starts, axis=-1)


def groups_by(instance: Instance, unit_data: list[Floats]) -> Groups:
    """Units are alike only if they agree in their own data, and in each array of `unit_data`."""
    is_ramped = np.isin(np.arange(len(instance.case.fleet)), instance.binding_ramps.units)
    decides = instance.switching.may_stop & ~_loses_nothing_by_idling(instance, is_ramped)
    step_h = instance.profile.step_h
    periods = len(instance)
    min_up = np.maximum(periods_in(instance.switching.min_up_h, step_h, periods), 1)
    min_down = np.maximum(periods_in(instance.switching.min_down_h, step_h, periods), 1)
    held_on, held_off = _held(instance)
    of_unit = _alike(instance, decides, unit_data)
    _, leader, size = np.unique(of_unit, return_index=True, return_counts=True)
    return Groups(
        of_unit=of_unit,
        leader=leader,
        size=size,
        decides=decides,
        min_up=np.where(decides, min_up, 1),
        min_down=np.where(decides, min_down, 1),
        held_on=held_on & decides,
        held_off=held_off & decides,
    )


def _loses_nothing_by_idling(instance: Instance, is_ramped: Bools) -> Bools:
    """Units such as wind farms, for which running at 0 MW is as good as being off."""
    curves = instance.case.curves
    switching = instance.switching
    can_idle = (curves.p_min <= 0) & (curves.p_max >= 0)
    can_idle[list(instance.profile.least_while_on)] = False
    idle_cost = curves.cost(np.clip(0.0, curves.p_min, curves.p_max))
    changes = instance.cost_changes
    added = changes.added_cost(np.zeros((1, len(changes.units))))
    idle_cost[changes.units] += added.max(axis=0)
    # Starting or stopping must be no way round a ramp.
    up_mw, down_mw = instance.case.fleet.ramps_in(instance.profile.step_h)
    no_faster = (curves.p_min == 0) & (switching.start_mw <= up_mw) & (switching.stop_mw <= down_mw)
    is_free = ~switching.costs_to_switch & (switching.min_down_h == 0)
    return np.asarray(can_idle & (idle_cost <= 0) & is_free & (no_faster | ~is_ramped))


def _held(instance: Instance) -> tuple[Bools, Bools]:
    switching = instance.switching
    hours = instance.before.hours
    period = np.arange(len(instance))[:, None]
    step_h = instance.profile.step_h
    up_left = periods_in(np.where(hours > 0, switching.min_up_h - hours, 0), step_h, len(period))
    down_left = periods_in(
        np.where(hours < 0, switching.min_down_h + hours, 0), step_h, len(period)
    )
    before_mw = instance.before.p_mw
    past_mw = np.maximum(before_mw - switching.stop_mw, -before_mw - switching.stop_draw_mw)
    with_reserve_mw = before_mw + instance.before.reserve_mw - switching.stop_with_reserve_mw
    past_mw = np.fmax(past_mw, with_reserve_mw)
    too_high_to_stop = (hours > 0) & (past_mw > 1e-7)
    has_not_tripped = np.logical_and.accumulate(instance.available, axis=0)
    return (period < np.maximum(up_left, too_high_to_stop)) & has_not_tripped, period < down_left


def _alike(instance: Instance, candidates: Bools, unit_data: list[Floats]) -> Ints:
    """A group number for each unit, in order of first appearance."""
    case = instance.case
    switching = instance.switching
    curves = case.curves
    candidates = candidates.copy()
    candidates[instance.profile.capped] = False
    candidates &= np.minimum(switching.start_draw_mw, switching.stop_draw_mw) >= -curves.p_min
    # Units that share a group's output and reserve unevenly must have linear costs and no cap.
    is_uneven = np.minimum(switching.start_mw, switching.stop_mw) < curves.p_max
    is_curved = np.bincount(curves.unit, (curves.ranges["a"] != 0) | (curves.ranges["cubic"] != 0))
    is_curved[piecewise_non_convex_units(case.discharge_curves)] = 1
    if fuel := case.fleet.fuel_use:
        is_curved += (
            np.bincount(fuel.unit, fuel.ranges["a"] != 0) * instance.cost_changes.has_fuel_price
        )
    candidates &= ~is_uneven | ((is_curved == 0) & ~(case.fleet.reserve_max > 0))
    features = np.column_stack(
        [
            *switching.start_costs,
            _by_prices(instance),
            *switching.after_h,
            switching.stop_cost,
            np.minimum(switching.start_mw, curves.p_max),
            np.minimum(switching.stop_mw, curves.p_max),
            np.minimum(switching.stop_with_reserve_mw, curves.p_max),
            np.isnan(instance.before.hours),
            *(np.nan_to_num(data, nan=np.inf) for data in unit_data),
        ]
    )
    numbers: dict[bytes | int, int] = {}
    keys = (
        features[i].tobytes() + curves.of(i).tobytes() if candidates[i] else i
        for i in range(len(curves))
    )
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys])


def _by_prices(instance: Instance) -> Ints:
    """A number that units share if the profile's prices change their costs alike."""
    fleet = instance.case.fleet
    changes = instance.cost_changes
    number = np.full(len(fleet), -1)
    numbers: dict[bytes, int] = {}
    for k, unit in enumerate(changes.units.tolist()):
        data = [changes.per_mwh[:, k], changes.per_fuel[:, k], changes.fuel_price[:, k]]
        data += [changes.per_mwh_sold[:, k], fleet.start_fuels[:, unit]]
        if fleet.fuel_use is not None:
            data.append(fleet.fuel_use.of(unit))
        number[unit] = numbers.setdefault(b"".join(each.tobytes() for each in data), len(numbers))
    return number
