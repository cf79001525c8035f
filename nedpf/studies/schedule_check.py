"""Judging a whole schedule that came from elsewhere."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.base.words import listing, number
from nedpf.dispatch.not_kept import not_kept
from nedpf.horizon.fit import require_fit
from nedpf.horizon.inputs import with_must_take, with_profile_maxima
from nedpf.model.case import NETWORK, Case
from nedpf.model.instance import Instance
from nedpf.model.profile import Profile
from nedpf.studies.checking import most_rounding_mw, rounding_note
from nedpf.verify.answer import Answer
from nedpf.verify.audit import Audit, audit
from nedpf.verify.switching import early_switches, start_cost, stop_cost

_BY_UNIT = ("ramps", "limits", "minimum times", "balance")


@dataclass(frozen=True, eq=False)
class ScheduleCheck:
    """The arrays are by period, with costs in $. `surplus_mw` is output less demand and losses."""

    period_cost: Floats
    losses_mw: Floats
    surplus_mw: Floats
    broken: tuple[str, ...]
    notes: tuple[str, ...]
    not_kept: tuple[str, ...]

    @property
    def cost(self) -> float:
        return float(self.period_cost.sum())


def check_schedule(
    case: Case, profile: Profile, p_mw: Floats, resolution_mw: float
) -> ScheduleCheck:
    """`resolution_mw` is the worth of the last digit given."""
    if case.losses == NETWORK or case.dispatches_links or case.fleet.cyclic.any():
        raise InputError(
            "Outputs alone do not fix a schedule's voltages, its flows on DC lines, or a cyclic "
            "store's first level. Check it without those, or one period at a time."
        )
    case, profile = with_must_take(with_profile_maxima(case.strict, profile), profile)
    require_fit(case, profile)
    instance = Instance.scheduled(case, replace(profile, market_price=None))
    on = instance.available & case.is_on(p_mw) if case.allow_off else instance.available
    answer = Answer(instance, p_mw, on)
    checked = audit(answer)
    rounding_mw = most_rounding_mw(resolution_mw)
    broken = sorted(_broken(answer, checked, rounding_mw), key=lambda each: each[0])
    notes = []
    if rounding_mw:
        notes.append(rounding_note(resolution_mw))
    if case.allow_off:
        notes.append("A unit at 0 MW is taken to be off.")
    switching = (start_cost(answer) + stop_cost(answer)).sum(axis=1)
    return ScheduleCheck(
        period_cost=checked.cost * profile.step_h + switching,
        losses_mw=checked.losses_mw,
        surplus_mw=checked.surplus_mw,
        broken=tuple(f"Period {profile.label(t)}: {text}." for t, text in broken),
        notes=tuple(notes),
        not_kept=(*profile.not_kept, *not_kept(case, over_time=True, linked=True)),
    )


def _broken(answer: Answer, checked: Audit, rounding_mw: float) -> Iterator[tuple[int, str]]:
    """Each fault with its period."""
    for_all_mw = checked.tolerance_mw + rounding_mw * (answer.p_mw != 0).sum(axis=1)
    for t in np.flatnonzero(checked.excess_mw["balance"] > for_all_mw).tolist():
        side = "above" if checked.surplus_mw[t] > 0 else "short of"
        missed_mw = number(round(checked.excess_mw["balance"][t], 6))
        yield t, f"the outputs are {missed_mw} MW {side} the demand plus losses"
    for_one_mw = checked.tolerance_mw[:, None] + rounding_mw
    yield from _limits(answer, for_one_mw)
    yield from _ramps(answer, for_one_mw + rounding_mw)
    names = answer.case.fleet.labels
    for t, units in enumerate(early_switches(answer)):
        if units.any():
            who = listing(names[i] for i in np.flatnonzero(units))
            yield t, f"a minimum time on or off is cut short for {who}"
    for rule, excess_mw in checked.excess_mw.items():
        # Rounding adds up in a store's level.
        allowed_mw = for_all_mw + rounding_mw * np.arange(len(for_all_mw)) * ("level" in rule)
        for t in np.flatnonzero((excess_mw > allowed_mw) & (rule not in _BY_UNIT)).tolist():
            amount = f" by {number(excess_mw[t])} MW" if np.isfinite(excess_mw[t]) else ""
            yield t, f"it misses the {rule}{amount}"


def _limits(answer: Answer, allowed_mw: Floats) -> Iterator[tuple[int, str]]:
    limits = answer.limits
    p_mw = answer.p_mw
    in_a_gap_mw = np.where(limits.off, 0.0, answer.case.curves.outside_mw(p_mw))
    outside_mw = np.maximum(np.maximum(p_mw - limits.hi, limits.lo - p_mw), in_a_gap_mw)
    for t, i in np.argwhere(outside_mw > allowed_mw).tolist():
        where = "in a prohibited zone"
        if not limits.lo[t, i] <= p_mw[t, i] <= limits.hi[t, i]:
            where = f"outside {number(limits.lo[t, i])} to {number(limits.hi[t, i])} MW"
        yield t, f"{answer.case.fleet.labels[i]} is at {number(p_mw[t, i])} MW, {where}"


def _ramps(answer: Answer, allowed_mw: Floats) -> Iterator[tuple[int, str]]:
    assert answer.on is not None
    fall_mw, rise_mw = answer.instance.ramp_mw
    change_mw = answer.p_mw - answer.earlier_mw
    ramp_mw = np.where(change_mw > 0, rise_mw, fall_mw)
    stays_on = answer.on & answer.instance.was_on(answer.on)
    for t, i in np.argwhere(stays_on & (np.abs(change_mw) > ramp_mw + allowed_mw)).tolist():
        way = "rises" if change_mw[t, i] > 0 else "falls"
        move = f"{answer.case.fleet.labels[i]} {way} by {number(round(abs(change_mw[t, i]), 6))} MW"
        yield t, f"{move}, past its ramp of {number(ramp_mw[t, i])} MW"
