"""A start for the search over all periods that keeps every ramp, zone and balance.

Trades between two units cannot always reach one. It is the least cost of the units' envelopes, by
the simplex method, whose corners keep the ramps exactly and lie at valve points where they can.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import block_array, csr_array, diags_array, eye_array

from nedpf.base.arrays import Bools, Floats, Ints
from nedpf.exact.envelope import envelopes
from nedpf.model.curves import EDGE_MW, Curves
from nedpf.model.losses import LossFormula
from nedpf.program.builder import Program
from nedpf.program.highs_run import HighsRun
from nedpf.search.dynamic.state import Problem

# Under Kron losses each round is held this much nearer to the last, so the tangent's error fades.
_NARROWING = 8
_MOST_ROUNDS = 10
_SEARCHING = "Finding a dispatch that keeps the ramps."


def feasible_start(
    problem: Problem, losses: LossFormula, served: Bools, near_mw: Floats, deadline: float
) -> Floats | None:
    """`near_mw` keeps the ramps, and balances by unserved energy. None if time runs out.

    Energy is left unserved only where it pays at its price, or where nothing else can balance.
    """
    curves = Curves(problem.ranges, np.append(problem.first[:, :-1], len(problem.ranges)))
    reach_mw = np.inf
    for _ in range(_MOST_ROUNDS):
        weights = np.array([losses.weights(p_mw) for p_mw in near_mw])
        move_mw = _cheapest_move(
            problem, curves, weights * served[:, None], near_mw, reach_mw, deadline
        )
        if move_mw is None:
            return None
        before_mw = near_mw
        near_mw = before_mw + move_mw
        missing_mw = np.array(
            [
                losses.delivered_mw(before) - losses.delivered_mw(now)
                for before, now in zip(before_mw, near_mw, strict=True)
            ]
        )
        near_mw[:, -1] += missing_mw
        if losses.is_fixed or np.abs(missing_mw[served]).max() <= 0.1 * EDGE_MW:
            break
        reach_mw = min(reach_mw, np.abs(move_mw).max()) / _NARROWING
    return near_mw


def _cheapest_move(
    problem: Problem,
    curves: Curves,
    weights: Floats,
    near_mw: Floats,
    reach_mw: float,
    deadline: float,
) -> Floats | None:
    """`curves` has a unit for each period and unit. The variables are its segments' moves."""
    segments = envelopes(curves).used_segments
    unit = segments["source"]
    held_mw = np.clip(near_mw.ravel(), curves.p_min, curves.p_max)
    from_mw = np.clip(held_mw[unit], segments["x0"], segments["x1"])
    moves = _sums(unit, len(curves))

    periods, units = near_mw.shape
    balance = _sums(np.repeat(np.arange(periods), units), periods) @ diags_array(weights.ravel())
    owed_mw = balance @ (near_mw.ravel() - held_mw)

    changes = eye_array(len(curves)) - eye_array(len(curves), k=-units)
    change_mw = np.diff(held_mw.reshape(periods, units), axis=0, prepend=problem.before_mw[None])
    fall_mw = np.nan_to_num(problem.fall_mw + change_mw, nan=np.inf, posinf=np.inf).ravel()
    rise_mw = np.nan_to_num(problem.rise_mw - change_mw, nan=np.inf, posinf=np.inf).ravel()

    # A whole number for each zone says whether the output lies above it.
    zoned, zone_lo, zone_hi = _zones(curves)
    lowest_mw = curves.p_min[zoned]
    no_limit = np.full(len(zoned), np.inf)
    rows = [
        [balance @ moves, None],
        [changes @ moves, None],
        [moves[zoned], diags_array(lowest_mw - zone_hi)],
        [moves[zoned], diags_array(zone_lo - curves.p_max[zoned])],
    ]
    # Unserved energy must be free to take up whatever the last round left.
    own_reach_mw = np.where(unit % units == units - 1, np.inf, reach_mw)
    program = Program(
        curvature=np.zeros(len(unit) + len(zoned)),
        slope=np.append((segments["m0"] + segments["m1"]) / 2, np.zeros(len(zoned))),
        lo=np.append(np.maximum(segments["x0"] - from_mw, -own_reach_mw), np.zeros(len(zoned))),
        hi=np.append(np.minimum(segments["x1"] - from_mw, own_reach_mw), np.ones(len(zoned))),
        matrix=csr_array(block_array(rows)),
        floor=np.concatenate([owed_mw, -fall_mw, lowest_mw - held_mw[zoned], -no_limit]),
        ceiling=np.concatenate([owed_mw, rise_mw, no_limit, zone_lo - held_mw[zoned]]),
        integer=np.arange(len(unit) + len(zoned)) >= len(unit),
    )
    x = _corner(program, periods * curves.typical_price, deadline)
    if x is None:
        return None
    return np.asarray((held_mw + moves @ x[: len(unit)]).reshape(near_mw.shape) - near_mw)


def _sums(group: Ints, groups: int) -> csr_array:
    items = np.arange(len(group))
    return csr_array((np.ones(len(group)), (group, items)), (groups, len(group)))


def _zones(curves: Curves) -> tuple[Ints, Floats, Floats]:
    """The unit of each gap between two ranges, and the gap's two edges."""
    below = curves.ranges["hi"][:-1]
    above = curves.ranges["lo"][1:]
    is_gap = (above > below + EDGE_MW) & (np.diff(curves.unit) == 0)
    return curves.unit[1:][is_gap], below[is_gap], above[is_gap]


def _corner(program: Program, near_enough: float, deadline: float) -> Floats | None:
    """Whole numbers come only nearly whole, so the rest is solved again with them rounded."""
    if program.integer.any():
        run = HighsRun(program, deadline, mip_rel_gap=0.0, mip_abs_gap=near_enough)
        run.wait_saying(_SEARCHING)
        if run.x is None:
            return None
        lo = np.where(program.integer, run.x.round(), program.lo)
        hi = np.where(program.integer, run.x.round(), program.hi)
        program = replace(program, lo=lo, hi=hi)
    run = HighsRun(program.relaxed(), np.inf, primal_feasibility_tolerance=EDGE_MW)
    run.wait_saying(_SEARCHING)
    return run.x
