"""Recognising a known format, and putting its columns in the terms of the general reader."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from nedpf.io.cells.escaping import escaped
from nedpf.io.cells.numbers import Cell
from nedpf.io.cells.table import Table
from nedpf.io.fleet.columns.headers import recognise
from nedpf.io.fleet.columns.questions import unique_labels
from nedpf.io.fleet.currency import Mention, mentions_in
from nedpf.io.fleet.formats import genx, pypsa, rts_gmlc
from nedpf.io.fleet.formats.translation import Translation

_FORMATS = {"pypsa": pypsa, "genx": genx, "rts_gmlc": rts_gmlc}


class Translated(NamedTuple):
    """`mapping` is the user's, and that of the `added` columns. `ignored` have no bearing."""

    mapping: Mapping[str, str]
    ignored: tuple[str, ...] = ()
    not_kept: tuple[str, ...] = ()
    allow_off: bool = False
    currencies: tuple[Mention, ...] = ()
    added: tuple[str, ...] = ()


def translate_known(table: Table, mapping: Mapping[str, str]) -> Translated:
    """If the table's format is known, replace the columns that it defines with native ones."""
    labels = unique_labels(table)
    mapped = {k for k, label in enumerate(labels) if label in mapping}
    for name, known in _FORMATS.items():
        translation = Translation(table, mapped, name)
        if table.rows and known.recognises(translation):
            break
    else:
        return Translated(mapping)
    table.notes.append(f"The file is recognised as {known.TITLE}.")
    table.require_fields(_last_needed(table))
    table.check()
    known.translate(translation)
    translation.name_the_rest()

    native = {
        field: values
        for field, values in translation.native.items()
        if field not in mapping.values() and not _is_all_blank(values)
    }
    ignored = translation.ignored - translation.claimed - mapped
    headers = tuple(table.labels[k] for k in sorted(ignored))
    costs = (k for k in sorted(translation.claimed) if "cost" in table.labels[k].lower())
    currencies = tuple(mentions_in(table, costs))
    kept = [k for k in range(len(table.labels)) if k not in translation.claimed | ignored]
    added_values = translation.blocks | native
    columns = [table.cells(k) for k in kept]
    columns += [[_cell(value) for value in values] for values in added_values.values()]
    table.replace_columns([*(table.labels[k] for k in kept), *added_values], columns)
    added = dict(
        zip(unique_labels(table)[len(kept) + len(translation.blocks) :], native, strict=True)
    )
    return Translated(
        {**mapping, **added},
        headers,
        tuple(translation.not_kept),
        translation.allow_off,
        currencies,
        tuple(added),
    )


def _last_needed(table: Table) -> int:
    """A row that stops before its capacity or its cost has lost a field."""
    found = enumerate(map(recognise, table.labels))
    return max((k for k, column in found if column and column.key in ("p_max", "b")), default=0)


def _is_all_blank(values: Any) -> bool:
    return isinstance(values, np.ndarray) and values.dtype == float and bool(np.isnan(values).all())


def _cell(value: Any) -> Cell:
    if isinstance(value, str):
        return escaped(value)
    return "" if np.isnan(value) else float(value) + 0.0
