"""Showing a small system in kW. Writers for people apply it last, to what was made in MW."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from html import escape
from typing import Any

import numpy as np

from nedpf.base import words
from nedpf.model.case import Case

_MEGA = re.compile(r"(/?)\bM(?=(?:W|VAr?)([²³]?)h?\b)")
_IN_BRACKETS = re.compile(r"\(([^()]*)\)$")
_NUMBER = r"(?<![\w.,])[-+−]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]?\d+)?"
# An amount or a range, and a unit of measure such as MW, MWh or $/MWh.
_AMOUNT = (
    rf"(?P<numbers>(?:{_NUMBER} (?:to|of the|of its) |(?<=between ){_NUMBER} and )?{_NUMBER})"
    r"(?P<unit> (?:[^\s\d/]{1,5}/)?M(?:Wh?|VAr?)\b)"
)
_POWERS = {"": 1, "²": 2, "³": 3}


@dataclass(frozen=True)
class Display:
    """`names` are users' own, which stay as they are wherever they stand."""

    in_kw: bool = False
    names: tuple[str, ...] = ()

    def places(self, heading: str) -> int:
        """How far the decimal point moves right, under a heading that ends in `(unit)`."""
        brackets = _IN_BRACKETS.search(heading) if self.in_kw else None
        return _places(brackets[1]) if brackets else 0

    def heading(self, heading: str) -> str:
        if not self.places(heading):
            return heading
        return _IN_BRACKETS.sub(lambda brackets: in_kilo(brackets[0]), heading)

    def values(self, heading: str, values: Any) -> Any:
        places = self.places(heading)
        return shifted(values, places) if places else values

    def text(self, text: str) -> str:
        if not (self.in_kw and ("MW" in text or "MVA" in text)):
            return text
        return self._amounts.sub(_amount_in_kilo, text)

    def energy(self, mwh: float) -> str:
        """With the digits that a text in MWh would have lost."""
        return f"{words.rounded(1e3 * mwh)} kWh" if self.in_kw else words.energy(mwh)

    @cached_property
    def _amounts(self) -> re.Pattern[str]:
        # A chart may cut a name short, so each is known by its start.
        starts = {name[: unit.end() + 1] for name in self.names for unit in _MEGA.finditer(name)}
        starts |= {escape(start, quote=False) for start in starts}
        kept = map(re.escape, sorted(starts, key=len, reverse=True))
        return re.compile("|".join([*kept, _AMOUNT]))


IN_MW = Display()


def display_of(case: Case, other_names: Iterable[str] = ()) -> Display:
    if not case.shown_in_kw:
        return IN_MW
    names = [case.name, *case.fleet.names, *case.fleet.alias, *case.fleet.fuel, *other_names]
    names += [name for row in case.reserves for name in (row.name, row.product, *row.units)]
    if network := case.network:
        names += [*network.names.values(), *network.line_names]
        names += [each.name for each in network.interfaces]
    return Display(True, tuple(name for name in names if _MEGA.search(name)))


def in_kilo(unit: str) -> str:
    return _MEGA.sub(r"\1k", unit)


def shifted(values: Any, places: int) -> Any:
    """An array, with its decimal point moved."""
    values = np.asarray(values, float)
    return values * 10.0**places if places > 0 else values / 10.0**-places


def shifted_exactly(value: float, places: int) -> float:
    """For what is typed: 0.32 MW is 320 kW, and back again, with no rounding."""
    return float(Decimal(repr(float(value))).scaleb(places))


def shifted_text(number: str, places: int) -> str:
    """It keeps its digits, and its sign as it was written."""
    digits = number.lstrip("+-−")
    text = f"{Decimal(digits.replace(',', '')).scaleb(places):,f}"
    if "." in text:
        text = text.rstrip("0").rstrip(".")
    return number.removesuffix(digits) + text


def _places(unit: str) -> int:
    found = _MEGA.search(unit)
    if not found:
        return 0
    return (-3 if found[1] else 3) * _POWERS[found[2]]


def _amount_in_kilo(found: re.Match[str]) -> str:
    if not found["unit"]:
        return found[0]
    places = _places(found["unit"])
    numbers = re.sub(_NUMBER, lambda each: shifted_text(each[0], places), found["numbers"])
    return numbers + in_kilo(found["unit"])
