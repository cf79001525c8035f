"""Units start and stop by the rules. Each check looks at every unit's run so far."""

from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.model.instance import Instance
from nedpf.model.switching import SAME_HOURS
from nedpf.verify.answer import Answer


class _Switches(NamedTuple):
    """What happens as each period begins, indexed [period, unit]. A trip is no stop.

    `hours` is the length of the run that ends or goes on. `is_whole` is false for a run that began
    at an unknown time.
    """

    starts: Bools
    stops: Bools
    hours: Floats
    is_whole: Bools


def _switches(instance: Instance, on: Bools) -> _Switches:
    was_on = instance.was_on(on)
    period = np.arange(len(on))[:, None]
    switched_in = np.maximum.accumulate(np.where(on != was_on, period, -1), axis=0)
    began_in = np.vstack([np.full(on.shape[1], -1), switched_in[:-1]])
    is_first_run = began_in < 0
    hours = (period - np.maximum(began_in, 0)) * instance.profile.step_h
    hours_before = np.abs(instance.before.hours)
    is_known = ~np.isnan(hours_before)
    hours = np.where(is_first_run & is_known, hours + hours_before, hours)
    stops = was_on & ~on & instance.available
    return _Switches(on & ~was_on, stops, hours, is_known | ~is_first_run)


def start_cost(answer: Answer) -> Floats:
    """In $, indexed [period, unit]."""
    if not answer.instance.rules or answer.on is None:
        return np.zeros(answer.p_mw.shape)
    starts, _, hours_off, _ = _switches(answer.instance, answer.on)
    return np.where(starts, answer.instance.start_cost(np.arange(starts.shape[1]), hours_off), 0.0)


def start_fuel(answer: Answer) -> Floats:
    """By unit, for all its starts."""
    assert answer.on is not None
    rules = answer.instance.switching
    starts, _, hours_off, _ = _switches(answer.instance, answer.on)
    units = np.arange(starts.shape[1])
    fuel = rules.start_fuels[rules.kind_of_start(units, hours_off), units]
    return np.asarray(fuel.sum(axis=0, where=starts))


def stop_cost(answer: Answer) -> Floats:
    """In $, indexed [period, unit]."""
    if not answer.instance.rules or answer.on is None:
        return np.zeros(answer.p_mw.shape)
    stops = _switches(answer.instance, answer.on).stops
    return np.asarray(stops * answer.instance.switching.stop_cost)


def too_soon(answer: Answer) -> Floats | None:
    """Infinite where a unit switches before its minimum up or down time is served."""
    if not answer.instance.rules or answer.on is None:
        return None
    return np.where(early_switches(answer).any(axis=1), np.inf, -np.inf)


def early_switches(answer: Answer) -> Bools:
    """The units that do, indexed [period, unit]."""
    assert answer.on is not None
    rules = answer.instance.switching
    starts, stops, hours, is_whole = _switches(answer.instance, answer.on)
    stops_early = stops & (hours < rules.min_up_h - SAME_HOURS)
    starts_early = starts & (hours < rules.min_down_h - SAME_HOURS)
    return np.asarray((stops_early | starts_early) & is_whole)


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
