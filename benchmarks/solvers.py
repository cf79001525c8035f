"""The solvers against pymoo, Clarabel and SCIP."""

import clarabel
import numpy as np
import pyscipopt
from pymoo.algorithms.soo.nonconvex.pattern import PatternSearch
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from scipy import sparse

import nedpf
from benchmarks.timing import agree, race, row, year_of
from tests.support import MATPOWER

FLEETS = ("case118", "case_ACTIVSg2000", "case_ACTIVSg10k", "case_ACTIVSg70k")


def pattern_search():
    case = nedpf.load_case("ieee-30")
    form = nedpf.formulate(case)

    class Angles(Problem):
        def _evaluate(self, theta, out, *_, **__):
            s = np.sin(theta) ** 2
            out["F"] = ((s @ form.M) * s).sum(axis=1) + s @ form.V + form.K

    problem, start = Angles(n_var=5, xl=0, xu=np.pi / 2), form.angles(case.fleet.p_start)
    # The peer is told the optimum, and stops as soon as it is within 1e-6 of it.
    enough = ("fmin", nedpf.solve(case).cost * (1 + 1e-6))
    (ours_s, ours), (peer_s, peer) = race(
        lambda: nedpf.solve(case).cost,
        lambda: minimize(problem, PatternSearch(x0=start), enough, seed=1).F[0],
    )
    agree(ours, peer)
    row("`ieee-30` by Hooke-Jeeves", "pymoo PatternSearch", ours_s, peer_s, 100)


def clarabel_dispatch(case):
    """A function of the demand. The peer gets plain arrays of only the units that can move."""
    ranges = case.curves.ranges
    free, held = ranges[ranges["hi"] > ranges["lo"]], ranges[ranges["hi"] == ranges["lo"]]
    lo, hi, a, b = (free[name].copy() for name in ("lo", "hi", "a", "b"))
    held_mw, n = held["lo"].sum(), len(free)
    constant = ranges["c"].sum() + (held["a"] * held["lo"] + held["b"]) @ held["lo"]

    def least_cost(demand_mw):
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.tol_gap_rel = False, 1e-6
        rows = np.column_stack([np.zeros(n, int), 1 + np.arange(n), 1 + n + np.arange(n)])
        limits = sparse.csc_matrix(
            (np.tile([1.0, 1.0, -1.0], n), rows.ravel(), 3 * np.arange(n + 1))
        )
        curvature = sparse.csc_matrix((2 * a, np.arange(n), np.arange(n + 1)))
        cones = [clarabel.ZeroConeT(1), clarabel.NonnegativeConeT(2 * n)]
        sides = np.concatenate([[demand_mw - held_mw], hi, -lo])
        return (
            clarabel.DefaultSolver(curvature, b, limits, sides, cones, settings).solve().obj_val
            + constant
        )

    return least_cost


def convex():
    for name in FLEETS:
        case = nedpf.load_case(MATPOWER / f"{name}.m")
        peer, units = clarabel_dispatch(case), int(case.fleet.in_service.sum())
        for method, target in (("hooke-jeeves", 1), ("exact", 20))[: 1 + (units > 1000)]:
            (ours_s, ours), (peer_s, cost) = race(
                lambda case=case, method=method: nedpf.solve(case, method=method),
                lambda case=case, peer=peer: peer(case.demand_mw),
            )
            agree(ours.cost, cost, 2e-6)
            agree(ours.cost, ours.lower_bound)
            row(f"`{method}`, {units:,} units", "Clarabel", ours_s, peer_s, target)


def year():
    case = nedpf.load_case(MATPOWER / "case_ACTIVSg10k.m")
    peer, demands, sample = clarabel_dispatch(case), year_of(case), slice(0, None, 365)
    (ours_s, ours), (peer_s, cost) = race(
        lambda: nedpf.solve_profile(case, demands).cost[sample].sum(),
        lambda: sum(map(peer, demands[sample])),
    )
    agree(ours, cost, 2e-6)
    row("8,760 hours × 1,937 units", "Clarabel, scaled from 24 hours", ours_s, peer_s * 365, 500)


def scip_dispatch(case):
    """The ripple's absolute value as two inequalities. Returns the best cost and the bound."""
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams({"limits/time": 60, "limits/gap": 1e-6})
    outputs, costs = [], []
    for r in case.curves.ranges:
        p, ripple, smooth = (
            model.addVar(lb=r["lo"], ub=r["hi"]),
            model.addVar(ub=abs(r["e"])),
            model.addVar(),
        )
        for sign in (1, -1):
            model.addCons(
                ripple >= sign * float(r["e"]) * pyscipopt.sin(float(r["f"]) * (float(r["lo"]) - p))
            )
        model.addCons(smooth >= float(r["a"]) * p * p + float(r["b"]) * p + float(r["c"]))
        outputs.append(p)
        costs += [ripple, smooth]
    model.addCons(pyscipopt.quicksum(outputs) == case.demand_mw)
    model.setObjective(pyscipopt.quicksum(costs))
    model.optimize()
    return model.getObjVal(), model.getDualbound()


def valve_points():
    for name, target in (("valve-13", 10), ("valve-40", 100)):
        case = nedpf.load_case(name)
        (ours_s, ours), (peer_s, (best, bound)) = race(
            lambda case=case: nedpf.solve(case), lambda case=case: scip_dispatch(case)
        )
        agree(ours.cost, ours.lower_bound)
        agree(ours.cost, min(max(ours.cost, bound), best))
        unproved = f", stopped at a gap of {1 - bound / best:.3%}" * (bound < best * (1 - 2e-6))
        row(f"`{name}` proved", f"SCIP{unproved}", ours_s, peer_s, target)
