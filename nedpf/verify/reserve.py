"""Each unit can deliver the reserve that it holds, and together they hold enough."""

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.model.curves import NEAR_MW
from nedpf.model.stores import RESERVE_H
from nedpf.verify.answer import Answer


def headroom_mw(answer: Answer) -> Floats:
    """All that each unit could hold upward, indexed [period, unit]."""
    top_mw = answer.instance.capacity_mw
    if answer.on is not None:
        top_mw = np.minimum(top_mw, _within_ramps_mw(answer, answer.on))
    top_mw = np.where(_is_off(answer), 0.0, top_mw)
    room_mw = np.fmin(top_mw - answer.p_mw, answer.case.fleet.reserve_max)
    if stores := answer.instance.stores:
        lasting_mw = answer.levels.stored * stores.discharge_efficiency / RESERVE_H
        room_mw[:, stores.units] = np.minimum(room_mw[:, stores.units], lasting_mw)
    return np.asarray(np.maximum(room_mw, 0.0))


def footroom_mw(answer: Answer) -> Floats:
    """All that each unit could hold downward. A store that has an inflow can spill."""
    instance = answer.instance
    room_mw = np.where(_is_off(answer), 0.0, answer.p_mw - instance.floor_mw)
    if stores := instance.stores:
        empty_mwh = stores.capacity_mwh - answer.levels.stored
        lasting_mw = empty_mwh / stores.charge_efficiency / RESERVE_H
        lasting_mw[:, stores.can_spill(answer.profile)] = np.inf
        room_mw[:, stores.units] = np.minimum(room_mw[:, stores.units], lasting_mw)
    return np.asarray(np.maximum(room_mw, 0.0))


def _is_off(answer: Answer) -> Bools:
    """With outputs alone to go by, a unit that is not charged for running holds no reserve."""
    if answer.on is not None:
        return ~answer.on
    if not answer.case.allow_off:
        return np.zeros(answer.p_mw.shape, bool)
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


def held_mw(answer: Answer) -> Floats:
    """Indexed [period, product, unit]. An answer that should say and does not holds none."""
    reserves = answer.instance.reserves
    if reserves.is_headroom:
        return headroom_mw(answer)[:, None]
    if answer.held_mw is None:
        return np.zeros((len(answer.p_mw), *reserves.may_hold.shape))
    return answer.held_mw


def needed_part_mw(answer: Answer) -> Floats | None:
    """Of what is held, as a result reports it."""
    if not answer.case.has_reserve:
        return None
    return answer.instance.reserves.trimmed(held_mw(answer), answer.p_mw)


def undeliverable_mw(answer: Answer) -> Floats | None:
    """The most by which a unit holds more than its room, or than its ramp gives in time."""
    if not answer.case.has_reserve or answer.instance.reserves.is_headroom:
        return None
    reserves = answer.instance.reserves
    held = held_mw(answer)
    step_h = answer.profile.step_h
    rise_mw, fall_mw = answer.case.fleet.ramps_in(step_h)
    excess_mw = [
        -held.min(axis=1),
        (held * ~reserves.may_hold).max(axis=1),
        held[:, reserves.is_up].sum(axis=1) - headroom_mw(answer),
        held[:, ~reserves.is_up].sum(axis=1) - footroom_mw(answer),
    ]
    for product in reserves.products:
        if product.minutes < np.inf:
            by_then = [
                other.is_up == product.is_up and other.minutes <= product.minutes
                for other in reserves.products
            ]
            ramp_mw = rise_mw if product.is_up else fall_mw
            excess_mw.append(held[:, by_then].sum(axis=1) - ramp_mw * product.minutes / 60 / step_h)
    return np.asarray(np.max(excess_mw, axis=(0, 2)))


def missing_mw(answer: Answer) -> Floats:
    """Indexed [period, requirement]. Below 0 it is room to spare."""
    reserves = answer.instance.reserves
    held = held_mw(answer)
    needed_mw = reserves.required_mw
    if reserves.covers_each_unit:
        # A unit that is lost takes its own reserve with it.
        needed_mw = (answer.p_mw + held[:, 0]).max(axis=1, keepdims=True)
    return needed_mw - reserves.counted_mw(held)


def shortfall_mw(answer: Answer) -> Floats | None:
    if not answer.case.has_reserve or answer.case.short_reserve_price is not None:
        return None
    return np.asarray(missing_mw(answer).max(axis=1))


def priced_shortfall_mw(answer: Answer) -> Floats:
    """What is paid for instead, over all requirements."""
    if not answer.case.has_reserve or answer.case.short_reserve_price is None:
        return np.zeros(len(answer.p_mw))
    return np.asarray(np.maximum(missing_mw(answer), 0.0).sum(axis=1))


def unit_cost(answer: Answer) -> Floats:
    """In $/h, indexed [period, unit]: its offer for what it holds, less what it is paid."""
    reserves = answer.instance.reserves
    net_price = reserves.offer - reserves.earned(reserves.paid)
    return np.asarray((held_mw(answer) * net_price).sum(axis=1))
