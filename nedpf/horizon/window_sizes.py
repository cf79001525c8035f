"""Whether a horizon is solved whole or by windows, how long those are, and to what gap."""

import math
from typing import NamedTuple

import numpy as np

from nedpf.base.errors import InputError
from nedpf.horizon.programs import variables_per_period
from nedpf.model.instance import Instance
from nedpf.model.result import PROVED_GAP
from nedpf.program.assemble import groups_of
from nedpf.program.limits import spanning_limits
from nedpf.program.units.segments import piecewise_non_convex_units

_DAY_H = 24
# A continuous program: the most variables that are solved whole, and those of a window.
_WHOLE_VARIABLES = 250_000
_WINDOW_VARIABLES = 40_000
_LEAST_LOOK_AHEAD_H = 8
# A commitment is proved up to so many periods or states of on or off, and solved whole to a small
# gap up to so many states. Identical units have one state between them.
_PROVED_PERIODS = 48
_PROVED_STATES = 1_000
_WHOLE_STATES = 4_000
# One unit at a market has a relaxation that is nearly whole, so a year of hours is quick.
_LONE_TRADER_STATES = 10_000
_WHOLE_GAP = 0.001
_ROLLING_GAP = 0.005
# Each takes about 8 kB while HiGHS works.
_MOST_STATES = 1_000_000


class Sizes(NamedTuple):
    """A window keeps some periods, and looks at more. `choices` are the states of one period."""

    kept: int
    look_ahead: int
    gap: float
    choices: int


def is_too_large(periods: int, variables_per_period: int) -> bool:
    """For one continuous program."""
    return periods * variables_per_period > _WHOLE_VARIABLES and periods > _DAY_H


def is_long(instance: Instance) -> bool:
    """Past the length that is always solved whole, and proved."""
    return len(instance) > _PROVED_PERIODS


def sizes_for(instance: Instance) -> Sizes:
    periods = len(instance)
    choices = 0
    if instance.rules:
        groups = groups_of(instance.part(slice(_PROVED_PERIODS)))
        choices = int(groups.decides[groups.leader].sum())
        # A unit with a non-convex segment has a choice, even if it never stops.
        non_convex = piecewise_non_convex_units(instance.case.discharge_curves)
        choices += int((~groups.decides[non_convex]).sum())
    sizes = _committed(instance, choices) if choices else _continuous(instance)
    if spanning_limits(instance.case):
        sizes = sizes._replace(kept=periods, look_ahead=0)
    at_a_time = min(sizes.kept + sizes.look_ahead, periods)
    if choices * at_a_time > _MOST_STATES:
        raise InputError(
            f"Commitment of {choices:,} different units over {at_a_time:,} periods at a time is "
            f"past the limit of {_MOST_STATES:,} on-or-off states. Take up to "
            f"{_MOST_STATES // choices:,} periods (--periods), merge units, or keep every unit on."
        )
    return sizes


def _committed(instance: Instance, choices: int) -> Sizes:
    periods = len(instance)
    if periods <= _PROVED_PERIODS or periods * choices <= _PROVED_STATES:
        return Sizes(periods, 0, PROVED_GAP, choices)
    is_lone_trader = len(instance.case.fleet) == 1 and instance.profile.market_price is not None
    if periods * choices <= (_LONE_TRADER_STATES if is_lone_trader else _WHOLE_STATES):
        return Sizes(periods, 0, _WHOLE_GAP, choices)
    day = min(max(math.ceil(_DAY_H / instance.profile.step_h), 6), _PROVED_PERIODS)
    # What a window looks ahead at is searched again by the next.
    look_ahead = min(max(math.ceil(_DAY_H / 2 / instance.profile.step_h), 6), day)
    return Sizes(2 * day - look_ahead, look_ahead, _ROLLING_GAP, choices)


def _continuous(instance: Instance) -> Sizes:
    width = variables_per_period(instance.case)
    if not is_too_large(len(instance), width):
        return Sizes(len(instance), 0, PROVED_GAP, 0)
    kept = max(_WINDOW_VARIABLES // width, 4)
    look_ahead = min(_time_to_cross(instance), 2 * kept)
    if instance.stores:
        look_ahead = max(look_ahead, math.ceil(_DAY_H / instance.profile.step_h))
    return Sizes(max(kept, 2 * look_ahead), look_ahead, PROVED_GAP, 0)


def _time_to_cross(instance: Instance) -> int:
    """The periods that the slowest unit needs to cross its range, and at least some hours."""
    ramps = instance.binding_ramps
    curves = instance.case.curves
    range_mw = (curves.p_max - curves.p_min)[ramps.units]
    slowest_mw = np.minimum(ramps.fall_mw, ramps.rise_mw).min(axis=0)
    crossing = (range_mw / np.maximum(slowest_mw, 1e-9)).max(initial=0.0)
    return math.ceil(max(_LEAST_LOOK_AHEAD_H / instance.profile.step_h, crossing))
