"""One assembler, for the continuous and the integer program alike."""

from collections.abc import Callable
from typing import Generic, NamedTuple, Protocol, TypeVar

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Floats, Records
from nedpf.base.words import count
from nedpf.model.instance import Instance
from nedpf.program.assembly import Assembly, LazyRows
from nedpf.program.limits import limits_of
from nedpf.program.limits.limit import limits_in
from nedpf.program.units.committed.groups import Groups, groups_by
from nedpf.program.units.units import MakeUnits


def assemble(
    instance: Instance,
    make_units: MakeUnits,
    lazy_rows: LazyRows | None = None,
    *,
    elastic: bool = False,
) -> Assembly:
    assembly = Assembly(instance, make_units, lazy_rows or {}, elastic)
    for limit in limits_of(instance):
        assembly.limits.append(limit(assembly))
    return assembly


def groups_of(instance: Instance) -> Groups:
    """The units that no limit can tell apart."""
    return groups_by(instance, [limit.unit_data(instance) for limit in limits_of(instance)])


def each_alone(instance: Instance) -> Groups:
    return groups_by(instance, [np.arange(len(instance.case.fleet), dtype=float)])


class HasX(Protocol):
    @property
    def x(self) -> Floats | None: ...


Found = TypeVar("Found", bound=HasX)


class LastRound(NamedTuple, Generic[Found]):
    """`touched` are the rows that `found` keeps with no room, and that the assembly lacks."""

    assembly: Assembly
    found: Found | None
    touched: LazyRows


def solve_adding_rows(
    assembly: Assembly, solve: Callable[[Assembly], Found | None]
) -> LastRound[Found]:
    """Solve again with the rows that the answer breaks, until it breaks none.

    Each round is a relaxation of the whole: its bound is true, and if it has no solution then nor
    has the whole.
    """
    while True:
        found = solve(assembly)
        if found is None or found.x is None:
            return LastRound(assembly, found, {})
        broken, touched = lacking_rows(assembly, found.x)
        if not broken:
            return LastRound(assembly, found, touched)
        assembly = with_rows(assembly, broken)
        held = row_count(assembly.lazy_rows)
        progress.report(f"Solving again, with {count(held, 'added limit')} so far.", 0.5)


def lacking_rows(assembly: Assembly, x: Floats) -> tuple[LazyRows, LazyRows]:
    """Those that `x` breaks, and those that it only touches."""
    broken: dict[str, Records] = {}
    touched: dict[str, Records] = {}
    for limit in limits_in(assembly):
        if lacking := limit.lacking(x):
            rows, are_broken = lacking
            (broken if are_broken else touched)[str(limit.name)] = rows
    return broken, touched


def with_rows(assembly: Assembly, added: LazyRows) -> Assembly:
    rows = merged(assembly.lazy_rows, added)
    return assemble(assembly.instance, assembly.make_units, rows, elastic=assembly.elastic)


def merged(held: LazyRows, added: LazyRows) -> LazyRows:
    """Those that were held keep their places."""
    rows = dict(held)
    for name, new in added.items():
        old = held.get(name, new[:0])
        rows[name] = np.concatenate([old, new[~np.isin(new, old)]])
    return rows


def row_count(lazy_rows: LazyRows) -> int:
    return sum(map(len, lazy_rows.values()))
