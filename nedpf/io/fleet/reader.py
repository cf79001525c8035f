"""A table of generators, read into a fleet."""

import math
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from nedpf.base.arrays import Bools, Floats, Ints, Records
from nedpf.base.errors import InputError
from nedpf.base.words import number
from nedpf.io.cells.escaping import escaped
from nedpf.io.cells.no_bearing import unused_columns
from nedpf.io.cells.numbers import Cell, plain
from nedpf.io.cells.rows import Sheet, filled
from nedpf.io.cells.table import Table
from nedpf.io.fleet.columns.leftovers import ask_about_a_third_term, ask_about_leftovers
from nedpf.io.fleet.columns.matching import match_columns
from nedpf.io.fleet.columns.questions import unique_labels
from nedpf.io.fleet.costs import polynomials
from nedpf.io.fleet.currency import table_currency
from nedpf.io.fleet.field_values import FieldValues, UnitFaults
from nedpf.io.fleet.formats.known import translate_known
from nedpf.io.fleet.fuel import (
    FuelPrice,
    fuel_fields,
    has_own_fuel,
    has_start_fuel,
    own_price,
    own_terms,
    price_of_heat,
    with_start_fuel,
)
from nedpf.io.fleet.measured_fuel import measured_steps
from nedpf.io.fleet.namesakes import per_unit, repeat_counted, units_of_rows
from nedpf.io.fleet.piecewise import Piece, Steps, read_steps
from nedpf.io.fleet.quadratic_term import assign_letters
from nedpf.io.fleet.store_fields import check_stores, speaks_of_charging, store_fields
from nedpf.io.fleet.switching_fields import check_switching
from nedpf.io.fleet.totals import drop_totals
from nedpf.io.fleet.unapplied import left_over, unapplied
from nedpf.io.fleet.unit_fields import unit_fields
from nedpf.model.case import Case
from nedpf.model.currency import DOLLAR
from nedpf.model.curves import Curves, make_ranges
from nedpf.model.fleet import MOST_UNITS, Fleet
from nedpf.model.schema.fields import FIELDS, FLAGS, TERMS

_NEEDED = ("p_min", "p_max", *TERMS[:3], "heat_rate", "fuel_price", "vom")
_COSTS = (*TERMS, "vom", "fuel_price")
BY_FORMAT = "by its format"
_MOST_MW = 1e9
_MOST_VALVE_POINTS = 200_000


@dataclass(frozen=True)
class Answers:
    """What the user said where files left doubt.

    `columns` has headers' fields, `roles` those of tables by their names, and `fuel_prices` a
    price for each fuel.
    """

    quadratic: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    roles: Mapping[str, str] = field(default_factory=dict)
    fuel_prices: Mapping[str, float] = field(default_factory=dict)


class ParsedFleet(NamedTuple):
    """`fields` has what each column became: a field, `BY_FORMAT`, or "" if it is not used."""

    case: Case
    fields: dict[str, str]


def read_units(name: str, table: Table, answers: Answers) -> ParsedFleet:
    """The fleet as a case, with notes on all that was decided or left out."""
    labels = unique_labels(table)
    known = translate_known(table, answers.columns)
    answers = replace(answers, columns=known.mapping)
    fields = _field_values(table, answers, totals=True)
    fields.currency, mixed = table_currency(fields, known.currencies, answers.columns)
    matched = dict(fields.columns)
    case, _ = _read(name, fields, answers, known.ignored)
    not_kept = (*mixed, *known.not_kept, *case.not_kept)
    in_kw = (measure := fields.measure("p_max")) is not None and measure.factor < 1
    case = replace(case, not_kept=not_kept, allow_off=known.allow_off, shown_in_kw=in_kw)
    keys = {column.index: key for key, column in (*matched.items(), *fields.columns.items())}
    became = {label: "" if label in known.ignored else BY_FORMAT for label in labels}
    for k, label in enumerate(unique_labels(table)):
        if label in became and label not in known.added:
            became[label] = keys[k] if k in fields.used and k in keys else ""
    return ParsedFleet(case, became)


