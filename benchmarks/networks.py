"""Power flow and line limits against PYPOWER and pandapower."""

from dataclasses import replace

import pandapower
import pandapower.networks
from pypower.api import ppoption, rundcopf, runopf, runpf

import nedpf
from benchmarks.timing import agree, race, row
from nedpf.dispatch.ac import AcStudy
from tests.support import MATPOWER, PGLIB, pypower_case

QUIET = ppoption(VERBOSE=0, OUT_ALL=0)


def fresh(case):
    """Without anything that an earlier run worked out about the network."""
    return replace(case, network=replace(case.network))


def power_flow():
    path = MATPOWER / "case9241pegase.m"
    case, tables, net = (
        nedpf.load_case(path),
        pypower_case(path),
        pandapower.networks.case9241pegase(),
    )

    def by_pypower():
        return runpf(tables, QUIET)[0]["branch"][:, [13, 15]].sum()

    def by_pandapower():
        pandapower.runpp(net, numba=True)
        return net.res_line.pl_mw.sum() + net.res_trafo.pl_mw.sum()

    # pandapower's copy of the case is converted to its own element models, and differs a little.
    for name, peer, tolerance in (
        ("PYPOWER", by_pypower, 1e-6),
        ("pandapower with Numba", by_pandapower, 2e-3),
    ):
        (ours_s, ours), (peer_s, losses) = race(
            lambda: nedpf.power_flow(fresh(case)).losses_mw, peer
        )
        agree(ours, losses, tolerance)
        row("Newton power flow, case9241pegase", name, ours_s, peer_s, 1)


def line_limits():
    path = PGLIB / "pglib_opf_case2000_goc.m"
    case, tables = nedpf.load_case(path), pypower_case(path)
    (ours_s, ours), (peer_s, cost) = race(
        lambda: nedpf.solve(fresh(case), line_limits=True).cost,
        lambda: rundcopf(tables, QUIET)["f"],
    )
    agree(ours, cost)
    row("Line limits, pglib_opf_case2000_goc", "PYPOWER rundcopf", ours_s, peer_s, 10)


def _without_bound(case):
    study = AcStudy(fresh(case), case.demand_mw)
    return case.curves.total_cost(study.candidate(study.optimum(careful=False)).p_mw)


def ac_optimal_power_flow():
    for name, targets in (("case118_ieee", (30, 10)), ("case1354_pegase", (100, 25))):
        path = PGLIB / f"pglib_opf_{name}.m"
        case = nedpf.load_case(path)
        tables = pypower_case(path)
        works = {
            "without its bound": lambda case=case: _without_bound(case),
            "whole call": lambda case=case: nedpf.solve(fresh(case), ac=True).cost,
        }
        for (what, work), target in zip(works.items(), targets, strict=True):
            (ours_s, ours), (peer_s, cost) = race(
                work, lambda tables=tables: runopf(tables, QUIET)["f"], rounds=2
            )
            agree(ours, cost, 1e-5)
            row(f"AC optimal power flow, {name}, {what}", "PYPOWER runopf", ours_s, peer_s, target)
