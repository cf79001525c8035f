"""PyPSA's attributes for unit commitment. Its times count snapshots."""

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.io.fleet.formats.translation import Translation

_AMOUNTS = {
    "start_cost": "start_up_cost",
    "stop_cost": "shut_down_cost",
    "min_up": "min_up_time",
    "min_down": "min_down_time",
}
_RAMPS = (
    ("ramp_start", "ramp_limit_start_up", "ramp_limit_up"),
    ("ramp_stop", "ramp_limit_shut_down", "ramp_limit_down"),
)
_BEFORE = ("up_time_before", "down_time_before")


def translate(table: Translation, capacity_mw: Floats) -> None:
    """Where no unit is committable, the rules are kept for a run that lets them all switch off."""
    switches = table.flags("committable")
    if switches.any():
        table.allow_off = True
        table.native["must_run"] = ~switches
        table.table.notes.append("Committable units may switch off, and the others must run.")
    elif any(name in table for name in (*_AMOUNTS.values(), *_BEFORE, *(r[1] for r in _RAMPS))):
        switches = np.ones_like(switches)
    else:
        return
    table.native["per_period"] = np.ones_like(switches)
    is_unused = np.zeros_like(switches)
    for field, name in _AMOUNTS.items():
        values = table.numbers(name)
        table.require(values >= 0, name, "it cannot be below 0.")
        table.native[field] = np.where(switches & (values > 0), values, np.nan)
        is_unused |= ~switches & (values > 0)
    table.note(is_unused, "As in PyPSA, {} must be committable to have start costs or times.")
    _initial_state(table, switches)
    _ramps(table, switches, capacity_mw)


def _initial_state(table: Translation, switches: Bools) -> None:
    """By default a unit has been on for one snapshot. With neither time, it has long been off."""
    up, down = map(table.numbers, _BEFORE)
    for name, values in zip(_BEFORE, (up, down), strict=True):
        table.require(values >= 0, name, "it cannot be below 0.")
    long_off = np.fmax(table.native["min_down"], 1.0)
    periods = np.select([down > 0, up > 0], [-down, up], -long_off)
    table.native["initial_hours"] = np.where(switches, periods, np.nan)
    is_off = switches & (periods < 0) & (np.abs(table.native["p_prev"]) > 0)
    table.native["p_prev"][is_off] = 0.0
    table.note(is_off, "As in PyPSA, p_init is 0 for units that were off: {}.")


def _ramps(table: Translation, switches: Bools, capacity_mw: Floats) -> None:
    """A blank is the whole capacity, where our own blank would follow the ordinary ramp."""
    for field, name, ordinary in _RAMPS:
        share = table.numbers(name)
        consumes = switches & (capacity_mw < 0) & (share < 1)
        table.leave_out(consumes, f"{name} is not applied to {{}}.")
        ramp = table.numbers(ordinary)
        share = np.where(np.isnan(share) & ~np.isnan(ramp), 1.0, share)
        # PyPSA's row for one ramp also bounds from below the output at the other end of a run.
        is_floored = table.flags("committable") & (share - ramp > table.numbers("p_min_pu") + 1e-9)
        table.leave_out(is_floored, f"PyPSA's floor of {name} − {ordinary} is not applied to {{}}.")
        table.native[field] = np.where(switches & (capacity_mw > 0), share * capacity_mw, np.nan)
