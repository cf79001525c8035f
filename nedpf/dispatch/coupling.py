"""Line limits, reserve and ramps over some periods, as one quadratic program.

A period's variables are the MW taken from each segment of the envelopes, each unit's reserve, and
the bus angles. Its rows are the balances, the rated lines, each unit's headroom and the reserve.
The ramps follow all the periods.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import block_array, coo_array, csr_array, eye_array, hstack, kron, vstack

from nedpf.dispatch.ramps import Ramps
from nedpf.exact.envelope import Envelopes
from nedpf.exact.program import Program, least_violation, lower_bound, minimise
from nedpf.grid.dc_model import dc_model
from nedpf.model.arrays import Floats, Ints
from nedpf.model.case import Case
from nedpf.model.profile import Profile
from nedpf.model.words import listing, number

_NOTICEABLE_MW = 1e-6


@dataclass(frozen=True, eq=False)
class Schedule:
    """Arrays are indexed by period first. `bound` is for the sum of the periods' costs in $/h."""

    p_mw: Floats
    price: Floats
    bus_price: Floats
    shadow_price: Floats
    reserve_price: Floats
    bound: float


@dataclass(frozen=True)
class Cause:
    """Why a period cannot be met. `shortfall_mw` is negative for a surplus."""

    text: str
    shortfall_mw: float


def _picker(rows: Ints, size: int) -> csr_array:
    """The matrix that adds entry k of a vector into row `rows[k]`."""
    return coo_array((np.ones(len(rows)), (rows, np.arange(len(rows)))), (size, len(rows))).tocsr()