class NativeFleet(NamedTuple):
    """`unit_of_row` is −1 for a row that is blank throughout."""

    fleet: Fleet
    notes: tuple[str, ...]
    unit_of_row: Ints


def read_columns(columns: Mapping[str, Sequence[Any]], currency: str = DOLLAR) -> NativeFleet:
    """Native columns from the editor or a study file. Nothing is guessed, and row 1 is line 1."""
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    cells = ([_cell(value) for value in row] for row in rows)
    sheet = Sheet(filled(enumerate(cells)), ",")
    answers = Answers(columns={key: key for key in columns})
    fields = _field_values(Table(sheet, 0, remarks=False), answers, totals=False)
    fields.currency = currency
    case, unit = _read("", fields, answers)
    unit_of_row = np.full(len(rows) - 1, -1)
    unit_of_row[[row.line - 1 for row in fields.table.rows]] = unit
    return NativeFleet(case.fleet, case.notes, unit_of_row)


def _cell(value: Any) -> Cell:
    if isinstance(value, float):
        return "" if math.isnan(value) else float(value)
    return "" if value is None else escaped(str(value).strip())


def _read(
    name: str, fields: FieldValues, answers: Answers, ignored: Sequence[str] = ()
) -> tuple[Case, Ints]:
    """The case, and the unit that each row belongs to."""
    table = fields.table
    answered = [k for k, label in enumerate(unique_labels(table)) if label in answers.columns]
    ask_about_a_third_term(fields, left_over(fields, answered))
    # Faulty cells are infinite until the check, so that one pass finds every problem.
    with np.errstate(all="ignore"):
        p_min, p_max = fields.numbers("p_min"), fields.numbers("p_max")
        price = own_price(fields) if has_own_fuel(fields) else None
        steps = measured_steps(fields, price, p_min, p_max) if price else {}
        steps |= read_steps(fields, np.nan_to_num(p_min), p_max)
        unsized = _free_with_no_maximum(fields, p_min, p_max)
        p_max[unsized] = 0.0
        capacity = p_max.copy()
        p_min, p_max = _limits(fields, p_min, p_max, has_points=bool(price and steps))
        rows = _costed_rows(fields, p_min, p_max, steps, price, answers.quadratic)
        by_row: dict[str, Any] = unit_fields(fields, capacity, steps) | store_fields(fields, p_min)
        by_row = with_start_fuel(fields, rows.price, by_row)
    for row in np.flatnonzero(unsized):
        by_row["max_by_profile"][row] = True
    ranges = rows.cost
    table.check()
    ask_about_leftovers(fields, ranges, left_over(fields, answered), bool(steps))
    unit = units_of_rows(fields, ranges["lo"], ranges["hi"], by_row["bus"])
    fleet = _fleet(fields, rows, steps, by_row, unit)
    sentences, unused = unapplied(fields, answered)
    not_kept = (*fields.not_kept, *sentences)
    table.notes.extend(
        unused_columns([*ignored, *(table.labels[k] or f"column {k + 1}" for k in unused)])
    )
    case = Case(name, fleet, notes=tuple(table.notes), not_kept=not_kept, currency=fields.currency)
    return case, unit


def _field_values(table: Table, answers: Answers, totals: bool) -> FieldValues:
    """Match the columns to fields, and keep the rows that are units."""
    columns = match_columns(table, answers.columns)
    if "name" in columns:
        table.name_column = columns["name"].index
    if totals:
        drop_totals(table, columns)
    needed = [c.index for key, c in columns.items() if key in _NEEDED or key.startswith("letter")]
    table.require_fields(max(needed, default=0))
    if not table.rows:
        table.check()
        raise InputError("The table has a header but no units.")
    fields = FieldValues(table, columns)
    if "count" in fields:
        repeat_counted(fields)
    _require_few_enough(len(set(fields.names) - {""}) + fields.names.count(""))
    return fields


class _Rows(NamedTuple):
    """A range for each row, of its cost and of its fuel, with all but the steps."""

    cost: Records
    fuel: Records
    price: FuelPrice


