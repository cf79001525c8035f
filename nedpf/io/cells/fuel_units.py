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
_FILLER = r"(?:[\s_,@-]|fuel|consumption|use|rate|at|of|rated|load)*"
_POINT = re.compile(
    rf"{_FILLER}(?:(?P<percent>\d{{1,3}}(?:\.\d)?) ?(?:%|pct)|(?P<quarters>1/4|1/2|3/4|full))"
    rf"{_FILLER}[(\[]?(?P<unit>[^\s()\[\]/]{{1,12}}) ?/ ?(?P<per>{'|'.join(_RATES)})[)\]]?",
    re.IGNORECASE,
)
_QUARTERS = {"1/4": 0.25, "1/2": 0.5, "3/4": 0.75, "full": 1.0}


class FuelPoint(NamedTuple):
    """At a `share` of full output. Unless `per_mwh` is 0, it makes a figure one for each MWh."""

    share: float
    unit: FuelUnit
    per_mwh: float


def fuel_unit(text: str) -> FuelUnit:
    word = unicodedata.normalize("NFKC", text).strip().lower().replace("_", "")
    known = (unit for unit, spellings in _SPELLINGS.items() if word in spellings.split())
    return next(known, FuelUnit(text.strip(), word))


def heat_unit(mmbtu: float) -> FuelUnit:
    """The one of this size, or else the MMBtu."""
    units = (unit for unit in _SPELLINGS if unit.kind == "heat")
    return next((unit for unit in units if abs(unit.size / mmbtu - 1) < 1e-9), MMBTU)


def fuel_point(label: str) -> FuelPoint | None:
    """Of a header such as `25% load (L/h)`."""
    parts = _POINT.fullmatch(unicodedata.normalize("NFKC", label[:100]))
    if parts is None:
        return None
    unit = fuel_unit(parts["unit"])
    measure = measure_of(f"{parts['unit']}/h")
    if unit not in _SPELLINGS and measure and measure.kind != "unknown":
        return None  # A cost or a power.
    share = (
        _QUARTERS[parts["quarters"].lower()] if parts["quarters"] else float(parts["percent"]) / 100
    )
    return FuelPoint(share, unit, _RATES[parts["per"].lower()])


def priced_per(text: str) -> tuple[float, FuelUnit | None]:
    """From `Fuel price (c/L)`: the factor on its money, and what it is per if it says so."""
    text = unicodedata.normalize("NFKC", text)
    parts = re.search(
        r"([^\s_(\[/]*)[\s_]?(?:/|(?<![a-z])per[\s_])\s?([^/()\[\]]+)[)\]]?$", text[:200]
    )
    if parts is None:
        return 1.0, None
    money = measure_of(f"{parts[1]}/MWh")
    factor = money.factor if money and money.kind == "cost1" else 1.0
    return factor, fuel_unit(parts[2])
