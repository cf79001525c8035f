"""The editable table of units. Every edit goes through the same reader as a file."""

from typing import Any

import streamlit as st

from nedpf.base.arrays import Ints
from nedpf.io.fleet.writer import fleet_columns
from nedpf.model.schema.field import NUMBER, Field
from nedpf.model.schema.fields import FLAGS, NATIVE, TEXT_FIELDS
from nedpf.reports.display import IN_MW, Display, display_of, shifted_exactly
from nedpf.studies.fleet_edits import Columns, fleet_rows, with_fleet_rows
from nedpf.studies.study import Study
from nedpf.ui import editing, show

_IN_A_NEW_ROW = {"p_min": 0, "a": 0, "c": 0}


def _rows(study: Study) -> tuple[Columns, Ints]:
    columns, places = fleet_rows(study)
    return _shifted(columns, display_of(study.case), 1), places


def _with_rows(study: Study, columns: Columns, places: Ints) -> tuple[Study, Ints]:
    return with_fleet_rows(study, _shifted(columns, display_of(study.case), -1), places)


def _shifted(columns: Columns, display: Display, way: int) -> Columns:
    """To the display's units or, with a `way` of −1, from them."""
    shifted = dict(columns)
    for native in NATIVE:
        if native.key in columns and native.form == NUMBER:
            if places := way * display.places(native.label()):
                cells = columns[native.key]
                shifted[native.key] = [cell and shifted_exactly(cell, places) for cell in cells]
    return shifted


# A table that is being edited holds numbers in one unit, so each has its own.
_FLEET = {
    in_kw: editing.Subject(name, "fleet", lambda study: study.case.fleet, _rows, _with_rows)
    for in_kw, name in ((False, "fleet"), (True, "fleet in kW"))
}


def fleet_editor(study: Study, all_fields: bool) -> None:
    currency = study.case.currency
    display = display_of(study.case)

    def options() -> dict[str, Any]:
        keys = ["name", "in_service", *fleet_columns(study.case.fleet)]
        if all_fields:
            keys += [native.key for native in NATIVE]
        config = {
            native.key: field_column(native, currency, _IN_A_NEW_ROW.get(native.key), display)
            for native in NATIVE
        }
        return {
            "num_rows": "dynamic",
            "column_order": list(dict.fromkeys(keys)),
            "column_config": config,
        }

    editing.table(_FLEET[display.in_kw], (all_fields, currency), options)


def field_column(
    native: Field, currency: str, default: float | None = None, display: Display = IN_MW
) -> Any:
    """`default` is for a number in a new row."""
    key = native.key
    label = native.label(currency)
    about = show.plain(native.help)
    if display.in_kw and not native.unit and " per MW" in native.title:
        label += f", per {native.title.partition(' per ')[2]}"  # It is not converted.
    if key in FLAGS:
        return st.column_config.CheckboxColumn(label, help=about, default=bool(native.default))
    if key in TEXT_FIELDS:
        return st.column_config.TextColumn(label, help=about)
    return st.column_config.NumberColumn(
        display.heading(label), help=about, format="%.10g", default=default
    )
