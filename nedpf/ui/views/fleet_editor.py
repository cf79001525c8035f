"""The editable table of units. Every edit goes through the same reader as a file."""

from typing import Any

import streamlit as st

from nedpf.io.fleet.writer import fleet_columns
from nedpf.model.schema.field import Field
from nedpf.model.schema.fields import FLAGS, NATIVE, TEXT_FIELDS
from nedpf.studies.fleet_edits import fleet_rows, with_fleet_rows
from nedpf.studies.study import Study
from nedpf.ui import editing, show

_FLEET = editing.Subject(
    "fleet", "fleet", lambda study: study.case.fleet, fleet_rows, with_fleet_rows
)
_IN_A_NEW_ROW = {"p_min": 0, "a": 0, "c": 0}


def fleet_editor(study: Study, all_fields: bool) -> None:
    currency = study.case.currency

    def options() -> dict[str, Any]:
        keys = ["name", "in_service", *fleet_columns(study.case.fleet)]
        if all_fields:
            keys += [native.key for native in NATIVE]
        config = {
            native.key: field_column(native, currency, _IN_A_NEW_ROW.get(native.key))
            for native in NATIVE
        }
        return {
            "num_rows": "dynamic",
            "column_order": list(dict.fromkeys(keys)),
            "column_config": config,
        }

    editing.table(_FLEET, (all_fields, currency), options)


def field_column(native: Field, currency: str, default: float | None = None) -> Any:
    """`default` is for a number in a new row."""
    key = native.key
    label = native.label(currency)
    about = show.plain(native.help)
    if key in FLAGS:
        return st.column_config.CheckboxColumn(label, help=about, default=bool(native.default))
    if key in TEXT_FIELDS:
        return st.column_config.TextColumn(label, help=about)
    return st.column_config.NumberColumn(label, help=about, format="%.10g", default=default)
