"""A case in its chosen period: with the MW available, loads, prices and reserve of that time."""

from dataclasses import fields, replace
from typing import Any, Final

from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.dispatch.fit import (
    not_applied,
    require_fit,
    with_must_take,
    with_profile_maxima,
    without_reserve,
)
from nedpf.io.profile.selection import When, period_at
from nedpf.model.case import Case, InPeriod
from nedpf.model.memory import same_at_any_demand
from nedpf.model.period import case_in, given_by_period, with_period
from nedpf.model.profile import Profile

NO_PERIOD: Final = "none"


def at_period(
    case: Case, when: When | None, demand_mw: float | None, reserve_mw: float | str | None
) -> Case:
    """For a caller's arguments. A demand or a reserve that is given wins over the period's."""
    if when == NO_PERIOD:
        case = with_period(case, None)
    elif when is not None:
        if case.profile is None:
            raise InputError(
                f"{case.name} has no profile of its own, so it has no period {when!s:.60}. Add "
                "one with --with, or in the list that load_case takes."
            )
        case = with_period(replace(case, period_of=None), period_at(case.profile, when))
    if demand_mw is not None:
        case = replace(case, demand_mw=demand_mw)
    profile = case.period_profile
    if reserve_mw is not None and profile and profile.reserve_mw is not None:
        case = replace(case, period_of=without_reserve(profile))
    return in_its_period(case)


def in_its_period(case: Case) -> Case:
    """What is solved for one period. `Case.as_given` undoes it."""
    if case.period is None or case.in_period:
        return case
    assert case.period_profile
    changes = _changes(case)
    before = {name: getattr(case, name) for name in changes}
    label = case.period_profile.label(case.period)
    return replace(case, **changes, in_period=InPeriod(label, before))


@same_at_any_demand
def _changes(case: Case) -> dict[str, Any]:
    profile = case.period_profile
    period = case.period
    assert profile
    assert period is not None
    if not 0 <= period < len(profile):
        raise InputError(f"The profile has no period {period + 1:,}. Choose one that it has.")
    own = profile.part(slice(period, period + 1))
    changed = case
    if case.has_reserve:
        own = without_reserve(own)
    elif own.reserve_mw is not None:
        changed = replace(case, reserve_mw=float(own.reserve_mw[0]))
    not_kept = [*case.not_kept, *own.not_kept]
    if period > 0 and (free := case.running.fleet) is not case.fleet:
        changed = replace(changed, fleet=free)
        not_kept.append("The previous outputs (p_prev) limit the profile's first period alone.")
    changed = with_profile_maxima(changed, own)
    require_fit(changed, own)
    not_kept += not_applied(changed, own)
    changed = replace(
        case_in(*with_must_take(changed, own), 0),
        notes=(_said(profile, period, own), *case.notes, *own.notes),
        not_kept=tuple(not_kept),
    )
    names = {each.name for each in fields(case)} - {"demand_mw", "period", "period_of"}
    values = {name: getattr(changed, name) for name in names}
    return {name: value for name, value in values.items() if value is not getattr(case, name)}


def _said(profile: Profile, period: int, own: Profile) -> str:
    place = f"{period + 1:,} of {len(profile):,}"
    if profile.label(period) != str(period + 1):
        place += f" ({profile.label(period)})"
    return f"The profile's period {place} gives {listing(given_by_period(own)) or 'the demand'}."
