"""The units that fuel is counted in, as headers spell them."""

import re
import unicodedata
from typing import NamedTuple

from nedpf.io.cells.measures import MMBTU_PER_GJ, MMBTU_PER_MWH, measure_of


class FuelUnit(NamedTuple):
    """`size` is in MMBtu, litres or kg, by its `kind`. A unit that we do not know is its own."""

    name: str
    kind: str
    size: float = 1.0


MMBTU = FuelUnit("MMBtu", "heat")
_SPELLINGS = {
    MMBTU: "mmbtu mbtu",
    FuelUnit("GJ", "heat", MMBTU_PER_GJ): "gj",
    FuelUnit("MJ", "heat", MMBTU_PER_GJ / 1e3): "mj",
    FuelUnit("MWh", "heat", MMBTU_PER_MWH): "mwh mwhth",
    FuelUnit("kWh", "heat", MMBTU_PER_MWH / 1e3): "kwh kwhth",
    FuelUnit("Gcal", "heat", 3.96832): "gcal",
    FuelUnit("L", "volume"): "l lt ltr ltrs litre litres liter liters",
    FuelUnit("m³", "volume", 1e3): "m3",
    # There are two gallons, so neither is converted.
    FuelUnit("gal", "gallon"): "gal gallon gallons",
    FuelUnit("g", "mass", 1e-3): "g",
    FuelUnit("kg", "mass"): "kg",
    FuelUnit("t", "mass", 1e3): "t tonne tonnes",
    FuelUnit("lb", "mass", 0.45359237): "lb lbs",
}
_RATES = {"h": 0.0, "hr": 0.0, "hour": 0.0, "kwh": 1e3, "mwh": 1.0}
_FILLER = re.compile(
    r"([\s_,@()\[\]-]|fuel|consumption|use|rate|at|of|rated|load|output|specific|b?sfc|curve|slope|"
    r"coeff?(icient|\.)?|intercept|idle|no.?load)*"
)
_SHARE = re.compile(r"(\d{1,3}(?:\.\d)?) ?(?:%|pct)|1/4|1/2|3/4|full")
_RATE = re.compile(
    rf"([^\s()\[\]/_]{{1,12}}) ?/ ?({'|'.join(_RATES)})( ?/ ?kw)?(?![a-z])", re.IGNORECASE
)
PRICED_PER = re.compile(r"([^\s_(\[/]*)[\s_]?(?:/|(?<![a-z])per[\s_])\s?([^/()\[\]]+)[)\]]?$")
_QUARTERS = {"1/4": 0.25, "1/2": 0.5, "3/4": 0.75, "full": 1.0}


class FuelPoint(NamedTuple):
    """At a `share` of full output: 0 for the intercept of a line, and None for its slope.

    Unless `per_mwh` is 0, it makes a figure one for each MWh, or for an intercept each rated MW.
    """

    share: float | None
    unit: FuelUnit
    per_mwh: float


def fuel_unit(text: str) -> FuelUnit:
    word = unicodedata.normalize("NFKC", text).strip().lower().replace("_", "")
    known = (unit for unit, spellings in _SPELLINGS.items() if word in spellings.split())
    return next(known, FuelUnit(text.strip(), word))


def is_known(unit: FuelUnit) -> bool:
    return unit in _SPELLINGS


def heat_unit(mmbtu: float) -> FuelUnit:
    """The one of this size, or else the MMBtu."""
    units = (unit for unit in _SPELLINGS if unit.kind == "heat")
    return next((unit for unit in units if abs(unit.size / mmbtu - 1) < 1e-9), MMBTU)


def fuel_point(label: str) -> FuelPoint | None:
    """Of a header such as `25% load (L/h)` or `Fuel slope (L/kWh)`."""
    label = unicodedata.normalize("NFKC", label[:100])
    rate = _RATE.search(label)
    words = label.replace(rate[0], " ").lower() if rate else ""
    if rate is None or not _FILLER.fullmatch(_SHARE.sub("", words, 1)):
        return None
    unit = fuel_unit(rate[1])
    measure = measure_of(f"{rate[1]}/h")
    if unit not in _SPELLINGS and measure and measure.kind != "unknown":
        return None  # A cost or a power.
    per_mwh = 1e3 if rate[3] else _RATES[rate[2].lower()]
    if share := _SHARE.search(words):
        return FuelPoint(_QUARTERS.get(share[0]) or float(share[1]) / 100, unit, per_mwh)
    if unit.kind == "heat":
        return None  # A heat rate, or a term of the heat input.
    if re.search("intercept|idle|no.?load", words):
        return FuelPoint(0.0, unit, per_mwh)
    is_slope = per_mwh and re.search("fuel|consum|slope|sfc", words)
    return FuelPoint(None, unit, per_mwh) if is_slope else None


def priced_per(text: str) -> tuple[float, FuelUnit | None]:
    """From `Fuel price (c/L)`: the factor on its money, and what it is per if it says so."""
    parts = PRICED_PER.search(unicodedata.normalize("NFKC", text)[:200])
    if parts is None:
        return 1.0, None
    money = measure_of(f"{parts[1]}/MWh")
    factor = money.factor if money and money.kind == "cost1" else 1.0
    return factor, fuel_unit(parts[2])
