"""A table with several scenarios of the same times, of which a profile is one."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from nedpf.base.words import listing
from nedpf.io.cells.measures import word_of
from nedpf.io.cells.numbers import is_number
from nedpf.io.profile.columns import Layout
from nedpf.io.profile.demand import DemandUnknownError

_HEADER = re.compile(
    r"(scenario|scen|sample|member|ensemble|realis|realiz|weatheryear|climat\w*year)\w*"
)


class Choice(NamedTuple):
    """Scenarios are named as demand columns are, so that the user picks one in the same way."""

    layout: Layout
    offered: Sequence[str] = ()
    not_kept: Sequence[str] = ()


def one_scenario(layout: Layout, wanted: Sequence[str]) -> Choice:
    """Leaves the table with the rows of the wanted scenario, or the first if only columns are."""
    table = layout.table
    column = next((c for c in layout.columns if _HEADER.fullmatch(word_of(c.label))), None)
    if column is None or not layout.times:
        return Choice(layout)
    texts = table.texts(column.position)
    names = [f"{column.label} {text}" if is_number(text) else text for text in texts]
    moments = [tuple(row.cells[k] for k in layout.times.values()) for row in table.rows]
    if len(set(zip(moments, names, strict=True))) < 2 * len(set(moments)):
        return Choice(layout)
    offered = list(dict.fromkeys(names))
    picked = [name for name in wanted if name in offered]
    if len(picked) > 1:
        return Choice(layout)  # They are summed, as zones are.
    if not wanted:
        raise DemandUnknownError(f"The profile has a series for each {column.label}.", offered)
    chosen = (picked or offered)[0]
    table.rows = [row for row, name in zip(table.rows, names, strict=True) if name == chosen]
    others = [name for name in offered if name != chosen]
    sentence = (
        f"Only {chosen} is read, and not {listing(others, 4)}. Choose another among the demand "
        f'columns, as in --demand-column "{others[0]}" (demand_columns=).'
    )
    columns = [each for each in layout.columns if each != column]
    return Choice(layout._replace(columns=columns), [chosen, *others], [sentence])
