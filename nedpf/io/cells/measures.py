"""Column headers: the word in them, and the unit of measure that may follow it."""

import re
import unicodedata
from typing import NamedTuple

from nedpf.base.spelling import word_of as word_of
from nedpf.io.cells.currencies import SPELLINGS, SYMBOLS, WORDLIKE

MMBTU_PER_GJ = 0.9478171203133172
MMBTU_PER_MWH = 3.6 * MMBTU_PER_GJ
_HEAT = {"mmbtu": 1.0, "mbtu": 1.0, "btu": 1e-6, "kcal": 3.96832e-6, "gcal": 3.96832}
_HEAT |= {"gj": MMBTU_PER_GJ, "mj": MMBTU_PER_GJ / 1e3, "kj": MMBTU_PER_GJ / 1e6}
_HEAT |= dict.fromkeys(("mwhth", "mwht", "mwhthermal", "mwhfuel"), MMBTU_PER_MWH)
_POWER = {"mw": 1.0, "kw": 1e-3, "gw": 1e3, "w": 1e-6}
_MASS = {"t": 1.0, "ton": 1.0, "tons": 1.0, "tonne": 1.0, "tonnes": 1.0, "kg": 1e-3, "g": 1e-6}
_MASS |= {"lb": 4.5359237e-4, "lbs": 4.5359237e-4}
_NUMERATORS = {
    "cost": dict.fromkeys(SPELLINGS, 1.0)
    | dict.fromkeys(("c", "ct", "¢", "p", "cent", "cents"), 0.01)
    | {f"k{symbol}": 1e3 for symbol in SYMBOLS},
    "heat": _HEAT,
    "mass": _MASS,
    "power": _POWER,
    "share": {"pu": 1.0, "%": 0.01, "pct": 0.01, "percent": 0.01},
}
_PER_HOUR = {"": 1.0, "h": 1.0, "hr": 1.0, "hour": 1.0, "min": 60.0, "minute": 60.0}
_PER_HOUR |= dict.fromkeys(("ophr", "ophour", "operatinghour", "runninghour"), 1.0)
_HOURS = dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 1.0)
_HOURS |= dict.fromkeys(("min", "mins", "minute", "minutes"), 1 / 60)
_HOURS |= dict.fromkeys(("day", "days"), 24.0)
_PER_POWER = re.compile(r"(?:hr?)?([kmg]w)(?:hr?)?([23])?(?:hr?)?")
_NUMBER_AND_UNIT = re.compile(rf"([{SYMBOLS}]?[+-]?[\d.,' ]*\d(?:[eE][+-]?\d+)?)\s*([^\d\s.,].*)")
# Words that qualify a unit without changing its size.
_QUALIFIERS = re.compile(
    r"\b(?:in|net|gross|ac|dc|el?|avg|average|peak|[hl]hv|of (?:p ?max|p ?nom|max\w*|capacity))\b"
    r"|(?<=[kmg]w)(?:p|el?|ac|dc)\b|co2e?"
)
# In a header these mean that the numbers are not what they seem, so they cannot be passed over.
_TELLING = re.compile(r"/|%|[x×*] ?10|10 ?\^|\de[+-]?\d|000|thousand|million|\b([kmg](w|va)|hp\b)")


class Measure(NamedTuple):
    """A unit of measure. `factor` converts it to MW, hours, $, MMBtu and tonnes.

    `kind` is `power`, `energy`, `ramp`, `share`, `money`, `time`, `unknown`, or one of `cost`,
    `heat` and `mass` followed by the power of MW that it is per (`cost1` is $/MWh) or by
    `/heat`.
    """

    kind: str
    factor: float


def measure_of(text: str) -> Measure | None:
    text = _with_symbols(text)
    bare = re.sub(r"\bper\b", "/", _QUALIFIERS.sub("", text))
    bare = re.sub(r"[\s^*·.()\[\]-]", "", bare)
    top, slash, under = bare.partition("/")
    if under and not top:
        top = "$"
    under = under.replace("/", "")
    # A lone letter, such as p or t, is a measure only if it is per something. W is watts.
    is_letter = len(top) == 1 and top.isalpha() and top != "w"
    if (under or not (is_letter or top in WORDLIKE)) and (measure := _known(top, under)):
        return measure
    if top.removesuffix("h") in _POWER and not slash:
        return Measure("energy", _POWER[top.removesuffix("h")])
    if slash or _TELLING.search(text):
        return Measure("unknown", 1.0)
    return None


