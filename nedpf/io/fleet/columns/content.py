"""What a column's cells add to its header: a typed unit, equations, or shares of capacity."""

import re
from dataclasses import replace

import numpy as np

from nedpf.io.cells.measures import Measure, splits, typed_unit, word_of
from nedpf.io.cells.no_bearing import glance
from nedpf.io.cells.numbers import as_text, is_number, plain
from nedpf.io.cells.table import Table
from nedpf.io.fleet.columns.headers import SHARE, Column
from nedpf.io.fleet.columns.questions import UnknownColumnsError

_RAMPS = ("ramp", "ramp_up", "ramp_down")
# Values up to 1 are MW if no unit is above the first size, and shares if one reaches the second.
_SMALL_MW = 5.0
LARGE_MW = 20.0
# A share with no unit that goes above this is in percent, and not mistyped.
_LEAST_PERCENT = 5.0
_SHARES = ("p_max_pu", "soc_min", "soc_max", "depth_of_discharge")


def unit_in_cells(table: Table, index: int) -> str:
    """The unit that every number in the column is typed with, as in `220 MW`, or the first one."""
    cells = table.cells(index)
    typed = next(filter(None, map(typed_unit, cells[:100])), None)
    if typed is None or (typed.measure.factor != 1 and any(map(is_number, cells))):
        return ""
    return typed.unit


def strip_units(table: Table, column: Column) -> None:
    """Leave bare numbers in the column's measure. A unit of another kind stays, and is a fault."""
    if column.measure is None:
        return
    units = []
    for row in table.rows:
        typed = typed_unit(row.cells[column.index])
        if typed is None or typed.measure.kind != column.kind:
            continue
        units.append(typed.unit)
        if typed.measure == column.measure:
            row.cells[column.index] = typed.number
        elif (value := plain(typed.number)) is not None:
            row.cells[column.index] = value * typed.measure.factor / column.measure.factor
    table.typed_units[column.index] = list(dict.fromkeys(units))


def by_content(column: Column, table: Table) -> Column | None:
    """`cost` may head whole equations, and `availability` shares and not yes or no."""
    if column.is_mapped:
        return column
    if column.key in ("b", "c", "fuel_price", "heat_rate"):
        cells = [as_text(row.cells[column.index]) for row in table.rows[:20]]
        if any(re.search(r"\d *\*? *[Pp].*[+-]|[+-].*\d *\*? *[Pp]", cell[:200]) for cell in cells):
            key = "heat_equation" if column.key == "heat_rate" else "cost_equation"
            return replace(column, key=key, measure=None)
    if column.key == "in_service":
        label = table.labels[column.index]
        values = glance(table, column.index)
        if re.search("avail|disponib|verf", label.lower()) and not np.isin(values, (0, 1)).all():
            # Larger numbers may be MW or percentages, so they are left over and asked about.
            return replace(column, key="p_max_pu") if values.max() <= 1 else None
    return column


def settle_by_size(table: Table, columns: dict[str, Column], spare: list[int]) -> None:
    """Decide what the headers leave open, in place."""
    _initial_output(table, columns)
    _initial_hours(table, columns, spare)
    for key, column in columns.items():
        if key.endswith("efficiency") or key in _SHARES or column.measure == SHARE:
            columns[key] = _share_or_percent(table, column)
    if "p_max" not in columns:
        return
    capacity = columns["p_max"]
    factor = capacity.measure.factor if capacity.measure else 1.0
    largest_mw = float(glance(table, capacity.index).max(initial=0.0)) * factor
    for key in ("p_min", *_RAMPS):
        if key in columns and _holds_shares(table, columns, key, largest_mw):
            if key == "p_min":
                label = table.labels[columns[key].index]
                table.notes.append(f"Column {label} is read as a share of the maximum output.")
                columns["p_min_pu"] = replace(columns.pop(key), key="p_min_pu", measure=SHARE)
            else:
                columns[key] = replace(columns[key], measure=SHARE)


def _initial_output(table: Table, columns: dict[str, Column]) -> None:
    """Beside ramps, an initial output is where they count from."""
    start = columns.get("p_start")
    if start is None or start.is_mapped or "p_prev" in columns:
        return
    label = table.labels[start.index]
    if re.search("ini|anfang", label.lower()) and any(key in columns for key in _RAMPS):
        columns["p_prev"] = replace(columns.pop("p_start"), key="p_prev")
        table.notes.append(f"Column {label} is read as the last period's output.")


def _initial_hours(table: Table, columns: dict[str, Column], spare: list[int]) -> None:
    """Beside rules on switching, a status with a sign is the hours on or off so far."""
    has_rules = columns.keys() & {"min_up", "min_down", "start_cost"}
    if not has_rules or columns.keys() & {"initial_hours", "initial_state"}:
        return
    status = columns.get("in_service")
    own = [status.index] if status and not status.is_mapped else []
    for k in (*own, *(k for k in spare if re.search("(?i)stat(e|us)", table.labels[k]))):
        if (glance(table, k) < 0).any():
            if k in own:
                del columns["in_service"]
            columns["initial_hours"] = Column("initial_hours", index=k)
            table.notes.append(f"Column {table.labels[k]} is read as hours on (+) or off (-).")
            return


def _share_or_percent(table: Table, column: Column) -> Column:
    label = table.labels[column.index]
    is_stated = any(measure and measure.kind == "share" for _, measure in splits(label))
    if is_stated or column.measure not in (None, SHARE):
        return column
    if column.is_mapped and not column.key.endswith("efficiency"):
        return column
    values = glance(table, column.index)
    if values.max(initial=0.0) <= _LEAST_PERCENT or (values[values != 0] <= 1).any():
        return column
    table.notes.append(f"Column {label} is taken by its size to be in percent.")
    return replace(column, measure=Measure("share", 0.01))


def _holds_shares(table: Table, columns: dict[str, Column], key: str, largest_mw: float) -> bool:
    column = columns[key]
    label = table.labels[column.index]
    is_native = label == key != "ramp"
    if is_native or column.is_mapped or column.measure or f"{key}_pu" in columns:
        return False
    values = glance(table, column.index)
    if not values.any() or values.min() < 0 or values.max() > 1 or largest_mw <= _SMALL_MW:
        return False
    if key == "p_min" and np.isin(values, (0, 1)).all():
        return False  # A minimum of 1 MW is far more usual than a fleet that cannot move.
    if largest_mw < LARGE_MW:
        doubt = f"Column {label} may be in MW ({key}) or a share of the maximum ({key}_pu)."
        raise UnknownColumnsError(doubt, table, columns, {column.index: key})
    return True


def quadratic_q(table: Table, columns: dict[str, Column], spare: list[int]) -> None:
    """`Q` is the quadratic term if there is no other, it is tiny, and no `P` makes it reactive."""
    words = [word_of(label) for label in table.labels]
    letters = sum(key.startswith("letter") for key in columns)
    if letters + ("b" in columns) != 1 or "a" in columns or {"p", "pg"} & set(words):
        return
    for k in spare:
        if words[k] == "q":
            values = glance(table, k)
            if values.any() and values.min() >= 0 and np.median(values) < 0.1:
                columns["a"] = Column("a", index=k)
                label = table.labels[k]
                table.notes.append(f"Column {label} is taken by its size as the quadratic term.")
