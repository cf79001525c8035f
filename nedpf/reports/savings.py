"""What one option saves against another, and how sure the bounds make that."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.words import money
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import LIMIT_BROKEN, OPTIMAL, Result
from nedpf.studies.building import YEAR_H
from nedpf.studies.comparison import Outcome, ProfileOutcome

AnyOutcome = Outcome | ProfileOutcome
_NOTABLE_SHARE = 0.1


class Saving(NamedTuple):
    """The saving between the two true optima lies from `least` to `most`."""

    amount: float
    least: float
    most: float

    @property
    def is_sure(self) -> bool:
        """Whether it is known which of the two is better."""
        return self.least > 0 or self.most < 0 or self.least == self.most


def takes_a_price(result: Result | ProfileResult | None) -> bool:
    return isinstance(result, ProfileResult) and result.profile.market_price is not None


def is_whole(outcome: AnyOutcome) -> bool:
    result = outcome.result
    if isinstance(result, ProfileResult):
        return bool(result.met.all())
    return result is not None and result.status != LIMIT_BROKEN


def capital_of(outcome: AnyOutcome) -> float:
    """The part of a year's capital that falls on the hours that are dispatched."""
    return outcome.investment.yearly * _years_of(outcome)


def _years_of(outcome: AnyOutcome) -> float:
    result = outcome.result
    hours = len(result.profile) * result.profile.step_h if isinstance(result, ProfileResult) else 1
    return hours / YEAR_H


def capital_columns(outcomes: Sequence[AnyOutcome]) -> dict[str, Floats]:
    """For a table of outcomes that begins with the base. Empty if none pays for capacity."""
    if not any(each.investment.yearly for each in outcomes):
        return {}
    base = outcomes[0]
    saved = np.full(len(outcomes), np.nan)
    for k, each in enumerate(outcomes):
        if is_whole(base) and is_whole(each):
            saved[k] = between(base, each).amount / _years_of(each)
    columns = {
        "capital_cost": np.array([each.investment.capital for each in outcomes]),
        "annual_capital": np.array([each.investment.yearly for each in outcomes]),
    }
    if takes_a_price(base.result):
        return columns | {"added_annual_profit": saved}
    return columns | {"added_annual_cost": 0.0 - saved}


def _cost_and_bound(outcome: AnyOutcome) -> tuple[float, float]:
    result = outcome.result
    assert result
    if isinstance(result, Result):
        cost, status = result.cost, result.status
    else:
        cost, status = result.total_cost, result.overall_status
    bound = -math.inf if result.lower_bound is None else result.lower_bound
    capital = capital_of(outcome)
    return cost + capital, (cost if status == OPTIMAL else bound) + capital


def ranked(outcomes: Sequence[AnyOutcome]) -> list[AnyOutcome]:
    """Those with a whole answer, the cheapest first."""
    return sorted(filter(is_whole, outcomes), key=lambda each: round(_cost_and_bound(each)[0], 2))


def between(base: AnyOutcome, other: AnyOutcome) -> Saving:
    base_cost, base_bound = _cost_and_bound(base)
    cost, bound = _cost_and_bound(other)
    return Saving(base_cost - cost, base_bound - cost, base_cost - bound)


def in_words(base: AnyOutcome, other: AnyOutcome, *, is_brief: bool = False) -> str:
    """Such as `saves 120.00 $ (95 to 130 $ by the bounds)`. In brief, without its lesser parts."""
    assert base.result
    assert other.result
    unit = base.result.case.currency + ("/h" if isinstance(base.result, Result) else "")
    saving = between(base, other)
    is_better = round(saving.amount, 2) >= 0
    amount = f"{money(round(abs(saving.amount), 2))} {unit}"
    if takes_a_price(base.result):
        text = f"earns {amount} {'more' if is_better else 'less'}"
    else:
        text = f"{'saves' if is_better else 'adds'} {amount}"
    if saving.least != saving.most:
        ends = (saving.least, saving.most) if is_better else (-saving.most, -saving.least)
        text += f" ({_range(*ends, unit)})"
    if (capital := capital_of(other) - capital_of(base)) > 0:
        text += (
            " with its capital" if is_brief else f", after {money(capital)} {unit} for its capital"
        )
    less_short = round(base.result.lost_load_cost - other.result.lost_load_cost, 2)
    if abs(less_short) > (_NOTABLE_SHARE * abs(saving.amount) if is_brief else 0):
        change = "less" if less_short > 0 else "more"
        text += f", counting {money(abs(less_short))} {unit} {change} in penalties"
    return text


def by_the_year(base: AnyOutcome, other: AnyOutcome) -> str:
    """A sentence for an option that pays for capital over a profile which is not a year."""
    result = other.result
    years = _years_of(other)
    if not (isinstance(result, ProfileResult) and other.investment.yearly) or years == 1:
        return ""
    amount = abs(between(base, other).amount) / years
    return f"That is {amount:,.0f} {result.case.currency} a year."


def _range(least: float, most: float, unit: str) -> str:
    """Rounded outwards."""
    if math.isinf(least) or math.isinf(most):
        return "with no bound to say how sure that is"
    decimals = 0 if most - least >= 10 else 2
    scale = 10**decimals
    low = math.floor(round(least * scale, 6)) / scale
    high = math.ceil(round(most * scale, 6)) / scale
    return f"{low:z,.{decimals}f} to {high:z,.{decimals}f} {unit} by the bounds"
