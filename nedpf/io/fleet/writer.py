"""A fleet as the native table, which reads back as the same fleet."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.io.cells.currencies import SPELLINGS
from nedpf.io.cells.writer import cell_text, csv_rows, csv_text
from nedpf.io.fleet.namesakes import continues
from nedpf.io.fleet.quadratic_term import native_is_clear
from nedpf.model.currency import DOLLAR
from nedpf.model.curves import COEFFICIENTS
from nedpf.model.fleet import Fleet
from nedpf.model.losses import LossFormula
from nedpf.model.schema.fields import CORE, FIELDS, FUEL_TERMS, HELD, NATIVE, START_COSTS, TERMS


def _template() -> str:
    lines = ["# Cost in $/h = a*P^2 + b*P + c. The columns after c may be left blank or removed."]
    for field in NATIVE:
        remark = f"# {field.label()}: {field.help}"
        lines.append(remark.replace(",", "").replace("²", "^2").replace("³", "^3"))
    blanks = "," * (len(NATIVE) - len(CORE))
    lines.append(",".join(field.key for field in NATIVE))
    lines.append(f"Base,40,220,0.0042,18.6,410{blanks}")
    lines.append(f"Peaker,10,150,0.021,24.3,120{blanks}")
    return "\r\n".join(lines) + "\r\n"


TEMPLATE = _template()


def fleet_columns(fleet: Fleet, *, all_fields: bool = False) -> dict[str, list[Any]]:
    """A row for each range. Optional fields that no unit uses are left out."""
    ranges = fleet.curves.ranges
    unit = fleet.curves.unit.tolist()
    columns = {"p_min": ranges["lo"].tolist(), "p_max": ranges["hi"].tolist()}
    columns |= {key: ranges[key].tolist() for key in COEFFICIENTS}
    used = {key: bool(ranges[key].any()) for key in COEFFICIENTS}
    for field in HELD:
        values = getattr(fleet, field.key)
        used[field.key] = field.is_given(values)
        cells = values.tolist() if isinstance(values, np.ndarray) else values
        columns[field.key] = [cells[i] for i in unit]
    columns["name"] = _names_that_stay_apart(fleet, [fleet.names[i] for i in unit])
    columns["zones"] = [
        ";".join(f"{cell_text(lo)}-{cell_text(hi)}" for lo, hi in each) for each in columns["zones"]
    ]
    fuel = _fuel_columns(fleet)
    columns |= {key: values.tolist() for key, values in fuel.items()}
    used |= {key: not np.isnan(fuel[key]).all() for key in FUEL_TERMS}
    used["fuel_price"] |= bool(fleet.buys_fuel.any())
    # With no such column, a fuel price would make heat of the cost terms.
    used["fuel_use_b"] = used["fuel_price"]
    return {f.key: columns[f.key] for f in NATIVE if all_fields or f.key in CORE or used[f.key]}


def _fuel_columns(fleet: Fleet) -> dict[str, Floats]:
    """The fuel, and the costs without it."""
    ranges = fleet.curves.ranges
    unit = fleet.curves.unit
    price = np.nan_to_num(fleet.fuel_price)[unit]
    fuel = fleet.fuel_on(unit, ranges["lo"], ranges["hi"])
    columns = {}
    for key, term in zip(FUEL_TERMS, TERMS, strict=False):
        columns[key] = np.where(fuel[term] != 0, fuel[term], np.nan)
        columns[term] = _less(ranges[term], price * fuel[term])
    for key, start_fuel in zip(START_COSTS, fleet.start_fuels, strict=True):
        columns[key] = _less(getattr(fleet, key)[unit], price * start_fuel[unit])
    return columns


def _less(cost: Floats, fuel_cost: Floats) -> Floats:
    """Without the digits that are left by rounding."""
    rest = cost - fuel_cost
    for k in np.flatnonzero(fuel_cost).tolist():
        decimals = 11 - math.floor(math.log10(max(abs(fuel_cost[k]), 1.0)))
        rest[k] = round(float(rest[k]), decimals) + 0.0
    return rest


def _names_that_stay_apart(fleet: Fleet, names: list[str]) -> list[str]:
    """Number the namesakes that would read back as the ranges of one unit."""
    if len(set(fleet.names)) == len(fleet):
        return names
    latest: dict[str, int] = {}
    for i, name in enumerate(fleet.names):
        namesake = latest.get(name)
        latest[name] = i
        if namesake is None:
            continue
        lo, hi = fleet.curves.of(i)[["lo", "hi"]][0].tolist()
        held = fleet.curves.of(namesake)[["lo", "hi"]].tolist()
        if continues(held, fleet.bus[namesake], lo, hi, fleet.bus[i]):
            return [fleet.labels[k] for k in fleet.curves.unit]
    return names


def fleet_csv(fleet: Fleet, currency: str = DOLLAR) -> str:
    return csv_text(labelled_columns(fleet, currency, _doubtful_fields(fleet)))


def labelled_columns(
    fleet: Fleet, currency: str, with_unit: Collection[str] = ()
) -> dict[str, list[Any]]:
    """The currency is in the cost headers or, if the reader would not know it there, a column."""
    columns = fleet_columns(fleet)
    in_headers = currency
    known = SPELLINGS.get(currency.lower())
    if known is None or known.label != currency:
        columns["currency"] = [currency] * len(columns["name"])
        in_headers = ""
    elif currency != DOLLAR:
        with_unit = [*with_unit, *TERMS[:3]]
    return {
        FIELDS[key].label(in_headers) if key in with_unit else key: values
        for key, values in columns.items()
    }


def _doubtful_fields(fleet: Fleet) -> list[str]:
    """Those whose unusual sizes the reader would doubt, but for a unit in the header."""
    ranges = fleet.curves.ranges
    written = _fuel_columns(fleet)
    size_mw = np.maximum(np.abs(ranges["lo"]), np.abs(ranges["hi"]))
    doubtful: list[str] = []
    if not native_is_clear([np.abs(written[key]) for key in TERMS[:3]], size_mw):
        doubtful.extend(TERMS[:3])
    if (fleet.co2 > 10).any():
        doubtful.append("co2")
    return doubtful


def losses_csv(losses: LossFormula) -> str:
    return csv_rows([*losses.b.tolist(), losses.b0.tolist(), [losses.b00]])
