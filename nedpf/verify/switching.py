"""Units start and stop by the rules. Each check walks the periods with every unit's run so far."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.model.instance import Instance
from nedpf.model.switching import SAME_HOURS
from nedpf.verify.answer import Answer


class _Switches(NamedTuple):
    """What happens as one period begins. `hours` is the length of the run that ends or goes on.

    `is_whole` is false for a run that began at an unknown time. A trip is no stop.
    """

    starts: Bools
    stops: Bools
    hours: Floats
    is_whole: Bools


def _switches(instance: Instance, on: Bools) -> Iterator[_Switches]:
    is_whole = ~np.isnan(instance.before.hours)
    hours = np.where(is_whole, np.abs(instance.before.hours), 0.0)
    for now, before, available in zip(on, instance.was_on(on), instance.available, strict=True):
        yield _Switches(now & ~before, before & ~now & available, hours, is_whole)
        hours = np.where(now == before, hours, 0.0) + instance.profile.step_h
        is_whole = is_whole | (now != before)


def start_cost(answer: Answer) -> Floats:
    """In $, indexed [period, unit]."""
    if not answer.instance.rules or answer.on is None:
        return np.zeros(answer.p_mw.shape)
    starts, hours_off = _starts(answer.instance, answer.on)
    return np.where(starts, answer.instance.start_cost(np.arange(starts.shape[1]), hours_off), 0.0)


def start_fuel(answer: Answer) -> Floats:
    """By unit, for all its starts."""
    assert answer.on is not None
    rules = answer.instance.switching
    starts, hours_off = _starts(answer.instance, answer.on)
    units = np.arange(starts.shape[1])
    fuel = rules.start_fuels[rules.kind_of_start(units, hours_off), units]
    return np.asarray(fuel.sum(axis=0, where=starts))


def _starts(instance: Instance, on: Bools) -> tuple[Bools, Floats]:
    """Where there is one, and the hours off before it."""
    periods = list(_switches(instance, on))
    return np.array([each.starts for each in periods]), np.array([each.hours for each in periods])


def stop_cost(answer: Answer) -> Floats:
    """In $, indexed [period, unit]."""
    if not answer.instance.rules or answer.on is None:
        return np.zeros(answer.p_mw.shape)
    stops = np.array([period.stops for period in _switches(answer.instance, answer.on)])
    return np.asarray(stops * answer.instance.switching.stop_cost)


def too_soon(answer: Answer) -> Floats | None:
    """Infinite where a unit switches before its minimum up or down time is served."""
    if not answer.instance.rules or answer.on is None:
        return None
    return np.where([units.any() for units in early_switches(answer)], np.inf, -np.inf)


def early_switches(answer: Answer) -> Iterator[Bools]:
    """For each period, the units that do."""
    assert answer.on is not None
    rules = answer.instance.switching
    for period in _switches(answer.instance, answer.on):
        stops_early = period.stops & (period.hours < rules.min_up_h - SAME_HOURS)
        starts_early = period.starts & (period.hours < rules.min_down_h - SAME_HOURS)
        yield (stops_early | starts_early) & period.is_whole


def wrong_state(answer: Answer) -> Floats | None:
    """Infinite where a unit is on though it is unavailable, or off though it must run."""
    if not answer.instance.rules or answer.on is None:
        return None
    available = answer.instance.available
    must_run = available & ~answer.instance.switching.may_stop
    is_wrong = (answer.on & ~available) | (must_run & ~answer.on)
    return np.where(is_wrong.any(axis=1), np.inf, -np.inf)


def start_and_stop_excess_mw(answer: Answer) -> Floats | None:
    """A first period on, or a last, that is too far from 0 MW."""
    if not answer.instance.rules or answer.on is None:
        return None
    return np.asarray(np.maximum(*past_start_and_stop_limits_mw(answer)).max(axis=1))


def past_start_and_stop_limits_mw(answer: Answer) -> tuple[Floats, Floats]:
    """Each indexed [period, unit]. A stop counts in the first period off."""
    instance = answer.instance
    assert answer.on is not None
    was_on = instance.was_on(answer.on)
    starts = answer.on & ~was_on
    stops = was_on & ~answer.on & instance.available & ~np.isnan(answer.earlier_mw)
    rules = instance.switching
    first_mw = answer.p_mw
    last_mw = answer.earlier_mw
    at_start_mw = np.maximum(first_mw - rules.start_mw, -first_mw - rules.start_draw_mw)
    at_stop_mw = np.maximum(last_mw - rules.stop_mw, -last_mw - rules.stop_draw_mw)
    at_start_mw[~starts] = -np.inf
    at_stop_mw[~stops] = -np.inf
    return at_start_mw, at_stop_mw
