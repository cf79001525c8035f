"""Handing a program to PIQP or HiGHS."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import piqp
from scipy.sparse import csc_matrix, csr_array, diags

from nedpf.base.arrays import Floats
from nedpf.program.builder import Program

_PIQP_SETTINGS = {
    "eps_abs": 1e-8,
    "eps_rel": 1e-12,
    "eps_duality_gap_abs": 1e-10,
    "eps_duality_gap_rel": 1e-11,
    "max_iter": 120,
}
_TRIANGULAR = 1  # HiGHS's name for a Hessian given by its lower half.
Attempts = tuple[dict[str, Any], ...]
# Reactances that span many powers of ten can stall the first attempt.
PIQP_ATTEMPTS: Attempts = (
    {},
    {
        "iterative_refinement_always_enabled": True,
        "reg_lower_limit": 1e-13,
        "reg_finetune_lower_limit": 1e-15,
    },
    {"preconditioner_iter": 0, "iterative_refinement_always_enabled": True},
)


@dataclass(frozen=True, eq=False)
class Solution:
    """A row's dual is what the cost rises by when its limits rise by 1."""

    x: Floats
    duals: Floats


def minimise(
    program: Program, price_scale: float, attempts: Attempts = PIQP_ATTEMPTS
) -> Solution | None:
    """By PIQP. None where it finds no solution, for whatever reason."""
    # An interior-point method needs an interior, so fixed variables are taken out.
    free = program.lo < program.hi
    x = np.where(free, 0.0, program.lo)
    taken = program.matrix @ x
    floor = program.floor - taken
    ceiling = program.ceiling - taken
    matrix = program.matrix[:, free]
    has_variable = np.asarray(abs(matrix).sum(axis=1)) > 0
    if (np.maximum(floor, -ceiling)[~has_variable] > 1e-7).any():
        return None
    duals = np.zeros(len(floor))
    if not free.any():
        return Solution(x, duals)
    live = has_variable & program.has_limit
    equal = live & (floor == ceiling)
    between = live & (floor != ceiling)
    data = (
        csc_matrix(diags(program.curvature[free] / price_scale)),
        program.slope[free] / price_scale,
        csc_matrix(matrix[equal]),
        floor[equal],
        csc_matrix(matrix[between]),
        floor[between],
        ceiling[between],
        program.lo[free],
        program.hi[free],
    )
    for settings in attempts:
        if result := _run_piqp(data, settings):
            x[free] = np.clip(result.x, program.lo[free], program.hi[free])
            duals[equal] = -result.y
            duals[between] = result.z_l - result.z_u
            return Solution(x, duals * price_scale)
    return None


def _run_piqp(data: tuple[Any, ...], settings: dict[str, Any]) -> Any:
    solver = piqp.SparseSolver()
    for name, value in (_PIQP_SETTINGS | settings).items():
        setattr(solver.settings, name, value)
    solver.setup(*data)
    status = solver.solve()
    info = solver.result.info
    # A run that stalls just short of these tight tolerances is still worth verifying.
    is_close = info.primal_res < 1e-7 and info.dual_res < 1e-5 and info.duality_gap_rel < 1e-7
    return solver.result if status == piqp.PIQP_SOLVED or is_close else None


class Simplex:
    """A program's constraints in HiGHS, which starts each objective from the last one's answer."""

    def __init__(self, program: Program) -> None:
        self._highs = highs_with(program)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("simplex_strategy", 4)  # Primal, since only the costs change.
        self._columns = np.arange(len(program.lo), dtype=np.int32)

    def highest(self, objective: Floats) -> float:
        """The most that `objective @ x` can be, for a feasible program. NaN if HiGHS fails."""
        self._highs.changeColsCost(len(objective), self._columns, -objective)
        self._highs.run()
        status = self._highs.getModelStatus().name
        if status == "kOptimal":
            return -float(self._highs.getObjectiveValue())
        return np.inf if status in ("kUnbounded", "kUnboundedOrInfeasible") else np.nan


def highs_with(program: Program) -> Any:
    import highspy  # Most dispatches never need it.

    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    size = len(program.lo)
    highs.addVars(size, program.lo, program.hi)
    highs.changeColsCost(size, np.arange(size, dtype=np.int32), program.slope)
    whole = np.flatnonzero(program.integer).astype(np.int32)
    highs.changeColsIntegrality(len(whole), whole, np.ones(len(whole), np.uint8))
    live = program.has_limit
    add_rows(highs, program.matrix[live], program.floor[live], program.ceiling[live])
    if program.curvature.any():
        diagonal = np.arange(size, dtype=np.int32)
        highs.passHessian(size, size, _TRIANGULAR, diagonal, diagonal, program.curvature)
    return highs


def add_rows(highs: Any, matrix: csr_array, floor: Floats, ceiling: Floats) -> None:
    starts = matrix.indptr[:-1]
    highs.addRows(len(floor), floor, ceiling, matrix.nnz, starts, matrix.indices, matrix.data)
