"""The rules that a schedule breaks, each with its period and the unit or line at fault."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.words import number
from nedpf.model.instance import Instance
from nedpf.studies.line_faults import LINE_RULES, overloaded_lines
from nedpf.verify.answer import Answer
from nedpf.verify.audit import Audit
from nedpf.verify.switching import early_switches, past_start_and_stop_limits_mw
from nedpf.verify.tolerance import tolerance_mw


class Fault(NamedTuple):
    """`period` counts from 0. `unit` is empty for a fault of the whole system."""

    period: int
    text: str
    unit: str = ""


def level_drift_mwh(instance: Instance, rounding_mw: Floats) -> Floats:
    """How far rounding may have moved each level so far, indexed [period, store]."""
    stores = instance.stores
    error_mw = rounding_mw[:, stores.units] / stores.discharge_efficiency
    error_mw += tolerance_mw(instance.profile.demand_mw)[:, None]
    return np.cumsum(error_mw, axis=0) * instance.profile.step_h


def balance_faults(checked: Audit, rounding_mw: Floats) -> Iterator[Fault]:
    allowed_mw = checked.tolerance_mw + rounding_mw.sum(axis=1)
    missed_mw = checked.excess_mw["balance"]
    for t in np.flatnonzero(missed_mw > allowed_mw).tolist():
        surplus_mw = checked.surplus_mw[t]
        if abs(surplus_mw) > allowed_mw[t]:
            side = "above" if surplus_mw > 0 else "short of"
            amount = _shown(abs(surplus_mw))
            yield Fault(t, f"the outputs are {amount} MW {side} the demand plus losses")
        else:
            yield Fault(t, f"an island misses its balance by {_shown(missed_mw[t])} MW")


def limit_faults(answer: Answer, checked: Audit, rounding_mw: Floats) -> Iterator[Fault]:
    """Of every rule but the balance. Each output may be off by its `rounding_mw`."""
    by_unit = {
        "limits": _limits,
        "minimums by period": _minimums,
        "ramps": _ramps,
        "minimum times": _minimum_times,
        "start and stop limits": _starts_and_stops,
        "storage levels": _levels,
        "cycles a day": _cycles,
    }
    for rule in sorted(checked.excess_mw, key=lambda rule: rule != "limits"):
        excess_mw = checked.excess_mw[rule]
        periods = np.flatnonzero(checked.breaks(rule)).tolist()
        if rule == "balance" or not periods:
            continue
        if rule in by_unit:
            yield from by_unit[rule](answer, rounding_mw)
        elif rule in LINE_RULES:
            for t in periods:
                flow_mw = answer.flow_mw[t]
                allowed_mw = checked.tolerance_mw[t]
                if lines := overloaded_lines(
                    answer.case, rule, flow_mw, rounding_mw[t], allowed_mw
                ):
                    yield Fault(t, f"it misses the {rule}: {lines}")
        else:
            yield from _of_the_whole(answer, rule, excess_mw, rounding_mw)


def _shown(value: float) -> str:
    return number(round(value, 6))


def _allowed_mw(answer: Answer, rounding_mw: Floats) -> Floats:
    return tolerance_mw(answer.profile.demand_mw)[:, None] + rounding_mw


def _of_the_whole(
    answer: Answer, rule: str, excess_mw: Floats, rounding_mw: Floats
) -> Iterator[Fault]:
    allowed_mw = tolerance_mw(answer.profile.demand_mw) + rounding_mw.sum(axis=1)
    if rule == "reserve":
        # A store's reserve follows its level, and a ramp's the output before.
        allowed_mw += level_drift_mwh(answer.instance, rounding_mw).sum(axis=1)
        allowed_mw += rounding_mw.sum(axis=1) * answer.case.ramps_count_reserve
    for t in np.flatnonzero(~(excess_mw <= allowed_mw)).tolist():
        amount = f" by {_shown(excess_mw[t])} MW" if np.isfinite(excess_mw[t]) else ""
        yield Fault(t, f"it misses the {rule}{amount}")


def _limits(answer: Answer, rounding_mw: Floats) -> Iterator[Fault]:
    limits = answer.limits
    p_mw = answer.p_mw
    in_a_gap_mw = np.where(limits.off, 0.0, answer.case.curves.outside_mw(p_mw))
    outside_mw = np.maximum(np.maximum(p_mw - limits.hi, limits.lo - p_mw), in_a_gap_mw)
    for t, i in np.argwhere(outside_mw > _allowed_mw(answer, rounding_mw)).tolist():
        where = "in a prohibited zone"
        if limits.off[t, i]:
            where = "but is not available"
        elif not limits.lo[t, i] <= p_mw[t, i] <= limits.hi[t, i]:
            where = f"outside {number(limits.lo[t, i])} to {number(limits.hi[t, i])} MW"
        name = answer.case.fleet.labels[i]
        yield Fault(t, f"{name} is at {number(p_mw[t, i])} MW, {where}", name)


def _minimums(answer: Answer, rounding_mw: Floats) -> Iterator[Fault]:
    """For a unit that is on, the profile's minimum is among its limits."""
    units = answer.profile.capped
    least_mw = answer.instance.least_mw
    is_short = least_mw - answer.p_mw[:, units] > _allowed_mw(answer, rounding_mw)[:, units]
    for t, k in np.argwhere(is_short & answer.limits.off[:, units]).tolist():
        name = answer.case.fleet.labels[units[k]]
        yield Fault(t, f"{name} is off, but must give {number(least_mw[t, k])} MW", name)


