"""Valve points over a day, beside HiGHS on a piecewise model in the same time."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

import nedpf
from benchmarks.timing import duration, figure, timed
from nedpf.io.fleet.writer import fleet_columns
from tests.support import case_of

BEST = {"dynamic-5": 42524.28, "dynamic-5-losses": 42984.48, "dynamic-10": 1016263.99}
PIECES_PER_RIPPLE = 4


def _copies(case, times):
    columns = {
        key: list(values) * times
        for key, values in fleet_columns(case.fleet).items()
        if key != "name"
    }
    profile = replace(case.profile, demand_mw=case.profile.demand_mw * times)
    return replace(case_of(**columns), name=f"{case.name} × {times}", profile=profile)


def _by_highs(case, seconds):
    """The true cost of its answer. Each piece of a curve fills only once the one before is full."""
    fleet = case.fleet
    curves = fleet.curves
    widths, rises, owners = [], [], []
    for i, r in enumerate(curves.ranges):
        ends = np.append(np.arange(r["lo"], r["hi"], np.pi / r["f"] / PIECES_PER_RIPPLE), r["hi"])
        widths += np.diff(ends).tolist()
        rises += np.diff(curves.take(np.array([i])).cost(ends[:, None])[:, 0]).tolist()
        owners += [i] * (len(ends) - 1)
    pieces, hours = len(widths), len(case.profile)
    output = sparse.csr_array((widths, (owners, range(pieces))), shape=(len(fleet), pieces))
    output = sparse.hstack([output, 0 * output])
    followed = np.flatnonzero(np.diff(owners) == 0)
    eye = sparse.eye_array(pieces, format="csr")
    in_order = sparse.block_array(
        [[eye[followed], -eye[followed]], [-eye[followed + 1], eye[followed]]]
    )
    each_hour = sparse.eye_array(hours)
    change = sparse.eye_array(hours - 1, hours, k=1) - sparse.eye_array(hours - 1, hours)
    rest_mw = case.profile.demand_mw - curves.p_min.sum()
    found = milp(
        np.tile(rises + [0] * pieces, hours),
        integrality=np.tile([0] * pieces + [1] * pieces, hours),
        bounds=Bounds(0, 1),
        constraints=[
            LinearConstraint(sparse.kron(each_hour, in_order), 0),
            LinearConstraint(sparse.kron(each_hour, output.sum(axis=0)[None]), rest_mw, rest_mw),
            LinearConstraint(
                sparse.kron(change, output),
                -np.tile(fleet.ramp_down, hours - 1),
                np.tile(fleet.ramp_up, hours - 1),
            ),
        ],
        options={"time_limit": seconds},
    )
    if found.x is None:
        return None
    return curves.cost(curves.p_min + found.x.reshape(hours, -1) @ output.T).sum()


def dynamic():
    ten = nedpf.load_case("dynamic-10")
    nedpf.solve_profile(ten, time_limit_s=0.1)
    for case in (*map(nedpf.load_case, BEST), _copies(ten, 3), _copies(ten, 10)):
        seconds, run = timed(lambda case=case: nedpf.solve_profile(case))
        if run.total_cost > 1.0001 * BEST.get(case.name, np.inf) or not run.met.all():
            raise SystemExit(f"{case.name} costs {run.total_cost}.")
        text = f"{run.total_cost:,.2f} $ in {duration(seconds)}, gap {run.gap:.2%}"
        if case.losses.is_fixed:
            peer = _by_highs(case, seconds)
            text += (
                "; HiGHS has no answer"
                if peer is None
                else f"; HiGHS is {peer / run.total_cost - 1:.2%} dearer"
            )
        figure(f"`{case.name}`", text)
