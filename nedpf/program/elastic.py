"""A program whose rows may give way, at a price."""

from dataclasses import replace

import numpy as np
from scipy.sparse import eye_array, hstack

from nedpf.base.arrays import Floats
from nedpf.base.errors import GRAVEST_FIRST
from nedpf.program.assembly import Assembly
from nedpf.program.builder import Program
from nedpf.program.limits.limit import Cause, limits_in

_NOTICEABLE_MW = 1e-6


class ElasticProgram:
    """`program` lets rows be broken at the limits' penalties, and has no other cost.

    If `only` is given, the rows of all other periods hold.
    """

    def __init__(self, assembly: Assembly, only: int | None = None) -> None:
        self._strict = strict = assembly.program
        self._limits = limits_in(assembly)
        # Of two periods that could take the blame, the later does.
        blame = 1.0 + 0.1 * np.linspace(1.0, 0.0, len(strict.fixed_cost))[:, None]
        if only is not None:
            blame[np.arange(len(blame)) != only] = 0.0
        above, below = np.zeros((2, len(strict.floor)))
        for limit in self._limits:
            for name, penalty in limit.penalties().items():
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
            parts = (limit.cause(period, by_name, x) for limit in self._limits)
            found = sorted(filter(None, parts), key=lambda part: GRAVEST_FIRST.index(part.short_of))
            causes[period] = replace(found[0], text=" ".join(part.text for part in found))
        return causes