def _costed_rows(
    fields: FieldValues,
    p_min: Floats,
    p_max: Floats,
    steps: dict[int, Steps],
    price: FuelPrice | None,
    quadratic: str | None,
) -> _Rows:
    """`price` is given where the fuel is no heat."""
    size_mw = np.maximum(np.abs(p_min), np.abs(p_max))
    try:
        assign_letters(fields, size_mw, quadratic)
    except InputError:
        fields.table.check()  # A faulty cell may be the cause, so it is reported first.
        raise
    stepped = np.isin(np.arange(len(fields)), list(steps))
    fuel = own_terms(fields, price, p_max) if price else np.full((len(TERMS), len(fields)), np.nan)
    cost, heat = polynomials(fields, p_max, stepped, fuel * price.amount if price else fuel)
    if price is None:
        price = FuelPrice(np.full(len(fields), np.nan), [""] * len(fields))
        if heat.any() or has_start_fuel(fields) or any(each.fuel for each in steps.values()):
            price = price_of_heat(fields)
        fuel = heat / price.mmbtu
    e, f = _ripple(fields, p_max - p_min)
    fuel_e = e * (fields.kind("e") == "heat0")
    return _Rows(
        make_ranges(p_min, p_max, **dict(zip(TERMS, cost, strict=True)), e=e, f=f),
        make_ranges(p_min, p_max, **dict(zip(TERMS, np.nan_to_num(fuel), strict=True)), e=fuel_e),
        price,
    )


def _fleet(
    fields: FieldValues,
    given: _Rows,
    steps: dict[int, Steps],
    by_row: dict[str, Any],
    unit: Ints,
) -> Fleet:
    """Gather the rows into units."""
    _require_few_enough(int(unit.max()) + 1)
    pieces, rows = _with_steps(given.cost, steps)
    fuel_steps = {row: each.fuel or each.scaled(0.0) for row, each in steps.items()}
    fuel, _ = _with_steps(given.fuel, fuel_steps)
    by_unit = {key: per_unit(fields, key, values, unit) for key, values in by_row.items()}
    fields.table.check()
    for key in FLAGS:
        default = FIELDS[key].default
        by_unit[key] = np.array([default if flag is None else flag for flag in by_unit[key]])
    by_unit |= fuel_fields(given.price, fuel, rows, unit, by_unit)
    _, first_rows = np.unique(unit, return_index=True)
    names = tuple(fields.names[row] or f"G{i + 1}" for i, row in enumerate(first_rows.tolist()))
    fleet = Fleet.of(names, Curves.gather(pieces, unit[rows]), **by_unit)
    faults = UnitFaults(fields, first_rows)
    check_switching(faults, fleet)
    check_stores(faults, fleet)
    fields.table.check()
    return fleet


def _require_few_enough(units: int) -> None:
    if units > MOST_UNITS:
        raise InputError(f"The table has {units:,} units; the limit is {MOST_UNITS:,}.")


def _free_with_no_maximum(fields: FieldValues, p_min: Floats, p_max: Floats) -> Bools:
    """Such a unit is a renewable whose profile gives its output, and no row that lost a cell."""
    is_unsized = np.isnan(p_max) & (np.nan_to_num(p_min) == 0) & np.array(fields.names, bool)
    costs = [key for key in fields.columns if key in _COSTS or key.startswith("letter")]
    for row in np.flatnonzero(is_unsized):
        cells = [fields.table.rows[row].cells[fields.columns[key].index] for key in costs]
        is_unsized[row] = {plain(cell) for cell in cells if cell != ""} == {0.0}
    if is_unsized.any():
        fields.note(f"A profile must give the MW of {fields.who(is_unsized)}: no maximum is given.")
    return np.asarray(is_unsized)


def _limits(
    fields: FieldValues, p_min: Floats, p_max: Floats, *, has_points: bool
) -> tuple[Floats, Floats]:
    fields.fault(np.isnan(p_max), "p_max", "the maximum output is blank.")
    p_min = _minimums(fields, p_min, p_max, has_points)
    available = _available_shares(fields, p_min, p_max)
    p_max = np.where(np.isnan(available), p_max, p_max * available)
    for key, values in (("p_min", p_min), ("p_max", p_max)):
        huge = np.isfinite(values) & (np.abs(values) > _MOST_MW)
        fields.fault(huge, key, f"it is past the limit of {_MOST_MW:,.0f} MW.")
    for row in np.flatnonzero((p_min > p_max) & np.isfinite(p_min)).tolist():
        fields.table.fault(
            row,
            None,
            f"minimum {number(p_min[row])} MW is above maximum {number(p_max[row])} MW. "
            "Are the two columns swapped?",
        )
    return p_min, p_max


