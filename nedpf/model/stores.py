"""Units that hold a limited amount of energy."""

from dataclasses import dataclass

import numpy as np

from nedpf.base.arrays import Floats, Ints
from nedpf.model.fleet import Fleet

# A store's reserve must last this long.
RESERVE_H = 1.0


@dataclass(frozen=True, eq=False)
class Stores:
    """One entry for each of `units`. `end_mwh` is the least level after the last period.

    A relaxation may leave `start_mwh` NaN. It then buys its first level at `start_value` $/MWh.
    """

    units: Ints
    capacity_mwh: Floats
    charge_efficiency: Floats
    discharge_efficiency: Floats
    start_mwh: Floats
    end_mwh: Floats
    start_value: Floats | float = 0.0

    def __len__(self) -> int:
        return len(self.units)

    def levels_mwh(self, p_mw: Floats, step_h: float) -> Floats:
        """The level after each period, indexed [period, store], from the whole fleet's outputs."""
        own_mw = p_mw[:, self.units]
        gain_mw = np.where(
            own_mw < 0, -own_mw * self.charge_efficiency, -own_mw / self.discharge_efficiency
        )
        return np.asarray(self.start_mwh + np.cumsum(gain_mw, axis=0) * step_h)


NO_STORES = Stores(np.zeros(0, np.int64), *np.zeros((5, 0)))


def stores_of(fleet: Fleet) -> Stores:
    units = np.flatnonzero(fleet.is_store & fleet.in_service)
    capacity_mwh = fleet.energy_mwh[units]
    start_mwh = fleet.energy_start_mwh[units]
    start_mwh = np.where(np.isnan(start_mwh), capacity_mwh / 2, start_mwh)
    end_mwh = fleet.energy_end_mwh[units]
    return Stores(
        units=units,
        capacity_mwh=capacity_mwh,
        charge_efficiency=np.nan_to_num(fleet.charge_efficiency[units], nan=1.0),
        discharge_efficiency=np.nan_to_num(fleet.discharge_efficiency[units], nan=1.0),
        start_mwh=start_mwh,
        end_mwh=np.where(np.isnan(end_mwh), start_mwh, end_mwh),
    )
