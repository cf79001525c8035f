"""Lost load, a surplus and short reserve, in words."""

from typing import NamedTuple

from nedpf.base.words import energy, listing, money, number, power
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result

TITLES = {
    "shed_mw": "Load shed",
    "surplus_mw": "Surplus dumped",
    "reserve_short_mw": "Reserve short",
}


class Amount(NamedTuple):
    title: str
    text: str


def amounts(result: Result | ProfileResult) -> list[Amount]:
    """Those that are above 0. Over a profile each has its hours."""
    if isinstance(result, Result):
        given = ((title, getattr(result, key)) for key, title in TITLES.items())
        return [Amount(title, power(mw)) for title, mw in given if mw]
    step_h = result.profile.step_h
    found = []
    for key, title in TITLES.items():
        mw = getattr(result, key)
        if mw.any():
            hours = number((mw > 0).sum() * step_h)
            found.append(Amount(title, f"{energy(mw.sum() * step_h)} in {hours} h"))
    return found


def sentence(result: Result | ProfileResult) -> str:
    """Empty if nothing falls short."""
    parts = [f"{amount.title.lower()} ({amount.text})" for amount in amounts(result)]
    if not parts:
        return ""
    unit = result.case.currency + ("/h" if isinstance(result, Result) else "")
    return f"The cost includes {money(result.lost_load_cost)} {unit} for {listing(parts)}."
