"""The units' headroom covers the spinning reserve."""

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.model.curves import NEAR_MW
from nedpf.model.stores import RESERVE_H
from nedpf.verify.answer import Answer


def headroom_mw(answer: Answer) -> Floats:
    """The spinning reserve that each unit could hold, indexed [period, unit]."""
    top_mw = answer.instance.capacity_mw
    if answer.on is None and answer.case.allow_off:
        top_mw = np.where(_is_off(answer), 0.0, top_mw)
    if answer.on is not None:
        top_mw = np.where(answer.on, np.minimum(top_mw, _within_ramps_mw(answer, answer.on)), 0.0)
    room_mw = np.fmin(top_mw - answer.p_mw, answer.case.fleet.reserve_max)
    if stores := answer.instance.stores:
        lasting_mw = answer.levels.stored * stores.discharge_efficiency / RESERVE_H
        room_mw[:, stores.units] = np.minimum(room_mw[:, stores.units], lasting_mw)
    return np.asarray(np.maximum(room_mw, 0.0))


def _is_off(answer: Answer) -> Bools:
    """From outputs alone. A unit that is not charged for running holds no reserve."""
    running = answer.case.running.curves
    idle_mw = np.zeros(len(running))
    cannot_idle = running.outside_mw(idle_mw) > 0
    pays_to_idle = running.cost(idle_mw) > 0
    is_unpaid = (np.abs(answer.p_mw) <= NEAR_MW) & (answer.case.curves.cost(answer.p_mw) == 0)
    return np.asarray(answer.case.fleet.may_stop & is_unpaid & (cannot_idle | pays_to_idle))


def _within_ramps_mw(answer: Answer, on: Bools) -> Floats:
    """The most that output and reserve may come to, where the ramps count reserve."""
    instance = answer.instance
    if not instance.rules or not answer.case.ramps_count_reserve:
        return np.full(on.shape, np.inf)
    _, rise_mw = instance.ramp_mw
    risen_mw = np.nan_to_num(answer.earlier_mw + rise_mw, nan=np.inf, posinf=np.inf)
    most_mw = np.where(instance.was_on(on), risen_mw, instance.switching.start_mw)
    stops_next = ~on[1:] & instance.available[1:]
    before_stop_mw = np.minimum(most_mw[:-1], instance.switching.stop_with_reserve_mw)
    most_mw[:-1] = np.where(stops_next, before_stop_mw, most_mw[:-1])
    return most_mw


def missing_mw(answer: Answer) -> Floats:
    """By period. Below 0 it is room to spare."""
    room_mw = headroom_mw(answer)
    needed_mw = answer.instance.reserve_mw
    if answer.instance.covers_each_unit:
        # A unit that is lost takes its own reserve with it.
        needed_mw = (answer.p_mw + room_mw).max(axis=1)
    return np.asarray(needed_mw - room_mw.sum(axis=1))


def shortfall_mw(answer: Answer) -> Floats | None:
    if not answer.case.has_reserve or answer.case.short_reserve_price is not None:
        return None
    return missing_mw(answer)


def priced_shortfall_mw(answer: Answer) -> Floats:
    """What is paid for instead."""
    if not answer.case.has_reserve or answer.case.short_reserve_price is None:
        return np.zeros(len(answer.p_mw))
    return np.maximum(missing_mw(answer), 0.0)