def _ramps(answer: Answer, rounding_mw: Floats) -> Iterator[Fault]:
    assert answer.on is not None
    fall_mw, rise_mw = answer.instance.ramp_mw
    change_mw = answer.p_mw - answer.earlier_mw
    ramp_mw = np.where(change_mw > 0, rise_mw, fall_mw)
    stays_on = answer.on & answer.instance.was_on(answer.on)
    allowed_mw = ramp_mw + _allowed_mw(answer, 2 * rounding_mw)
    for t, i in np.argwhere(stays_on & (np.abs(change_mw) > allowed_mw)).tolist():
        name = answer.case.fleet.labels[i]
        way = "rises" if change_mw[t, i] > 0 else "falls"
        move = f"{name} {way} by {_shown(abs(change_mw[t, i]))} MW"
        yield Fault(t, f"{move}, past its ramp of {number(ramp_mw[t, i])} MW", name)


def _minimum_times(answer: Answer, _rounding_mw: Floats) -> Iterator[Fault]:
    for t, units in enumerate(early_switches(answer)):
        for i in np.flatnonzero(units).tolist():
            name = answer.case.fleet.labels[i]
            yield Fault(t, f"a minimum time on or off is cut short for {name}", name)


def _starts_and_stops(answer: Answer, rounding_mw: Floats) -> Iterator[Fault]:
    allowed_mw = _allowed_mw(answer, rounding_mw.max(axis=0))
    at_start_mw, at_stop_mw = past_start_and_stop_limits_mw(answer)
    for verb, p_mw, past_mw in (
        ("starts at", answer.p_mw, at_start_mw),
        ("stops from", answer.earlier_mw, at_stop_mw),
    ):
        for t, i in np.argwhere(past_mw > allowed_mw).tolist():
            name = answer.case.fleet.labels[i]
            switch = f"{name} {verb} {number(p_mw[t, i])} MW"
            yield Fault(t, f"{switch}, {_shown(past_mw[t, i])} MW past its limit for that", name)


def _cycles(answer: Answer, rounding_mw: Floats) -> Iterator[Fault]:
    """In the last period of each day."""
    instance = answer.instance
    stores = instance.stores
    past_mwh = instance.drawn_mwh(answer.p_mw - rounding_mw)
    past_mwh -= stores.most_drawn_mwh(answer.profile.step_h) + tolerance_mw(0.0)
    ends_a_day = np.append(instance.begins_a_day[1:], True)
    for t, k in np.argwhere((past_mwh > 0) & ends_a_day[:, None]).tolist():
        name = answer.case.fleet.labels[stores.units[k]]
        yield Fault(
            t, f"{name} is drawn {_shown(past_mwh[t, k])} MWh past its cycles that day", name
        )


def _levels(answer: Answer, rounding_mw: Floats) -> Iterator[Fault]:
    """A level that stays out of bounds is named again only where it gets worse."""
    stores = answer.instance.stores
    names = [answer.case.fleet.labels[i] for i in stores.units]
    drift_mwh = level_drift_mwh(answer.instance, rounding_mw)
    # A cyclic store's first level was itself worked out from all the outputs.
    drift_mwh = np.where(stores.is_cyclic, 2 * drift_mwh[-1], drift_mwh)
    level_mwh = answer.levels.stored
    for past_mwh, fault in (
        (level_mwh - stores.capacity_mwh, "is charged {} MWh past full"),
        (-level_mwh, "is drawn {} MWh below empty"),
    ):
        past_mwh = np.where(past_mwh > drift_mwh, past_mwh, 0.0)
        for t, k in np.argwhere(np.diff(past_mwh, axis=0, prepend=0.0) > 0).tolist():
            yield Fault(t, f"{names[k]} {fault.format(_shown(past_mwh[t, k]))}", names[k])
    for k in np.flatnonzero(stores.start_mwh > stores.capacity_mwh + drift_mwh[0]).tolist():
        yield Fault(0, f"{names[k]} starts above its capacity", names[k])
    short_mwh = stores.end_mwh - level_mwh[-1]
    missed_mwh = np.where(stores.is_cyclic, np.abs(short_mwh), short_mwh)
    for k in np.flatnonzero(missed_mwh > drift_mwh[-1]).tolist():
        side = "below" if short_mwh[k] > 0 else "above"
        goal = f"the {number(stores.end_mwh[k])} MWh that it must keep"
        if stores.is_cyclic[k]:
            goal = "its first level, though it is cyclic"
        text = f"{names[k]} ends {_shown(missed_mwh[k])} MWh {side} {goal}"
        yield Fault(len(level_mwh) - 1, text, names[k])
