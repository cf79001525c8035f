"""A column for each field, from the headers, the cells and the user's mapping."""

from collections.abc import Mapping
from dataclasses import replace

from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.io.cells.numbers import is_number
from nedpf.io.cells.table import Table
from nedpf.io.fleet.columns import content
from nedpf.io.fleet.columns.headers import Column, mapped, recognise
from nedpf.io.fleet.columns.questions import UnknownColumnsError, guess_fields, unique_labels
from nedpf.model.schema.fields import CORE, FIELDS, TERMS, TEXT_FIELDS


def match_columns(table: Table, mapping: Mapping[str, str]) -> dict[str, Column]:
    """Each recognised column by its key. `mapping` gives a header's field, or "" to ignore it."""
    labels = unique_labels(table)
    _require_fit(labels, mapping)
    found = []
    for index, label in enumerate(labels):
        column = _column(table, index, mapping.get(label))
        if column:
            found.append(column)
    columns = _best_ranked(table, labels, found)
    taken = {column.index for column in found}
    spare = [k for k, label in enumerate(labels) if k not in taken and label not in mapping]
    _number_from_one(table, columns)
    if "fuel_use_b" in columns and "point_fuel:0" in columns:
        columns["fuel_use_c"] = replace(columns.pop("point_fuel:0"), key="fuel_use_c")
    _require_essentials(table, columns, spare)
    _require_known_measures(table, columns)
    content.quadratic_q(table, columns, spare)
    content.settle_by_size(table, columns, spare)
    return columns


def _require_fit(labels: list[str], mapping: Mapping[str, str]) -> None:
    unfit = "The column mapping does not fit:"
    if absent := [label for label in mapping if label not in labels]:
        raise InputError(
            f"{unfit} there is no column {listing(absent)}. The columns are {listing(labels, 60)}."
        )
    if unknown := [key for key in mapping.values() if key and key not in FIELDS]:
        raise InputError(
            f"{unfit} {listing(unknown)} is no field. The fields are {listing(FIELDS, 60)}."
        )


def _column(table: Table, index: int, key: str | None) -> Column | None:
    def named(label: str) -> Column | None:
        return recognise(label) if key is None else mapped(label, key)

    label = table.labels[index]
    column = named(label)
    if column and not column.measure and (unit := content.unit_in_cells(table, index)):
        with_unit = named(f"{label} ({unit})")
        if with_unit and (column.key != "name" or with_unit.key == "name"):
            column = with_unit
    if column is None:
        return None
    column = replace(column, index=index)
    if column.key not in TEXT_FIELDS:
        content.strip_units(table, column)
    return content.by_content(column, table)


def _best_ranked(table: Table, labels: list[str], found: list[Column]) -> dict[str, Column]:
    """One column for each key. Rivals that rank cannot part must hold the same values."""
    columns: dict[str, Column] = {}
    rivals = []
    for column in sorted(found, key=lambda each: each.rank):
        first = columns.setdefault(column.key, column)
        same = table.cells(first.index) == table.cells(column.index)
        is_tie = column.rank == first.rank and not (column.by_words and column.key in TEXT_FIELDS)
        if not same and (is_tie or (column.key in TERMS and not first.is_mapped)):
            rivals.append(column)
    if rivals:
        pair = f"{labels[columns[rivals[0].key].index]} and {labels[rivals[0].index]}"
        raise UnknownColumnsError(
            f"The columns {pair} both seem to hold the same thing, with different values.",
            table,
            columns,
            {column.index: "" for column in rivals},
        )
    return columns


def _number_from_one(table: Table, columns: dict[str, Column]) -> None:
    """c1, c2 and c3 with no c0 are a quadratic's three terms, in either order."""
    terms = [columns.get(key) for key in TERMS]
    found = [column for column in terms[1:] if column and not (column.is_mapped or column.measure)]
    if terms[0] is None and len(found) == 3 and "3" in table.labels[found[2].index]:
        for letter, column in zip("abc", found, strict=True):
            columns[f"letter:{letter}"] = replace(columns.pop(column.key), key=f"letter:{letter}")


def _require_essentials(table: Table, columns: dict[str, Column], spare: list[int]) -> None:
    kinds = {key.partition(":")[0] for key in columns}
    used = {column.index for column in columns.values()}
    has_spare_numbers = any(
        k not in used and label and any(is_number(row.cells[k]) for row in table.rows[:5])
        for k, label in enumerate(table.labels)
    )
    missing = {}
    if not kinds & {"p_max", "block_mw"}:
        missing["p_max"] = "the maximum output (p_max)"
    priced = {"b", "letter", "cost_equation", "block_price", "fuel_price", "vom", "point_fuel"}
    may_be_priced = "fuel" in kinds and bool(kinds & {"heat_rate", "point_heat", "fuel_use_b"})
    # A data sheet of batteries alone has no running cost to give.
    is_storage = "energy_mwh" in columns and "" not in table.cells(columns["energy_mwh"].index)
    may_be_whole = ("a" in kinds or is_storage) and not has_spare_numbers
    if not (kinds & priced or may_be_priced or may_be_whole):
        missing["b"] = "the cost (b or marginal_cost, or a, b and c)"
    if missing:
        if table.has_header:
            headers = f"Its columns are {listing(filter(None, table.labels), 12)}."
        else:
            headers = "The table has no header."
        wanted = (set(CORE) - kinds - {"p_max", "b"}) | set(missing)
        raise UnknownColumnsError(
            f"No column was recognised as {' or as '.join(missing.values())}. {headers}",
            table,
            columns,
            guess_fields(table, spare, wanted),
        )


def _require_known_measures(table: Table, columns: dict[str, Column]) -> None:
    angles = ("f", "e") if "letter:d" in columns else ("f",)
    has_own_fuel = any(key.startswith(("point_fuel", "fuel_use")) for key in columns)
    for key, column in columns.items():
        if key == "fuel_price" and has_own_fuel:
            continue  # It may be per any unit of fuel.
        if column.kind == "unknown" and key not in angles:
            doubt = f"Column {table.labels[column.index]}: its unit of measure is not known."
            if key in FIELDS and FIELDS[key].unit:
                unit = FIELDS[key].unit.replace("unit of fuel", "MMBtu")
                doubt += f" Convert it, or map it to {key} if it is in {unit}."
            raise UnknownColumnsError(doubt, table, columns, {column.index: ""})