class Coupling:
    def __init__(self, case: Case, hulls: Envelopes, profile: Profile, ramps: Ramps | None) -> None:
        self.case, self.periods, self.ramps = case, len(profile), ramps
        self.dc = dc_model(case.grid()) if case.line_limits else None
        self.lo, self.hi, off = profile.limits(case)
        self.fixed_cost = float((hulls.spans["cost"] * ~off).sum())
        self.segments = hulls.used_segments
        self.to_units = _picker(self.segments["source"], len(case.fleet))
        served = profile.demand_mw + (case.fixed_losses_mw or 0.0)
        self.load = self.dc.load_mw(served) if self.dc else served[:, None]
        self.unit_rows = (
            case.grid().rows_of(case.fleet) if self.dc else np.zeros(len(off.T), np.int64)
        )
        self.island = self.dc.network.island if self.dc else np.zeros(1, np.int64)
        self.anchors = self.dc.anchors if self.dc else np.zeros(1, np.int64)
        self.lines = self.dc.limited if self.dc else np.zeros(0, np.int64)
        self.holders = np.flatnonzero(
            (case.curves.p_max > case.curves.p_min)
            & (case.fleet.reserve_max != 0)
            & (case.required_reserve_mw > 0)
        )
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
        room = (self.hi - self.lo)[:, self.holders]
        width = segments["x1"] - segments["x0"]
        is_on = (self.lo == case.curves.p_min)[:, segments["source"]]
        open_mw = np.clip(self.hi[:, segments["source"]] - segments["x0"], 0.0, width) * is_on
        angles = np.full(flows.shape[1], np.inf)

        def by_period(*parts: Floats | list[float]) -> Floats:
            return np.hstack(
                [np.broadcast_to(p, (periods, np.shape(p)[-1])) for p in parts]
            ).ravel()

        free_of_cost = np.zeros(held + len(angles))
        pivots = np.arange(periods)[:, None] * self.height + (dc.free if dc else np.zeros(0, int))
        program = Program(
            curvature=by_period((segments["m1"] - segments["m0"]) / width, free_of_cost),
            slope=by_period(segments["m0"], free_of_cost),
            lo=by_period(np.zeros(len(segments) + held), -angles),
            hi=by_period(open_mw, np.fmin(room, case.fleet.reserve_max[self.holders]), angles),
            rows=kron(eye_array(periods), one_period, format="csr"),
            floor=by_period(
                need, -rating - shift, np.full(held, -np.inf), [case.required_reserve_mw]
            ),
            ceiling=by_period(need, rating - shift, room, [np.inf]),
            pivots=pivots.ravel(),
        )
        if not case.required_reserve_mw:
            program.floor[self.height - 1 :: self.height] = -np.inf
        return self._with_ramps(program) if self.ramps else program

    def _with_ramps(self, program: Program) -> Program:
        assert self.ramps
        fall, rise = self.ramps.allowance(self.lo, self.hi)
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

    def _by_period(self, per_row: Floats) -> tuple[Floats, Floats, Floats]:
        """The entries for balances, lines and the reserve. They are views."""
        table, buses = (
            per_row[: self.periods * self.height].reshape(self.periods, -1),
            len(self.island),
        )
        return table[:, :buses], table[:, buses : buses + len(self.lines)], table[:, -1]

    def solve(self, give_mw: Floats | None = None) -> Schedule | None:
        """The least-cost schedule, with each row's limits eased by `give_mw`."""
        program = self.program
        if give_mw is not None:
            # A little more than is needed, so that the eased program has an interior.
            eased = give_mw + 100 * _NOTICEABLE_MW * np.sign(give_mw)
            is_balance = program.floor == program.ceiling
            floor = program.floor + np.where(is_balance, eased, np.minimum(eased, 0.0))
            ceiling = program.ceiling + np.where(is_balance, eased, np.maximum(eased, 0.0))
            program = replace(program, floor=floor, ceiling=ceiling)
        solution = minimise(program, self.case.curves.typical_price)
        if solution is None:
            return None
        taken = solution.x.reshape(self.periods, -1)[:, : len(self.segments)]
        p_mw = np.clip(self.lo + taken @ self.to_units.T, self.lo, self.hi)
        bus_price, line_price, reserve_price = self._by_period(solution.prices.copy())
        can_move = (self.hi > self.lo) @ _picker(self.island[self.unit_rows], len(self.anchors)).T
        bus_price[can_move[:, self.island] == 0] = np.nan
        shares = self.dc.load_mw(np.ones(1))[0] - self.dc.shunt_mw if self.dc else np.ones(1)
        shadow_price = np.zeros((self.periods, len(self.dc.shift_mw) if self.dc else 0))
        shadow_price[:, self.lines] = np.abs(line_price)
        noise = 1e-7 * self.case.curves.typical_price
        return Schedule(
            p_mw=p_mw,
            price=bus_price[:, shares != 0] @ shares[shares != 0],
            bus_price=bus_price,
            shadow_price=np.where(shadow_price > noise, shadow_price, 0.0),
            reserve_price=np.where(reserve_price > noise, reserve_price, 0.0),
            bound=self.fixed_cost + lower_bound(program, solution.prices),
        )

    def least_give(self) -> Floats | None:
        """The least easing of rows that admits a schedule: reserve first, then lines, then load."""
        weights = np.zeros((2, len(self.program.floor)))
        # Of two periods that could take the blame, the later does; a surplus is the last resort.
        lateness = 1.0 + 0.1 * np.linspace(1.0, 0.0, self.periods)[:, None]
        for side, balance_weight in zip(weights, (300.0, 100.0), strict=True):
            balances, lines, reserve = self._by_period(side)
            balances[:, self.anchors] = balance_weight * lateness
            lines[:], reserve[:] = 3.0 * lateness, 0.1 * lateness[:, 0]
        give = least_violation(self.program, weights)
        return None if give is None else np.where(np.abs(give) > _NOTICEABLE_MW, give, 0.0)

    def causes(self, give_mw: Floats) -> dict[int, Cause]:
        """For each period that needed easing, what is at fault and by how much."""
        balances, lines, reserve = self._by_period(give_mw)
        failed = np.flatnonzero(balances.any(axis=1) | lines.any(axis=1) | (reserve != 0))
        return {t: self._cause(t, balances[t], lines[t], reserve[t]) for t in failed.tolist()}

    def _cause(self, period: int, balances: Floats, lines: Floats, reserve: float) -> Cause:
        texts, network = [], self.dc.network if self.dc else None
        for row in np.flatnonzero(balances)[:5]:
            is_one = network is None or len(self.anchors) == 1
            where = "the fleet" if is_one or not network else network.island_name(self.island[row])
            inside = self.island[self.unit_rows] == self.island[row]
            load = self.load[period, self.island == self.island[row]].sum()
            in_reach = self.lo[period, inside].sum() <= load <= self.hi[period, inside].sum()
            texts.append(
                f"{'Within its ramps, ' if in_reach and self.ramps else ''}{where} "
                f"{'is short by' if balances[row] < 0 else 'has a surplus of'} "
                f"{number(abs(balances[row]))} MW against a load of {number(load)} MW."
            )
        if network and lines.any():
            worst = np.argsort(-np.abs(lines))[: np.count_nonzero(lines)]
            needs = listing(
                (
                    f"{network.branch_name(self.lines[k])} by {number(abs(lines[k]))} MW"
                    for k in worst
                ),
                5,
            )
            texts.append(
                f"No dispatch keeps every line within its rating. The least overload is {needs}. "
                "Raise the ratings by that much, or lower the demand."
            )
        if reserve:
            wanted = self.case.required_reserve_mw
            texts.append(
                f"The reserve is short by {number(-reserve)} MW: the fleet can hold at most "
                f"{number(max(wanted + reserve, 0))} of the {number(wanted)} MW required. Lower "
                "the "
                "requirement or the demand, or raise reserve_max."
            )
        shortfall = -balances.sum() if balances.any() else np.abs(lines).sum() - reserve
        return Cause(" ".join(text[0].upper() + text[1:] for text in texts), float(shortfall))