def _available_shares(fields: FieldValues, p_min: Floats, p_max: Floats) -> Floats:
    shares = fields.numbers("p_max_pu", optional=True)
    if "p_max_pu" in fields and not fields.columns["p_max_pu"].is_mapped:
        fields.note(f"Column {fields.label('p_max_pu')} is the available share of the maximum.")
        flag = shlex.quote(f"{fields.label('p_max_pu')}=")
        remedy = f"If it is no available share, ignore it with --column {flag} (columns=)."
        finite = np.isfinite(shares)
        fields.fault(finite & (shares > 1), "p_max_pu", f"it is above 1 or 100%. {remedy}")
        too_low = finite & (p_max * shares < p_min) & (p_min <= p_max)
        fields.fault(too_low, "p_max_pu", f"it leaves less than the minimum output. {remedy}")
        shares[too_low] = np.nan
    return shares


def _minimums(fields: FieldValues, p_min: Floats, p_max: Floats, has_points: bool) -> Floats:
    """In MW as given, or else as a share of the maximum, or else 0."""
    share = fields.numbers("p_min_pu")
    fields.fault(np.isfinite(share) & (share > 1), "p_min_pu", "a share cannot be above 1 or 100%.")
    p_min = np.where(np.isnan(p_min), share * p_max, p_min)
    if (charges := np.isnan(p_min) & speaks_of_charging(fields)).any():
        fields.note(f"Storage with no minimum charges at its rated power: {fields.who(charges)}.")
        p_min = np.where(charges, 0.0 - p_max, p_min)
    blank = np.isnan(p_min)
    if not (has_points or "p_min" in fields or "p_min_pu" in fields or charges.any()):
        fields.note("The table gives no minimum output, so it is 0 MW.")
    elif blank.any():
        fields.note(f"A blank minimum is taken as 0 MW, for {fields.who(blank)}.")
    return np.where(blank, 0.0, p_min)


def _ripple(fields: FieldValues, width_mw: Floats) -> tuple[Floats, Floats]:
    e = fields.numbers("e", optional=True)
    f = fields.numbers("f", optional=True)
    for key, own, other in (("f", f, e), ("e", e, f)):
        alone = np.isnan(own) & (np.nan_to_num(other) != 0)
        fields.fault(alone, key, f"a valve-point ripple needs both e and f, and {key} is missing.")
    e = np.nan_to_num(e)
    f = np.nan_to_num(f, posinf=0.0)
    if fields.kind("e") == "heat0":
        e = e * np.nan_to_num(fields.numbers("fuel_price", optional=True))
    points = np.nan_to_num(np.abs(f) * width_mw / math.pi, posinf=0.0)
    points[e == 0] = 0.0
    if points.sum() > _MOST_VALVE_POINTS:
        message = f"the fleet has more than {_MOST_VALVE_POINTS:,} valve points. Is f in rad/MW?"
        fields.fault(points == points.max(), "f", message)
    return e, f


def _with_steps(ranges: Records, steps: dict[int, Steps]) -> tuple[Records, Ints]:
    """Cut the stepped rows into their pieces. Returns the ranges, and the row of each."""
    if not steps:
        return ranges, np.arange(len(ranges))
    rows = []
    pieces = []
    for row, (lo, hi) in enumerate(zip(ranges["lo"], ranges["hi"], strict=True)):
        own = steps[row].pieces(lo, hi) if row in steps else [Piece(lo, hi, 0.0, 0.0)]
        for piece in own:
            rows.append(row)
            pieces.append(piece)
    lows, highs, slopes, intercepts = np.array(pieces).T
    cut = ranges[rows]
    cut["lo"] = lows
    cut["hi"] = highs
    cut["origin"] = lows
    cut["b"] += slopes
    cut["c"] += intercepts
    return cut, np.array(rows, np.int64)
