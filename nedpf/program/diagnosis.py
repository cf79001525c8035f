"""Why a program has no solution: the least easing of its rows that gives it one."""

from dataclasses import replace

import numpy as np
from scipy.sparse import eye_array, hstack

from nedpf.base import progress
from nedpf.base.arrays import Bools, Floats
from nedpf.model.settings import Settings
from nedpf.program.blame import at_fault
from nedpf.program.blocks.block import Block, Cause
from nedpf.program.builder import NamedProgram, Program
from nedpf.program.highs_run import minimise_by_highs
from nedpf.program.problem import Problem
from nedpf.program.scope import Scope
from nedpf.program.solvers import minimise

_NOTICEABLE_MW = 1e-6


def diagnose(scope: Scope) -> dict[int, Cause]:
    """The cause in periods that are at fault. Empty if none is, or if the solver fails."""
    blamed = _least_easing(scope) or {}
    if not (blamed and scope.ramps):
        return blamed

    def trial(periods: slice, served: Bools, period: int) -> dict[int, Cause] | None:
        return _least_easing(replace(scope.from_any_start(periods), served=served), period)

    return at_fault(blamed, scope.served, trial, Settings.time_limit_s)


def _least_easing(scope: Scope, only: int | None = None) -> dict[int, Cause] | None:
    problem = Problem(scope, elastic=True)
    while True:
        easing = Easing(problem.program, problem.blocks, only)
        solution = minimise(easing.program, 1.0) or minimise_by_highs(easing.program)
        if solution is None:
            return None
        x = solution.x
        # With no pairs yet, the fault lies with the network as it stands.
        if not (problem.outages and problem.outages.pairs.size):
            return easing.causes(x)
        added = problem.outages.overloaded(x)
        if not added.size:
            return easing.causes(x)
        progress.report("No dispatch is secure. Finding the least that must give way.", 0.5)
        problem = Problem(problem.scope.with_pairs(added), elastic=True)


class Easing:
    """`program` lets rows pass their limits at the blocks' penalties, and has no other cost.

    If `only` is given, the rows of all other periods hold.
    """

    def __init__(self, strict: NamedProgram, blocks: list[Block], only: int | None = None) -> None:
        self._strict = strict
        self._blocks = blocks
        # Of two periods that could take the blame, the later does.
        blame = 1.0 + 0.1 * np.linspace(1.0, 0.0, len(strict.fixed_cost))[:, None]
        if only is not None:
            blame[np.arange(len(blame)) != only] = 0.0
        above, below = np.zeros((2, len(strict.floor)))
        for block in blocks:
            for name, penalty in block.penalties().items():
                above[strict.rows[name]] = blame * penalty.above
                below[strict.rows[name]] = blame * penalty.below
        may_rise = np.flatnonzero((above > 0) & np.isfinite(strict.ceiling))
        may_fall = np.flatnonzero((below > 0) & np.isfinite(strict.floor))
        identity = eye_array(len(strict.floor), format="csc")
        self._slacks = hstack([-identity[:, may_rise], identity[:, may_fall]])
        own = len(strict.lo)
        added = self._slacks.shape[1]
        self.program = Program(
            curvature=np.zeros(own + added),
            slope=np.concatenate([np.zeros(own), above[may_rise], below[may_fall]]),
            lo=np.concatenate([strict.lo, np.zeros(added)]),
            hi=np.concatenate([strict.hi, np.full(added, np.inf)]),
            matrix=hstack([strict.matrix, self._slacks], format="csr"),
            floor=strict.floor,
            ceiling=strict.ceiling,
            integer=np.concatenate([strict.integer, np.zeros(added, bool)]),
        )

    def causes(self, x: Floats) -> dict[int, Cause]:
        strict = self._strict
        excess_mw = -(self._slacks @ x[len(strict.lo) :])
        excess_mw[np.abs(excess_mw) <= _NOTICEABLE_MW] = 0.0
        causes = {}
        for period in np.unique(strict.row_period[excess_mw != 0]).tolist():
            by_name = {name: excess_mw[rows[period]] for name, rows in strict.rows.items()}
            parts = (block.cause_at(period, by_name, x) for block in self._blocks)
            found = [part for part in parts if part]
            causes[period] = replace(found[0], text=" ".join(part.text for part in found))
        return causes
