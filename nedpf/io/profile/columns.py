"""What each column of a profile holds: times, a unit's available MW, or other values."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from nedpf.base.arrays import Floats
from nedpf.io.cells.measures import Measure, measure_of, splits, word_of
from nedpf.io.cells.no_bearing import words_of
from nedpf.io.cells.numbers import as_text, is_number
from nedpf.io.cells.remarks import MISSING
from nedpf.io.cells.table import Table
from nedpf.io.profile.remarked import Remarked, remarked
from nedpf.io.profile.time_axis import PERIOD_WORD, time_role
from nedpf.io.profile.timestamps import Stamp, parse_stamp
from nedpf.io.unit_names import UnitFinder

DEMAND = re.compile(
    r"(actual|total|system|net|gross|electricity|power)*(demand|load|consumption)s?|p?d|pload|"
    r"(netz)?last|demanda|consommation|verbrauch|carga|consumo"
)
_LOAD = re.compile(
    r"load|demand|consum|consomm|verbrauch|netzlast|carga|^(actual|value|[kmg]wh?)$", re.IGNORECASE
)
_LOAD_NOT_MET = re.compile(
    r"shed|reduc|curtail|unserved|unmet|lost|loss.?of|response", re.IGNORECASE
)
PRICE_WORDS = re.compile(
    r"price|preis|precio|preço|prezzo|tarif|\b(prix|lb?mps?|rrp|smp|mcp|hoep|spot(?! load))\b"
)
_OTHER_BRACKETS = str.maketrans(
    "{}\uff08\uff09\uff3b\uff3d\uff5b\uff5d\u3010\u3011\u3014\u3015", "()" * 6
)
_RESERVE = re.compile(r"(required)?(spinning)?reserves?(required|requirement|req)?")
_PER_ENERGY = re.compile(r"[^\s_(\[/]+[ _]?(/|per)[ _]?[kmg]wh(?![a-z\d²^])", re.IGNORECASE)
_BRACKET = re.compile(r"[(\[{][^)\]}]*[)\]}]")
# A multiplier in another script, such as ten thousand kW.
_SCALED = re.compile(r"[^\W\x00-\x7f][kmg]w", re.IGNORECASE)
_AVAILABILITY = re.compile(r"avail|max|capacity|forecast|actual|output|generation|wind|solar|pv")


class ProfileColumn(NamedTuple):
    """From a table with a row for each zone and time, `zone_header` is that of the zones.

    `quantity` says what it holds where its label need not: the values' header, or the file's name.
    """

    table: Table
    position: int
    measure: Measure
    zone_header: str = ""
    quantity: str = ""

    @property
    def price_header(self) -> str:
        """The words that say that it is a price, if it is one."""
        return next(filter(is_price, (self.quantity, self.label)), "")

    @property
    def is_region(self) -> bool:
        return bool(self.zone_header)

    @property
    def label(self) -> str:
        return self.table.labels[self.position] or f"column {self.position + 1}"

    @property
    def has_numbers(self) -> bool:
        return any(is_number(row.cells[self.position]) for row in self.table.rows)

    def is_called(self, header: str) -> bool:
        """Whatever the case, and with or without the unit of measure."""
        words = [word_of(self.label), *(word for word, _ in splits(self.label))]
        return header == self.label or word_of(header) in filter(None, words)

    def blanks(self) -> list[bool]:
        return [text.lower() in MISSING for text in self.table.texts(self.position)]

    def power_mw(self, hours: Floats, blank: tuple[str, ...] = ("",)) -> Floats:
        values = self.table.measured(self.position, self.measure, blank)
        return values / hours if self.measure.kind == "energy" else values


class Layout(NamedTuple):
    """A table with a row for each period: its time columns by role, and its other columns.

    `dropped` are those that were left behind when it was reshaped.
    """

    table: Table
    times: dict[str, int]
    columns: list[ProfileColumn]
    any_order: bool = False
    dropped: tuple[ProfileColumn, ...] = ()
    remarked: tuple[Remarked, ...] = ()


def is_demand(label: str) -> bool:
    return any(DEMAND.fullmatch(word) for word, _ in splits(label))


@lru_cache(maxsize=1024)
def is_price(label: str) -> bool:
    measure = stated_measure(label)
    kind = measure.kind if measure else ""
    if kind == "power" and _LOAD.search(label):
        return False
    return kind == "cost1" or bool(PRICE_WORDS.search(words_of(label)))


def sounds_available(label: str) -> bool:
    return bool(_AVAILABILITY.search(label.lower()))


def is_reserve(label: str) -> bool:
    """`Reserve (down)` is some other product."""
    words = [word for word, measure in splits(label) if measure]
    return any(_RESERVE.fullmatch(word) for word in (*words, word_of(label)))


def mentions_load(label: str) -> bool:
    return is_demand(label) or bool(_LOAD.search(label) and not _LOAD_NOT_MET.search(label))


def stated_measure(label: str) -> Measure | None:
    if _SCALED.search(label):
        return Measure("unknown", 1.0)
    in_brackets = [measure for text in _BRACKET.findall(label) if (measure := measure_of(text))]
    if len(in_brackets) == 1:
        return in_brackets[0]
    # Words may follow the unit of a price, as in `EUR per kWh with tax`.
    per_energy = _PER_ENERGY.search(label[:200])
    at_the_end = next((measure for _, measure in splits(label) if measure), None)
    return at_the_end or (measure_of(per_energy[0]) if per_energy else None)


def layout_of(table: Table, finder: UnitFinder, wanted: Sequence[str]) -> Layout:
    times: dict[str, int] = {}
    columns = []
    with_remarks = []
    for k, label in enumerate(table.labels):
        if label not in finder.fleet.unit_called:
            label = table.labels[k] = label.translate(_OTHER_BRACKETS)
        if label not in wanted and not is_reserve(label) and (found := remarked(table, k, finder)):
            with_remarks.append(found)
            continue
        column = ProfileColumn(table, k, stated_measure(label) or Measure("power", 1.0))
        role = time_role(label)
        is_unit = unit_of(column, finder) is not None
        if role and role not in times and not is_unit and label not in wanted:
            times[role] = k
            if PERIOD_WORD.match(as_text(table.rows[0].cells[k])):
                for row in table.rows:
                    row.cells[k] = PERIOD_WORD.sub("", as_text(row.cells[k]))
        elif is_unit or any(row.cells[k] != "" for row in table.rows):
            columns.append(column)
    stamps = [(column, stamp) for column in columns if (stamp := _first_stamp(column))]
    if clock := _unlabelled_clock(table, times, stamps):
        times["clock"] = clock.position
    # Any other column of times, such as that of the periods' ends, says nothing more.
    spare = tuple(column for column, _ in stamps if times and column != clock)
    columns = [column for column in columns if column != clock and column not in spare]
    if not times and len(columns) > 1 and columns[0].position == 0 and _may_be_times(table):
        times["clock"] = columns.pop(0).position
    return Layout(table, times, columns, dropped=spare, remarked=tuple(with_remarks))


def _first_stamp(column: ProfileColumn) -> Stamp | None:
    """The first cell, if it has a time of day."""
    text = as_text(column.table.rows[0].cells[column.position])
    for day_first in (True, False) if ":" in text else ():
        with suppress(ValueError):
            return parse_stamp(text, day_first)
    return None


def _unlabelled_clock(
    table: Table, times: dict[str, int], stamps: list[tuple[ProfileColumn, Stamp]]
) -> ProfileColumn | None:
    """Whatever its header: the first with dates or, beside bare dates, with times of day."""
    if not times:
        return next((column for column, stamp in stamps if stamp.day), None)
    if list(times) == ["stamp"] and ":" not in as_text(table.rows[0].cells[times["stamp"]]):
        return next((column for column, stamp in stamps if not stamp.day), None)
    return None


def _may_be_times(table: Table) -> bool:
    if not (table.has_header and table.labels[0]):
        return True
    first = table.rows[0].cells[0]
    return not is_number(first) and bool(re.search(r"\d[:/.-]\d", as_text(first)))


def unit_of(column: ProfileColumn, finder: UnitFinder) -> int | None:
    """The unit whose available MW this is. `Alder (cost)` is about a unit, but is not that."""
    label = column.label
    if column.measure.kind not in ("power", "energy", "share") or is_demand(label):
        return None
    if column.is_region or is_price(column.quantity):
        return None
    for bracket in _BRACKET.finditer(label):
        is_part_of_name = finder.find(label[: bracket.end()]) is not None
        says_available = _AVAILABILITY.search(bracket[0].lower()) or stated_measure(bracket[0])
        if not (is_part_of_name or says_available):
            return None
    return finder.in_header(label)
