"""Units that hold a limited amount of energy."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Bools, Floats, Ints
from nedpf.model.fleet import Fleet
from nedpf.model.profile import Profile

# A store's reserve must last this long.
RESERVE_H = 1.0
DAY_H = 24.0


class Levels(NamedTuple):
    """In MWh, indexed [period, store]: the level at a period's end, and what it spilled."""

    stored: Floats
    spilled: Floats


@dataclass(frozen=True, eq=False)
class Stores:
    """One entry for each of `units`. `end_mwh` is the least level after the last period.

    One that `is_cyclic` ends at exactly that or, while it is NaN, at its own first level. Where
    `start_mwh` is NaN, the program chooses the first level and buys it at `start_value` $/MWh.

    Every level counts from `floor_mwh`, the least state of charge, so `capacity_mwh` is what can
    be used. No more than `daily_mwh` is drawn in a day.
    """

    units: Ints
    is_cyclic: Bools
    capacity_mwh: Floats
    charge_efficiency: Floats
    discharge_efficiency: Floats
    standing_loss: Floats
    start_mwh: Floats
    end_mwh: Floats
    floor_mwh: Floats
    daily_mwh: Floats
    start_value: Floats | float = 0.0

    def __len__(self) -> int:
        return len(self.units)

    @property
    def is_open(self) -> Bools:
        """The cyclic ones whose first level is yet to be chosen."""
        return np.isnan(self.end_mwh)

    def with_first_levels(self, level_mwh: Floats) -> "Stores":
        """For those that are open."""
        return replace(
            self,
            start_mwh=np.where(self.is_open, level_mwh, self.start_mwh),
            end_mwh=np.where(self.is_open, level_mwh, self.end_mwh),
        )

    def with_a_free_end(self, which: Bools | bool = True) -> "Stores":
        is_cyclic = np.where(which, False, self.is_cyclic)
        return replace(self, end_mwh=np.where(which, 0.0, self.end_mwh), is_cyclic=is_cyclic)

    def retention(self, step_h: float) -> Floats:
        """The share of a level that is left after one period."""
        return (1.0 - self.standing_loss) ** step_h

    def leak_mwh(self, step_h: float) -> Floats:
        """What the energy under the floor loses in one period, which must be made up."""
        return (1.0 - self.retention(step_h)) * self.floor_mwh

    def most_drawn_mwh(self, step_h: float) -> Floats:
        """In a day, or in a period that is longer."""
        return self.daily_mwh * max(step_h / DAY_H, 1.0)

    def gain_mwh(self, p_mw: Floats, step_h: float) -> Floats:
        """By period and store, from the whole fleet's outputs. Inflow is not counted."""
        own_mw = p_mw[:, self.units]
        rate = np.where(own_mw < 0, self.charge_efficiency, 1 / self.discharge_efficiency)
        return np.asarray(-own_mw * rate * step_h - self.leak_mwh(step_h))

    def inflow_mw(self, profile: Profile) -> Floats:
        """Indexed [period, store]."""
        inflow_mw = np.zeros((len(profile), len(self)))
        given = profile.inflow_mw.columns if profile.inflow_mw else {}
        for k, unit in enumerate(self.units.tolist()):
            inflow_mw[:, k] = given.get(unit, 0.0)
        return inflow_mw

    def can_spill(self, profile: Profile) -> Bools:
        return np.isin(self.units, profile.inflow_mw.keys if profile.inflow_mw else ())

    def levels(self, p_mw: Floats, profile: Profile) -> Levels:
        """From the whole fleet's outputs. Inflow is spilled only where it must be.

        That is when it does not fit, or would leave no room for charging that comes later.
        """
        step_h = profile.step_h
        gain_mwh = self.gain_mwh(p_mw, step_h)
        inflow_mwh = self.inflow_mw(profile) * step_h
        retention = self.retention(step_h)
        stored, spilled = np.zeros((2, *gain_mwh.shape))
        last_mwh = np.where(self.is_cyclic, self.end_mwh, self.capacity_mwh)
        # In Python's own numbers, since NumPy is slow at one period after another.
        for k, kept in enumerate(retention.tolist()):
            gains = gain_mwh[:, k].tolist()
            rooms = _room_mwh(gains, kept, float(last_mwh[k]), float(self.capacity_mwh[k]))
            level = float(self.start_mwh[k])
            for t, inflow in enumerate(inflow_mwh[:, k].tolist()):
                level = kept * level + gains[t] + inflow
                spill = min(max(level - rooms[t], 0.0), inflow)
                level -= spill
                stored[t, k] = level
                spilled[t, k] = spill
        return Levels(stored, spilled)


def _room_mwh(gains: list[float], retention: float, last: float, capacity: float) -> list[float]:
    """The highest level after each period that leaves room for the gains to come."""
    rooms = [last]
    for gain in reversed(gains[1:]):
        rooms.append(min(max((rooms[-1] - gain) / retention, 0.0), capacity))
    return rooms[::-1]


NO_STORES = Stores(np.zeros(0, np.int64), np.zeros(0, bool), *np.zeros((8, 0)))


def stores_of(fleet: Fleet) -> Stores:
    units = np.flatnonzero(fleet.is_store & fleet.in_service)
    is_cyclic = fleet.cyclic[units]
    energy_mwh = fleet.energy_mwh[units]
    floor_mwh = fleet.filled("soc_min")[units] * energy_mwh
    capacity_mwh = fleet.filled("soc_max")[units] * energy_mwh - floor_mwh
    start_mwh = fleet.energy_start_mwh[units]
    start_mwh = np.where(np.isnan(start_mwh), energy_mwh / 2, start_mwh)
    start_mwh = np.clip(start_mwh - floor_mwh, 0.0, capacity_mwh)
    end_mwh = np.clip(fleet.energy_end_mwh[units] - floor_mwh, 0.0, capacity_mwh)
    end_mwh = np.where(np.isnan(end_mwh), start_mwh, end_mwh)
    daily_mwh = np.nan_to_num(fleet.cycles_per_day[units] * energy_mwh, nan=np.inf, posinf=np.inf)
    return Stores(
        units=units,
        is_cyclic=is_cyclic,
        capacity_mwh=capacity_mwh,
        charge_efficiency=fleet.filled("charge_efficiency")[units],
        discharge_efficiency=fleet.filled("discharge_efficiency")[units],
        standing_loss=fleet.filled("standing_loss")[units],
        start_mwh=np.where(is_cyclic, np.nan, start_mwh),
        end_mwh=np.where(is_cyclic, np.nan, end_mwh),
        floor_mwh=floor_mwh,
        daily_mwh=daily_mwh,
    )


def idle_stores(fleet: Fleet, profile: Profile) -> Ints:
    """The units that have no way to give any energy over the profile."""
    stores = stores_of(fleet)
    has_room = stores.capacity_mwh > 0
    has_energy = (fleet.charges[stores.units] & has_room) | (stores.end_mwh < stores.start_mwh)
    has_energy |= stores.inflow_mw(profile).any(axis=0)
    can_give = (fleet.curves.p_max[stores.units] > 0) & (stores.daily_mwh > 0)
    return np.asarray(stores.units[~(has_energy & can_give)])
