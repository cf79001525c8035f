"""Solving a program's equalities for as many of its coordinates as they decide.

On a network they are dense, and hide that few prices are open and that those are independent.
"""

from dataclasses import replace

import numpy as np
from scipy.linalg import qr, solve_triangular
from scipy.sparse import block_array, csr_array, diags_array, eye_array, vstack
from scipy.sparse.csgraph import connected_components

from nedpf.base.arrays import Bools
from nedpf.program.builder import Program

# A smaller set of equalities hides little, and a larger takes seconds to solve.
_LEAST_COORDINATES = 30
_MOST_COORDINATES = 3_000
_ROUNDING = 1e-9


def substitution(program: Program, is_pinned: Bools) -> csr_array:
    """S, such that x = S·x for every x that keeps the equalities.

    They must all be held at 0. A coordinate that they decide or that `is_pinned` at 0 has an empty
    column.
    """
    free = np.flatnonzero(~is_pinned)
    equalities = program.matrix[program.floor == program.ceiling][:, free]
    pattern = block_array([[None, equalities.T], [equalities, None]])
    labels = connected_components(pattern, directed=False)[1][: len(free)]
    sizes = np.bincount(labels)
    whole = diags_array(np.where(is_pinned, 0.0, 1.0), format="csr")
    for label in np.flatnonzero((sizes >= _LEAST_COORDINATES) & (sizes <= _MOST_COORDINATES)):
        block = equalities[:, labels == label]
        block = block[np.diff(block.indptr) > 0]
        triangle, order = qr(block.toarray(), mode="r", pivoting=True)
        pivots = np.abs(triangle.diagonal())
        rank = np.count_nonzero(pivots > _ROUNDING * pivots[0])
        decided, others = np.split(free[labels == label][order], [rank])
        weight = -solve_triangular(triangle[:rank, :rank], triangle[:rank, rank:])
        row, column = np.nonzero(np.abs(weight) > _ROUNDING)
        whole += csr_array((weight[row, column], (decided[row], others[column])), whole.shape)
        whole -= csr_array((np.ones(rank), (decided, decided)), whole.shape)
    return csr_array(whole)


def substituted(rows: csr_array, substitution: csr_array) -> csr_array:
    rows = csr_array(rows @ substitution)
    rows.data[np.abs(rows.data) <= _ROUNDING] = 0.0
    rows.eliminate_zeros()
    return rows


def in_echelon_form(program: Program, substitution: csr_array) -> Program:
    """The same polyhedron. A coordinate that is decided stands only in its own equality."""
    own = (eye_array(len(program.lo), format="csr") - substitution)[substitution.diagonal() == 0]
    zeros = np.zeros(own.shape[0])
    return replace(
        program,
        matrix=vstack([substituted(program.matrix, substitution), own], format="csr"),
        floor=np.append(program.floor, zeros),
        ceiling=np.append(program.ceiling, zeros),
    )