def time_measure(text: str) -> Measure | None:
    """Apart from `measure_of`, since in most headers `min` is the minimum."""
    factor = _HOURS.get(text.lower().strip("()[]. "))
    return Measure("time", factor) if factor else None


class TypedUnit(NamedTuple):
    """The parts of a cell such as `220 MW`."""

    number: str
    unit: str
    measure: Measure


def typed_unit(cell: str | float) -> TypedUnit | None:
    if not isinstance(cell, str) or len(cell) > 60:
        return None
    parts = _NUMBER_AND_UNIT.fullmatch(cell)
    measure = (measure_of(parts[2]) or time_measure(parts[2])) if parts else None
    if parts is None or measure is None or measure.kind in ("unknown", "money"):
        return None
    return TypedUnit(parts[1], parts[2], measure)


def _with_symbols(text: str) -> str:
    """In lower case, with `kilowatts` as `kw` and `per unit` as `pu`."""
    text = unicodedata.normalize("NFKC", text).lower().replace("_", " ")
    text = text.replace("per unit", "pu")
    return re.sub(r"\b(?:(k)ilo|(m)ega|(g)iga)?watts?", r"\1\2\3w", text)


def _known(top: str, under: str) -> Measure | None:
    if top in _NUMERATORS["cost"] and not under:
        return Measure("money", _NUMERATORS["cost"][top])
    for kind, factors in _NUMERATORS.items():
        if top in factors and (measure := _ratio(kind, factors[top], under)):
            return measure
    return None


def _ratio(kind: str, factor: float, under: str) -> Measure | None:
    """A numerator of this kind and factor, over the denominator `under`."""
    if under in _PER_HOUR:
        factor *= _PER_HOUR[under]
        if kind == "power" and under:
            return Measure("ramp", factor)
        if kind in ("power", "share"):
            return Measure(kind, factor)
        return Measure(f"{kind}0", factor)
    if kind in ("power", "share"):
        return None
    if under in _HEAT:
        return Measure(f"{kind}/heat", factor / _HEAT[under])
    if per := _PER_POWER.fullmatch(under):
        order = int(per[2] or 1)
        return Measure(f"{kind}{order}", factor / _POWER[per[1]] ** order)
    return None


def splits(label: str) -> list[tuple[str, Measure | None]]:
    """The ways to read a header as a word and a measure, likeliest first."""
    label = unicodedata.normalize("NFKC", label[:200]).lower()
    if bracket := re.search(r"[(\[{](.*)[)\]}]", label):
        return _splits_at_bracket(label, bracket)
    found: list[tuple[str, Measure | None]] = []
    for cut in re.finditer(rf"^|(?<=[\s_,/(])|(?=[{SYMBOLS}%])|(?=[mk]w$)", label):
        head = label[: cut.start()]
        tail = label[cut.start() :]
        measure = measure_of(tail)
        if measure and (measure.kind != "unknown" or tail.startswith(tuple(SYMBOLS))):
            word = word_of(re.sub(r"\bin\W*$", "", head))
            found.append((word, measure))
    return [*found, (word_of(label), None)]


def _splits_at_bracket(label: str, bracket: re.Match[str]) -> list[tuple[str, Measure | None]]:
    before = label[: bracket.start()]
    outside = before + label[bracket.end() :]
    measure = measure_of(bracket[1])
    if measure is None:
        return [(word_of(label), None), *splits(outside)]
    two = re.match(r"([^()]*)\)(.*\(.*)", bracket[1])
    if two and measure_of(two[1]) is None:  # The first of two brackets is a remark.
        return splits(f"{before}{two[2]})")
    return [(word_of(outside), measure), *splits(before)[:-1]]
