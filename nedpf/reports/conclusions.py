"""What a report comes to, in two sentences."""

from collections.abc import Sequence

import numpy as np

from nedpf.base.words import capital, count, listing, money, number, power, rounded
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import LIMIT_BROKEN, Result
from nedpf.reports import savings, shortfalls
from nedpf.reports.catalogue import AnyResult
from nedpf.reports.display import display_of
from nedpf.reports.headlines import price_text, served_mwh
from nedpf.reports.mix import largest_shares
from nedpf.reports.savings import AnyOutcome


def conclusion(result: AnyResult, outcomes: Sequence[AnyOutcome] = ()) -> str:
    """`outcomes` begin with the base."""
    if len(outcomes) > 1:
        return _of_options(result, outcomes)
    return f"{_cost(result)} {_shortcoming(result) or _sources(result)}".strip()


def _span(result: AnyResult) -> str:
    if isinstance(result, Result):
        return f"at {power(result.demand_mw)}"
    hours = len(result.profile) * result.profile.step_h
    if hours > 48 and hours % 24 == 0:
        return f"over {count(int(hours // 24), 'day')}"
    return "over 1 hour" if hours == 1 else f"over {number(hours)} hours"


def _cost(result: AnyResult) -> str:
    currency = result.case.currency
    if isinstance(result, Result):
        if result.status == LIMIT_BROKEN:
            return "The method found no usable dispatch."
        return f"A demand of {power(result.demand_mw)} costs {money(result.cost)} {currency}/h."
    if not result.met.all():
        return f"Only {int(result.met.sum()):,} of {count(len(result.profile), 'period')} are met."
    if savings.takes_a_price(result):
        verb = "makes a profit of" if result.total_cost <= 0 else "makes a loss of"
        return f"The fleet {verb} {money(abs(result.total_cost))} {currency} {_span(result)}."
    mwh = served_mwh(result)
    served = display_of(result.case).energy(mwh)
    text = f"Serving {served} {_span(result)} costs {money(result.total_cost)} {currency}"
    if mwh > 0 and not result.lost_load_cost:
        text += f", or {price_text(result.total_cost / mwh, currency)}"
    return f"{text}."


def _shortcoming(result: AnyResult) -> str:
    if isinstance(result, Result) and result.status == LIMIT_BROKEN:
        return "The figures here are those of outputs that break a limit."
    if isinstance(result, ProfileResult) and not result.met.all():
        return "The totals leave out the others, so they are not those of the whole profile."
    return shortfalls.sentence(result)


def _sources(result: AnyResult) -> str:
    if isinstance(result, ProfileResult) and savings.takes_a_price(result):
        margins = result.revenue - result.unit_cost
        best = int(np.argmax(margins))
        amount = f"{money(margins[best])} {result.case.currency}"
        return f"{result.case.fleet.labels[best]} has the largest gross margin, {amount}."
    shares = [f"{share:.0%} from {name}" for name, share in largest_shares(result, 3)]
    if not shares:
        return "Nothing is generated."
    what = "output" if isinstance(result, Result) else "energy generated"
    shares[0] = shares[0].replace(" from ", " comes from ", 1)
    return f"Of the {what}, {listing(shares)}."


def _of_options(base: AnyResult, outcomes: Sequence[AnyOutcome]) -> str:
    ranked = savings.ranked(outcomes)
    lacking = [_called(each, outcomes) for each in outcomes if not savings.is_whole(each)]
    left_out = f"There is no whole answer for {listing(lacking, 3)}." if lacking else ""
    if not ranked:
        return f"No option has a whole answer. {_cost(base)}"
    best = ranked[0]
    assert best.result
    if len(ranked) == 1:
        return f"{_cost(base) if best is outcomes[0] else _only(best)} {left_out}"
    second_best = _called(ranked[1], outcomes)
    leads = "earns most" if savings.takes_a_price(base) else "costs least"
    start = f"{capital(_span(base))}, {_called(best, outcomes)} {leads}"
    start += f" of {count(len(ranked), 'option')}"
    if best is outcomes[0]:
        first = f"{start}: the next, {second_best}, {_against(best, ranked[1])}."
    elif savings.is_whole(outcomes[0]):
        first = f"{start}: against the base it {_against(outcomes[0], best)}."
    else:
        first = f"{start}: against {second_best} it {_against(ranked[1], best)}."
    second = (
        _doubt(ranked, outcomes)
        or _unpaid(best, base)
        or left_out
        or _other_effects(base, best.result)
        or _last(ranked, outcomes)
    )
    return f"{first} {second or _shortcoming(best.result) or _sources(best.result)}"


def _against(base: AnyOutcome, other: AnyOutcome) -> str:
    return savings.in_words(base, other, is_brief=True)


def _called(outcome: AnyOutcome, outcomes: Sequence[AnyOutcome]) -> str:
    return "the base" if outcome is outcomes[0] else f"“{outcome.name}”"


def _only(outcome: AnyOutcome) -> str:
    return f"Only “{outcome.name}” meets the demand throughout."


def _doubt(ranked: Sequence[AnyOutcome], outcomes: Sequence[AnyOutcome]) -> str:
    rivals = [each for each in ranked[1:] if not savings.between(each, ranked[0]).is_sure]
    if not rivals:
        return ""
    names = listing((_called(each, outcomes) for each in rivals), 3)
    return f"The bounds do not rule out that {names} would do as well."


def _unpaid(best: AnyOutcome, base: AnyResult) -> str:
    assert best.result
    before, after = base.case.fleet, best.result.case.fleet
    more_mw = after.curves.p_max.sum() - before.curves.p_max.sum()
    more_mwh = np.nansum(after.energy_mwh) - np.nansum(before.energy_mwh)
    if max(more_mw, more_mwh) <= 1e-9 or savings.capital_of(best):
        return ""
    return "That is before the capital cost of what it adds, which was not given."


def _other_effects(base: AnyResult, best: AnyResult) -> str:
    if not (isinstance(base, ProfileResult) and isinstance(best, ProfileResult)):
        return ""
    changes = {
        "the renewable share": [f"{run.renewable_share or 0:.0%}" for run in (base, best)],
        "CO2": [f"{rounded(np.nansum(run.emissions_t))} t" for run in (base, best)],
    }
    said = [f"{name} from {old} to {new}" for name, (old, new) in changes.items() if old != new]
    return f"It takes {listing(said)}." if said and base.met.all() else ""


def _last(ranked: Sequence[AnyOutcome], outcomes: Sequence[AnyOutcome]) -> str:
    """Empty if the first sentence has told of it."""
    if len(ranked) < 3 or ranked[-1] is outcomes[0]:
        return ""
    return f"“{ranked[-1].name}” comes last, and {_against(outcomes[0], ranked[-1])}."
