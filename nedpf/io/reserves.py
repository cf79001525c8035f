"""A table of reserves, in our own columns or RTS-GMLC's."""

import re

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.io.cells.escaping import TOTAL
from nedpf.io.cells.measures import Measure, splits, time_measure, word_of
from nedpf.io.cells.no_bearing import holds_amounts
from nedpf.io.cells.numbers import quoted
from nedpf.io.cells.table import Table
from nedpf.model.notes import GRAVE, UNUSED_NUMBERS, Note
from nedpf.model.reserve_table import Requirement

# RTS-GMLC lists kinds of unit, not all of which a fleet need have.
CLASSES = "eligibledevicesubcategories"
_HEADERS = {
    "reserve": "reserve reservename reserveproduct name",
    "product": "product",
    "direction": "direction updown",
    "minutes": "minutes time timeframe responsetime deliverytime timetodeliver minutestodeliver",
    "requirement_mw": "requirement required reserverequirement",
    "units": f"units eligibleunits eligible generators {CLASSES}",
    "areas": "areas area regions eligibleregions eligibleareas",
    "price": "price",
}
_KEY_OF = {word: key for key, words in _HEADERS.items() for word in words.split()}
_IS_UP = dict.fromkeys(("", "up", "upward", "raise"), True)
_IS_UP |= dict.fromkeys(("down", "downward", "lower"), False)
_SECONDS = ("s", "sec", "secs", "second", "seconds")


def _columns(labels: list[str]) -> dict[str, tuple[int, Measure | None]]:
    found: dict[str, tuple[int, Measure | None]] = {}
    for k, label in enumerate(labels):
        for word, measure in splits(label):
            if key := _KEY_OF.get(word):
                found.setdefault(key, (k, measure))
                break
    if "reserve" not in found and "product" in found:
        found["reserve"] = found.pop("product")
    return found


def is_a_table_of_reserves(labels: list[str]) -> bool:
    columns = _columns(labels)
    if "reserve" not in columns:
        return False
    if word_of(labels[columns["reserve"][0]]) == "name":
        return {"direction", "requirement_mw"} <= columns.keys()
    return bool({"direction", "requirement_mw"} & columns.keys())


def read_reserves(table: Table) -> tuple[list[Requirement], list[str]]:
    """With sentences for `not_kept`. A blank requirement is 0, and blank minutes are no limit."""
    columns = _columns(table.labels)
    if "reserve" not in columns or not table.rows:
        raise InputError("A table of reserves needs a column called reserve, and a row for each.")
    _drop_a_total(table, columns)
    blanks = [""] * len(table.rows)
    texts = {key: table.texts(columns[key][0]) if key in columns else blanks for key in _HEADERS}
    for row, name in enumerate(texts["reserve"]):
        if not name:
            table.fault(row, columns["reserve"][0], "it is blank. Give each reserve a name.")
    for row, text in enumerate(texts["direction"]):
        if word_of(text) not in _IS_UP or (text and not word_of(text)):
            table.fault(row, columns["direction"][0], f"{quoted(text)} is not up or down.")
    areas = [[word_of(each).removeprefix("area") for each in _listed(t)] for t in texts["areas"]]
    for row, own in enumerate(areas):
        if not all(each.isdecimal() and len(each) < 16 for each in own):
            table.fault(row, columns["areas"][0], "it must be numbers of areas, as in 1;2.")
    required_mw = _required_mw(table, columns)
    price = _amounts(table, columns.get("price"), ("cost1", "money"), "$/MW an hour")
    minutes = _minutes(table, columns["minutes"][0]) if "minutes" in columns else None
    table.check()
    rows = [
        Requirement(
            name=texts["reserve"][row],
            required_mw=float(required_mw[row]),
            product=texts["product"][row],
            is_up=_IS_UP[word_of(texts["direction"][row])],
            minutes=np.inf if minutes is None else float(minutes[row]),
            units=_listed(texts["units"][row]),
            areas=tuple(map(int, areas[row])),
            price=float(price[row]),
        )
        for row in range(len(table.rows))
    ]
    return rows, [*_taken_as_up(rows, texts["direction"]), *_unused(table, columns)]


def _drop_a_total(table: Table, columns: dict[str, tuple[int, Measure | None]]) -> None:
    """The last row is one if it says so, chooses nothing, and sums the other requirements."""
    name = table.texts(columns["reserve"][0])[-1]
    choices = (columns[key][0] for key in ("product", "direction", "units") if key in columns)
    if not TOTAL.match(name) or any(table.texts(k)[-1] for k in choices) or len(table.rows) < 2:
        return
    required_mw = _required_mw(table, columns)
    if np.isclose(required_mw[-1], required_mw[:-1].sum(), rtol=1e-3):
        table.drop_lines([table.rows[-1].line], "a totals row, and not read")


def _listed(text: str) -> tuple[str, ...]:
    """As `a;b`, or as RTS-GMLC's `(a,b)`."""
    in_brackets = re.fullmatch(r"\(([^()]*)\)", text)
    parts = in_brackets[1].split(",") if in_brackets else text.split(";")
    return tuple(part.strip() for part in parts if part.strip())


def _required_mw(table: Table, columns: dict[str, tuple[int, Measure | None]]) -> Floats:
    return _amounts(table, columns.get("requirement_mw"), ("power",), "MW, kW or GW")


def _amounts(
    table: Table, column: tuple[int, Measure | None] | None, kinds: tuple[str, ...], rule: str
) -> Floats:
    if column is None:
        return np.zeros(len(table.rows))
    position, measure = column
    if measure and measure.kind not in kinds:
        raise InputError(f"Column {table.labels[position]} must be in {rule}.")
    return np.nan_to_num(table.measured(position, measure, ("",)))


def _minutes(table: Table, position: int) -> Floats:
    label = table.labels[position]
    words = re.findall(r"[a-z]+", label.lower())
    in_hours = next(filter(None, map(time_measure, words)), None)
    if set(words) & set(_SECONDS):
        in_hours = Measure("time", 1 / 3600)
    if in_hours is None:
        raise InputError(f"Column {label} needs its unit, as in “{label} (min)” or “{label} (s)”.")
    minutes = (60 * table.measured(position, in_hours, ("", "inf"))).round(9)
    return np.where(np.isnan(minutes), np.inf, minutes)


def _taken_as_up(rows: list[Requirement], directions: list[str]) -> list[str]:
    unsaid = [
        row.name
        for row, direction in zip(rows, directions, strict=True)
        if not direction and re.search("down|lower", row.name.lower())
    ]
    text = f"With no direction, these reserves are taken as up: {listing(unsaid)}."
    return [Note(text, weight=GRAVE)] if unsaid else []


def _unused(table: Table, columns: dict[str, tuple[int, Measure | None]]) -> list[str]:
    used = {position for position, _ in columns.values()}
    others = (k for k in range(len(table.labels)) if k not in used)
    labels = [table.labels[k] for k in others if holds_amounts(table, k) or _chooses(table, k)]
    text = f"These columns of the reserves are not used: {listing(labels, 12)}."
    return [Note(text, UNUSED_NUMBERS, GRAVE)] if labels else []


def _chooses(table: Table, position: int) -> bool:
    """Words that differ from row to row may say who holds what."""
    return len(set(table.texts(position))) > 1
