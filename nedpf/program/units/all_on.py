"""Each unit's output: its minimum, and the MW taken from each segment of its convex envelope."""

import numpy as np

from nedpf.exact.envelope import envelopes
from nedpf.program.blocks.block import Block
from nedpf.program.builder import Builder
from nedpf.program.scope import Scope


class Output(Block):
    """A store's output here is its discharge alone."""

    def __init__(self, builder: Builder, scope: Scope) -> None:
        case = scope.case
        hulls = envelopes(case.discharge_curves if scope.stores else case.curves)
        segments = hulls.used_segments
        limits = scope.limits
        unit = segments["source"]
        width_mw = segments["x1"] - segments["x0"]
        open_mw = np.where(limits.off[:, unit], 0.0, width_mw)
        served = scope.served[:, None]
        taken_mw = builder.variables(
            len(segments),
            lo=np.clip(limits.lo[:, unit] - segments["x0"], 0.0, open_mw),
            hi=np.clip(limits.hi[:, unit] - segments["x0"], 0.0, open_mw),
            slope=np.where(served, segments["m0"], 0.0),
            curvature=np.where(served, (segments["m1"] - segments["m0"]) / width_mw, 0.0),
        )
        least_mw = np.where(limits.off, 0.0, hulls.spans["lo"])
        self.p_mw = taken_mw.summed_into(unit, len(case.fleet)).plus(least_mw)
        self.fixed_cost = np.where(scope.served, ~limits.off @ hulls.spans["cost"], 0.0)
