"""How far a polyhedron that holds the origin reaches in each of many directions.

Most of its coordinates are pinned at 0, and the rest fall into small independent parts. So few
linear programs are needed, and those are small.
"""

import numpy as np
from scipy.linalg import null_space
from scipy.sparse import block_array, csr_array
from scipy.sparse.csgraph import connected_components

from nedpf.base.arrays import Bools, Floats, Ints
from nedpf.program.builder import Program
from nedpf.program.echelon import in_echelon_form, substituted, substitution
from nedpf.program.solvers import Simplex

# The budget in matrix entries, and what a run costs besides its own: a few seconds in all.
_WORK = 60_000_000
_WORK_PER_RUN = 4_000
# Past this many directions in a part of up to this size, it pays to find those that are alike.
_MANY_DIRECTIONS = 30
_MOST_DENSE = 1_000


class Polyhedron:
    """`program` holds the constraints on the coordinates that are `free`; the others are 0."""

    def __init__(self, whole: Program) -> None:
        self._substitution = substitution(whole, _pinned(whole))
        whole = in_echelon_form(whole, self._substitution)
        self.free = np.flatnonzero(~_pinned(whole))
        self.program = _with_bounds_for_rows(whole, self.free)
        self._work_left = _WORK

    def highest(self, directions: csr_array) -> Floats:
        """The most of each `direction @ x`, which may be infinite. NaN once the budget is spent."""
        program = self.program
        directions = substituted(directions, self._substitution)[:, self.free]
        reach = np.zeros(directions.shape[0])
        if not directions.nnz:
            return reach
        pattern = block_array([[None, program.matrix.T], [program.matrix, None]])
        labels = connected_components(pattern, directed=False)[1]
        part = labels[: len(self.free)]
        row_part = labels[len(self.free) :]
        alone = np.bincount(labels)[part] == 1

        entries = directions.tocoo()
        end = np.where(entries.data > 0, program.hi[entries.col], program.lo[entries.col])
        simple = alone[entries.col]
        np.add.at(reach, entries.row[simple], (entries.data * end)[simple])

        by_column = directions.tocsc()
        for label in np.unique(part[entries.col[~simple]]).tolist():
            columns = np.flatnonzero(part == label)
            own = by_column[:, columns].tocsr()
            asked = np.flatnonzero(np.diff(own.indptr))
            piece = program.part(np.flatnonzero(row_part == label), columns)
            reach[asked] += self._highest_in(piece, own[asked])
        return reach

    def _highest_in(self, part: Program, directions: csr_array) -> Floats:
        chosen, alike, factor = _distinct(part, directions)
        work = (len(chosen) + 3) * (_WORK_PER_RUN + part.matrix.nnz)
        if not chosen.size:
            return np.zeros(len(factor))
        if work > self._work_left:
            return np.where(factor > 0, np.nan, 0.0)
        self._work_left -= work
        simplex = Simplex(part)
        reach = np.array([simplex.highest(_dense_row(directions, k)) for k in chosen.tolist()])
        return np.asarray(factor * np.where(factor > 0, reach[alike], 0.0))


def _pinned(program: Program) -> Bools:
    """The coordinates that equalities hold at 0, one after another."""
    pattern = (program.matrix[program.floor == program.ceiling] != 0).astype(np.float64)
    pinned = np.zeros(len(program.lo), bool)
    while True:
        unknowns = pattern @ ~pinned
        if not (unknowns == 1).any():
            return pinned
        pinned |= pattern.T @ (unknowns == 1) > 0
        pattern = pattern[unknowns > 1]


def _with_bounds_for_rows(whole: Program, free: Ints) -> Program:
    """On the free coordinates alone. A row that is left with one of them becomes its bound."""
    program = whole.part(np.arange(len(whole.floor)), free)
    matrix = program.matrix
    entries = np.diff(matrix.indptr)
    single = np.flatnonzero(entries == 1)
    column = matrix.indices[matrix.indptr[single]]
    ends = np.array([program.floor[single], program.ceiling[single]])
    ends /= matrix.data[matrix.indptr[single]]
    np.maximum.at(program.lo, column, ends.min(axis=0))
    np.minimum.at(program.hi, column, ends.max(axis=0))
    return program.part(np.flatnonzero(entries > 1), np.arange(len(free)))


def _distinct(part: Program, directions: csr_array) -> tuple[Ints, Ints, Floats]:
    """Directions that differ within the part: direction k is `factor[k]` × `chosen[alike[k]]`."""
    every = np.arange(directions.shape[0])
    equalities = part.matrix[part.floor == part.ceiling]
    if len(every) < _MANY_DIRECTIONS or max(equalities.shape) > _MOST_DENSE:
        return every, every, np.ones(len(every))
    within = directions @ null_space(equalities.toarray(), rcond=1e-9)
    length = np.linalg.norm(within, axis=1)
    moving = np.flatnonzero(length > 1e-8)
    alike = np.zeros(len(every), np.int64)
    factor = np.zeros(len(every))
    if not moving.size:
        return moving, alike, factor
    # Longest first, so that the one chosen from each group is the least blurred by rounding.
    moving = moving[np.argsort(-length[moving])]
    unit = (within[moving] / length[moving, None]).round(7) + 0.0
    _, first, groups = np.unique(unit, axis=0, return_index=True, return_inverse=True)
    alike[moving] = groups.ravel()
    chosen = moving[first]
    factor[moving] = length[moving] / length[chosen[alike[moving]]]
    return chosen, alike, factor


def _dense_row(matrix: csr_array, row: int) -> Floats:
    entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
    dense = np.zeros(matrix.shape[1])
    dense[matrix.indices[entries]] = matrix.data[entries]
    return dense
