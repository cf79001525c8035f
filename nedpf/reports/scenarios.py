"""Scenarios beside their base, in words."""

from collections.abc import Sequence

import numpy as np

from nedpf.model.curves import NEAR_MW
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.reports.savings import AnyOutcome, by_the_year, in_words, is_whole, takes_a_price
from nedpf.reports.wording import causes_of, why_unsolved
from nedpf.studies.comparison import Outcome, ProfileOutcome

OVER_A_PROFILE = (
    "A change in demand applies to every period. A run that leaves a period out has no total."
)


def savings(outcomes: Sequence[AnyOutcome]) -> list[str]:
    """For each scenario that can be compared with the base, which comes first."""
    base, *others = outcomes
    if not is_whole(base):
        return []
    return [
        f"{each.name} {in_words(base, each)}. {by_the_year(base, each)}".rstrip()
        for each in others
        if is_whole(each)
    ]


def reasons(outcomes: Sequence[Outcome | ProfileOutcome]) -> list[str]:
    """Why each has no answer, or no whole one."""
    found = []
    for outcome in outcomes:
        own = [outcome.reason]
        if isinstance(outcome, ProfileOutcome) and outcome.result:
            own = [*causes_of(outcome.result, 1), why_unsolved(outcome.result)]
        found += [f"{outcome.name}: {reason}" for reason in own if reason]
    return found


def caveats(outcomes: Sequence[Outcome | ProfileOutcome]) -> list[str]:
    """To stand beside the figures: what of each scenario had no effect, or was left out.

    The base comes first.
    """
    base = outcomes[0].result
    return [
        f"{outcome.name}: {sentence}"
        for outcome in outcomes[1:]
        for sentence in _caveats_of(outcome, base)
    ]


def caveat_column(outcomes: Sequence[Outcome | ProfileOutcome]) -> dict[str, list[str]]:
    """For a download. It is left out where no scenario has any."""
    base = outcomes[0].result
    texts = ["", *(" ".join(_caveats_of(outcome, base)) for outcome in outcomes[1:])]
    return {"caveats": texts} if any(texts) else {}


def _caveats_of(
    outcome: Outcome | ProfileOutcome, base: Result | ProfileResult | None
) -> list[str]:
    result = outcome.result
    if result is None:
        return []
    if base is None:
        return list(result.not_kept)
    own = [sentence for sentence in result.not_kept if sentence not in base.not_kept]
    own += filter(None, (_unmoved(base, result, name) for name in outcome.units))
    if not own and _is_the_same(base, result):
        verb = "earns" if takes_a_price(base) else "costs"
        return [f"It {verb} what the base does: what it changes is idle, or nets out."]
    return own


def _unmoved(base: Result | ProfileResult, result: Result | ProfileResult, name: str) -> str:
    """Empty if the unit's output or cost differs from the base's."""
    unit = result.case.fleet.unit_called[name]
    p_mw = result.p_mw[..., unit]
    base_mw = np.zeros_like(p_mw)
    base_cost = 0.0
    if unit < len(base.case.fleet):
        base_mw = base.p_mw[..., unit]
        base_cost = base.unit_cost[unit]
    has_moved = not np.allclose(p_mw, base_mw, rtol=0.0, atol=NEAR_MW)
    if has_moved or not np.isclose(result.unit_cost[unit], base_cost, rtol=1e-7):
        return ""
    if np.abs(p_mw).max() > NEAR_MW:
        return f"{name} runs as in the base, at the same cost: what is changed does not bind."
    return f"{name} produces nothing, here or in the base."


def _is_the_same(base: Result | ProfileResult, result: Result | ProfileResult) -> bool:
    return bool(np.isclose(np.sum(result.cost), np.sum(base.cost), rtol=1e-9))


def own_notes(outcomes: Sequence[Outcome | ProfileOutcome], known: Sequence[str]) -> list[str]:
    """What each notes, but for what is `known` of the base."""
    notes = []
    for outcome in outcomes:
        if outcome.result:
            own = outcome.result.notes
            notes += [f"{outcome.name}: {note}" for note in own if note not in known]
    return notes
