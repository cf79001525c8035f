"""Interfaces, from a table or from MATPOWER's `mpc.if`."""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.io.cells.escaping import TOTAL
from nedpf.io.cells.table import Table
from nedpf.io.own_network import Kind, fields_in, unused_amounts
from nedpf.model.network import Interface

_KIND = Kind(
    "interfaces",
    np.dtype([("interface", "O"), ("lines", "O"), ("min_mw", "f8"), ("max_mw", "f8")]),
    needed=("interface", "lines"),
    aliases={
        "interface": "name flowgate corridor path",
        "lines": "branches",
        "min_mw": "min minimum minflow",
        "max_mw": "max maximum maxflow limit",
    },
    defaults={},
)


def is_a_table_of_interfaces(labels: list[str]) -> bool:
    fields = fields_in(labels, _KIND)
    return {"interface", "lines"} <= fields.keys()


def read_interfaces(table: Table) -> tuple[list[Interface], list[str]]:
    """With sentences for `not_kept`. A blank limit is none."""
    fields = fields_in(table.labels, _KIND)
    if not is_a_table_of_interfaces(table.labels) or not fields.keys() & {"min_mw", "max_mw"}:
        raise InputError(
            "A table of interfaces needs the columns interface and lines, and min_mw or max_mw."
        )
    rows = zip(table.rows, table.texts(fields["interface"][0]), strict=True)
    totals = [
        row.line for row, name in rows if TOTAL.match(name) and row.cells[fields["lines"][0]] == ""
    ]
    table.drop_lines(totals, "a totals row, and not read")

    def limits_mw(key: str, none: float) -> Floats:
        if key not in fields:
            return np.full(len(table.rows), none)
        values = table.measured(*fields[key], ("", "inf", "-inf"))
        return np.where(np.isnan(values), none, values)

    names = table.texts(fields["interface"][0])
    for row, name in enumerate(names):
        if not name:
            table.fault(row, fields["interface"][0], "it is blank. Give each interface a name.")
    lines = [_lines_in(text) for text in table.texts(fields["lines"][0])]
    lowest_mw = limits_mw("min_mw", -np.inf).tolist()
    highest_mw = limits_mw("max_mw", np.inf).tolist()
    table.check()
    interfaces = list(map(Interface, names, lines, lowest_mw, highest_mw))
    return interfaces, unused_amounts(table, _KIND, {column for column, _ in fields.values()})


def _lines_in(text: str) -> tuple[str, ...]:
    return tuple(line.strip().replace("−", "-") for line in text.split(";") if line.strip())


def of_matpower(members: Floats | None, limits: Floats | None) -> tuple[Interface, ...]:
    """`members` has rows of an interface and a signed branch, and `limits` its least and most."""
    if limits is None or not limits.size:
        return ()
    if members is None or members.shape[1:] != (2,) or limits.shape[1] != 3:
        raise InputError("Interfaces need mpc.if.map with 2 columns, and mpc.if.lims with 3.")
    return tuple(
        Interface(
            f"{number:g}",
            tuple(map(_by_its_row, members[members[:, 0] == number, 1])),
            lowest_mw,
            highest_mw,
        )
        for number, lowest_mw, highest_mw in limits.tolist()
    )


def _by_its_row(branch: float) -> str:
    """Whatever the branches are called."""
    return f"{'-' if branch < 0 else ''}#{abs(branch):.12g}"
