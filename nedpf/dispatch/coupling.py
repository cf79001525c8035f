"""Line limits, reserve and ramps over some periods, as one quadratic program.

A period's variables are the MW taken from each segment of the envelopes, each unit's reserve, and
the bus angles. Its rows are the balances, the rated lines, each unit's headroom and the reserve.
The ramps follow all the periods.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import block_array, coo_array, csr_array, eye_array, hstack, kron, vstack

from nedpf.dispatch.ramps import Ramps
from nedpf.exact.envelope import Envelopes
from nedpf.exact.program import Program
from nedpf.grid.dc_model import dc_model
from nedpf.model.arrays import Bools, Floats, Ints
from nedpf.model.case import Case
from nedpf.model.profile import Profile


def _picker(rows: Ints, size: int) -> csr_array:
    """The matrix that adds entry k of a vector into row `rows[k]`."""
    return coo_array((np.ones(len(rows)), (rows, np.arange(len(rows)))), (size, len(rows))).tocsr()


class Coupling:
    def __init__(self, case: Case, hulls: Envelopes, profile: Profile, ramps: Ramps | None) -> None:
        self.case, self.profile, self.periods, self.ramps = case, profile, len(profile), ramps
        self.dc = dc_model(case.grid()) if case.line_limits else None
        self.lo, self.hi, self.off = profile.limits(case)
        self.fixed_cost = float((hulls.spans["cost"] * ~self.off).sum())
        self.segments = hulls.used_segments
        self.to_units = _picker(self.segments["source"], len(case.fleet))
        served = profile.demand_mw + (case.fixed_losses_mw or 0.0)
        self.load = self.dc.load_mw(served) if self.dc else served[:, None]
        self.unit_rows = (
            case.grid().rows_of(case.fleet) if self.dc else np.zeros(len(case.fleet), np.int64)
        )
        self.island = self.dc.network.island if self.dc else np.zeros(1, np.int64)
        self.anchors = self.dc.anchors if self.dc else np.zeros(1, np.int64)
        self.lines = self.dc.limited if self.dc else np.zeros(0, np.int64)
        self.shares = self.dc.load_mw(np.ones(1))[0] - self.dc.shunt_mw if self.dc else np.ones(1)
        self.top, self.required_mw = profile.reserve(case)
        can_hold = (self.top > self.lo).any(axis=0) & (case.fleet.reserve_max != 0)
        self.holders = np.flatnonzero(can_hold & self.required_mw.any())
        self.program = self._program()

    def _program(self) -> Program:
        case, dc, segments, periods = self.case, self.dc, self.segments, self.periods
        to_buses, held = _picker(self.unit_rows, self.load.shape[1]), len(self.holders)
        outflow = dc.outflow if dc else csr_array((1, 0))
        flows = dc.by_angle.tocsr()[self.lines] if dc else csr_array((0, 0))
        one_period = block_array(
            [
                [to_buses @ self.to_units, None, -outflow],
                [None, None, flows],
                [self.to_units[self.holders], eye_array(held), None],
                [None, csr_array(np.ones((1, held))), None],
            ]
        )
        self.height, self.width = one_period.shape
        need = self.load - self.lo @ to_buses.T + (dc.incidence.T @ dc.shift_mw if dc else 0.0)
        rating = dc.network.branches["rating_mw"][self.lines] if dc else np.zeros(0)
        shift = dc.shift_mw[self.lines] if dc else np.zeros(0)
        room = (self.top - self.lo)[:, self.holders]
        width = segments["x1"] - segments["x0"]
        is_on = ~self.off[:, segments["source"]]
        open_mw = np.clip(self.hi[:, segments["source"]] - segments["x0"], 0.0, width) * is_on
        angles = np.full(flows.shape[1], np.inf)

        def tiled(*parts: Floats | list[float]) -> Floats:
            return np.hstack(
                [np.broadcast_to(p, (periods, np.shape(p)[-1])) for p in parts]
            ).ravel()

        required = np.where(self.required_mw > 0, self.required_mw, -np.inf)[:, None]
        free_of_cost = np.zeros(held + len(angles))
        pivots = np.arange(periods)[:, None] * self.height + (dc.free if dc else np.zeros(0, int))
        program = Program(
            curvature=tiled((segments["m1"] - segments["m0"]) / width, free_of_cost),
            slope=tiled(segments["m0"], free_of_cost),
            lo=tiled(np.zeros(len(segments) + held), -angles),
            hi=tiled(open_mw, np.fmin(room, case.fleet.reserve_max[self.holders]), angles),
            rows=kron(eye_array(periods), one_period, format="csr"),
            floor=tiled(need, -rating - shift, np.full(held, -np.inf), required),
            ceiling=tiled(need, rating - shift, room, [np.inf]),
            pivots=pivots.ravel(),
        )
        return self._with_ramps(program) if self.ramps else program

    def _with_ramps(self, program: Program) -> Program:
        assert self.ramps
        fall, rise = self.ramps.allowance(self.lo, self.hi, self.off)
        units = np.flatnonzero(np.isfinite(np.minimum(fall, rise)).any(axis=0))
        padding = csr_array((len(units), self.width - len(self.segments)))
        change = (
            eye_array(self.periods) - eye_array(self.periods, k=-1)
            if self.periods > 1
            else eye_array(1)
        )
        rows = kron(change, hstack([self.to_units[units], padding]), format="csr")
        drift = np.diff(self.lo, axis=0, prepend=np.nan_to_num(self.ramps.before_mw)[None])
        floor, ceiling = (-fall - drift)[:, units].ravel(), (rise - drift)[:, units].ravel()
        binds = np.isfinite(floor) | np.isfinite(ceiling)
        return replace(
            program,
            rows=vstack([program.rows, rows[binds]], format="csr"),
            floor=np.concatenate([program.floor, floor[binds]]),
            ceiling=np.concatenate([program.ceiling, ceiling[binds]]),
        )

    def by_period(self, per_row: Floats) -> tuple[Floats, Floats, Floats]:
        """The entries for balances, lines and the reserve. They are views."""
        table, buses = (
            per_row[: self.periods * self.height].reshape(self.periods, -1),
            len(self.island),
        )
        return table[:, :buses], table[:, buses : buses + len(self.lines)], table[:, -1]

    def outputs(self, x: Floats) -> Floats:
        taken = x.reshape(self.periods, -1)[:, : len(self.segments)]
        return np.asarray(np.clip(self.lo + taken @ self.to_units.T, self.lo, self.hi))

    @property
    def can_respond(self) -> Bools:
        """For each period and bus, whether a unit on its island can move."""
        islands = _picker(self.island[self.unit_rows], len(self.anchors))
        return np.asarray(((self.hi > self.lo) @ islands.T)[:, self.island] > 0)
