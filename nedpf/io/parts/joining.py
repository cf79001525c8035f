"""Making one table of units out of several: more rows, or more columns."""

from nedpf.base.errors import InputError
from nedpf.base.words import count, listing
from nedpf.io.cells.measures import word_of
from nedpf.io.cells.numbers import Cell
from nedpf.io.cells.rows import Row
from nedpf.io.cells.table import Table
from nedpf.io.fleet.columns.headers import recognise
from nedpf.io.fleet.columns.questions import unique_labels


def keys_of(table: Table) -> set[str]:
    columns = filter(None, map(recognise, table.labels[:500]))
    return {column.key.partition(":")[0] for column in columns}


def column_of(table: Table, key: str) -> int | None:
    """The column that a field is likeliest to be read from."""
    found = enumerate(map(recognise, table.labels[:500]))
    ranked = [(column.rank, k) for k, column in found if column and column.key == key]
    return min(ranked)[1] if ranked else None


def names_in(table: Table) -> list[str]:
    column = column_of(table, "name")
    return [] if column is None else table.texts(column)


def add_rows(units: Table, more: Table) -> None:
    """A column that only one of them has is blank in the other's rows."""
    more.require_fields(column_of(more, "p_max") or 0)
    more.check()
    own, other = set(names_in(units)), set(names_in(more))
    if not own or not other or own & other - {""}:
        raise InputError(
            "It is a second table of units. Tables are put together only if they give their units "
            "different names."
        )
    labels = list(units.labels)
    own_labels, other_labels = unique_labels(units), unique_labels(more)
    # A header that both have stands for itself, though another may mean the same field.
    shared = set(map(word_of, own_labels)) & set(map(word_of, other_labels))
    places = {_meaning(label, shared): k for k, label in reversed(list(enumerate(own_labels)))}
    targets = []
    for label, unique in zip(more.labels, other_labels, strict=False):
        place = places.pop(_meaning(unique, shared), len(labels))
        labels += [label] * (place == len(labels))
        targets.append(place)
    blanks = [""] * (len(labels) - len(units.labels))
    rows = [
        Row(line, [*cells, *blanks], len(labels) if width >= len(cells) - 1 else width)
        for line, cells, width in units.rows
    ]
    for row in more.rows:
        cells: list[Cell] = [""] * len(labels)
        for place, cell in zip(targets, row.cells, strict=False):
            cells[place] = cell
        rows.append(Row(row.line, cells, len(labels)))
    units.labels = labels
    units.rows = rows
    units.notes += [note for note in more.notes if note not in units.notes]


def _meaning(label: str, shared: set[str]) -> object:
    """Equal for headers that name one field in one unit of measure."""
    column = recognise(label)
    key = column.key.removeprefix("letter:") if column else ""
    is_plain = key in ("name", "p_min", "p_max", "b", "bus") and word_of(label) not in shared
    return (key, column.measure) if column and is_plain else word_of(label)


def add_columns(units: Table, more: Table, only: tuple[str, ...] = ()) -> list[str]:
    """By name, or by order where there are no names. Returns sentences for `not_kept`."""
    more.check()
    own_key, other_key = _keys(units, more)
    sentences = []
    if own_key is None or other_key is None:
        if len(more.rows) != len(units.rows):
            raise InputError(
                f"It has {count(len(more.rows), 'row')} for {count(len(units.rows), 'unit')}, and "
                "no names to match them by. Add a column of names to both."
            )
        rows: list[Row | None] = list(more.rows)
        units.notes.append("With no names to go by, more columns are joined row by row.")
    else:
        by_name = _by_name(more, other_key)
        names = [word_of(name) for name in units.texts(own_key)]
        rows = [by_name.get(name) for name in names]
        known = set(names)
        if strangers := [name for name in more.texts(other_key) if word_of(name) not in known]:
            sentences.append(f"These rows name no unit, and are not used: {listing(strangers)}.")
    for k, label in enumerate(more.labels):
        cells = [row.cells[k] if row else "" for row in rows]
        is_repeat = label in units.labels and units.cells(units.labels.index(label)) == cells
        if k != other_key and not is_repeat and (not only or label in only):
            add_column(units, label, cells)
    return sentences


def add_column(table: Table, label: str, cells: list[Cell]) -> None:
    """A row that was cut short stays so, to be refused."""
    width = len(table.labels)
    table.joined.add(width)
    table.labels = [*table.labels, label]
    table.rows = [
        Row(row.line, [*row.cells, cell], row.width + 1 if row.width >= width - 1 else row.width)
        for row, cell in zip(table.rows, cells, strict=True)
    ]


def _keys(units: Table, more: Table) -> tuple[int | None, int | None]:
    """The columns of names, or else first columns that have the same header."""
    own, other = column_of(units, "name"), column_of(more, "name")
    if own is not None and other is not None:
        return own, other
    if units.has_header and units.labels[0] == more.labels[0] and not recognise(more.labels[0]):
        return 0, 0
    if own is not None and set(more.texts(0)) <= set(units.texts(own)):
        return own, 0
    return None, None


def _by_name(table: Table, column: int) -> dict[str, Row]:
    rows: dict[str, Row] = {}
    for k, name in enumerate(table.texts(column)):
        if rows.setdefault(word_of(name), table.rows[k]) is not table.rows[k]:
            table.fault(k, column, f"{name} has a row already. Keep one.")
    table.check()
    return rows
