"""Scenarios beside their base, in words."""

from collections.abc import Sequence

from nedpf.base.words import money
from nedpf.model.result import OPTIMAL
from nedpf.reports.wording import causes_of, why_unsolved
from nedpf.studies.comparison import Outcome, ProfileOutcome

OVER_A_PROFILE = (
    "A change in demand applies to every period. A run that leaves a period out has no total. "
    "An added cost is no more certain than the two gaps."
)


def savings(outcomes: Sequence[ProfileOutcome]) -> list[str]:
    """For each scenario that can be compared with the base, which comes first."""
    base = outcomes[0].result
    if base is None or not base.met.all():
        return []
    currency = base.case.currency
    lines = []
    for outcome in outcomes[1:]:
        run = outcome.result
        if run is None or not run.met.all():
            continue
        saving = base.total_cost - run.total_cost
        verb = "saves" if saving >= 0 else "adds"
        text = f"{outcome.name} {verb} {money(round(abs(saving), 2))} {currency}"
        if less_short := round(base.lost_load_cost - run.lost_load_cost, 2):
            change = "less" if less_short > 0 else "more"
            text += f", counting {money(abs(less_short))} {currency} {change} for what is short"
        if {base.overall_status, run.overall_status} != {OPTIMAL}:
            text += ". That is not proved: see the gaps"
        lines.append(f"{text}.")
    return lines


def reasons(outcomes: Sequence[Outcome | ProfileOutcome]) -> list[str]:
    """Why each has no answer, or no whole one."""
    found = []
    for outcome in outcomes:
        own = [outcome.reason]
        if isinstance(outcome, ProfileOutcome) and outcome.result:
            own = [*causes_of(outcome.result, 1), why_unsolved(outcome.result)]
        found += [f"{outcome.name}: {reason}" for reason in own if reason]
    return found


def own_notes(outcomes: Sequence[Outcome | ProfileOutcome], known: Sequence[str]) -> list[str]:
    """What each notes or leaves out, but for what is `known` of the base."""
    notes = []
    for outcome in outcomes:
        if outcome.result:
            own = (*outcome.result.notes, *outcome.result.not_kept)
            notes += [f"{outcome.name}: {note}" for note in own if note not in known]
    return notes
