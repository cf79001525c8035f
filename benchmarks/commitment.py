"""Unit commitment against PyPSA and Egret, all on the same HiGHS."""

import logging
import os
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pyomo.environ as pyomo
import pypsa
from egret.models.unit_commitment import create_tight_unit_commitment_model
from egret.parsers.pglib_uc_parser import create_ModelData

import nedpf
from benchmarks.timing import agree, duration, figure, race, row, timed
from nedpf.io.fleet.writer import fleet_columns
from tests.support import MATPOWER, PGLIB, case_of

OPTIMA = {10: 563937.687, 20: 1123297.433, 40: 2242575.497, 100: 5597770.342}
PGLIB_UC = {"rts_gmlc/2020-07-06": 5, "ca/2014-09-01_reserves_3": 5, "rts_gmlc/2020-01-27": 1}
PEER_LIMIT_S = 150


def kazarlis(units, linear=False):
    """The units repeated, and the demand multiplied. `linear` also leaves out the cold starts."""
    ten = nedpf.load_case("kazarlis-10")
    columns = pd.DataFrame(fleet_columns(ten.fleet)).drop(columns="name")
    if linear:
        columns = columns.assign(a=0.0).drop(columns=["cold_start_cost", "cold_after"])
    columns = pd.concat([columns] * (units // 10), ignore_index=True)
    case = replace(case_of(**columns.to_dict("list")), allow_off=True, reserve_mw="10%")
    return case, ten.profile.demand_mw * (units // 10), columns


def proofs():
    for units, optimum in OPTIMA.items():
        case, demand_mw, _ = kazarlis(units)
        seconds, run = timed(lambda: nedpf.solve_profile(case, demand_mw, time_limit_s=300))  # noqa: B023
        agree(run.total_cost, optimum, 1e-6 + run.gap)
        figure(f"Kazarlis, {units} units", f"{duration(seconds)}, {run.overall_status}")


def _by_pypsa(columns, demand_mw):
    network = pypsa.Network()
    network.set_snapshots(range(len(demand_mw)))
    network.add("Bus", "bus")
    network.add("Load", "load", bus="bus", p_set=demand_mw)
    network.add(
        "Generator",
        columns.index.astype(str),
        bus="bus",
        committable=True,
        p_nom=columns.p_max.values,
        p_min_pu=(columns.p_min / columns.p_max).values,
        marginal_cost=columns.b.values,
        stand_by_cost=columns.c.values,
        start_up_cost=columns.start_cost.values,
        min_up_time=columns.min_up.astype(int).values,
        min_down_time=columns.min_down.astype(int).values,
        up_time_before=columns.initial_hours.clip(lower=0).astype(int).values,
        down_time_before=(-columns.initial_hours).clip(lower=0).astype(int).values,
    )
    model = network.optimize.create_model(include_objective_constant=False)
    capacity = (model["Generator-status"] * network.generators.p_nom).sum("name")
    needed = pd.Series(np.round(1.1 * demand_mw, 6), network.snapshots)
    model.add_constraints(capacity >= needed, name="reserve")
    network.optimize.solve_model(io_api="direct", mip_rel_gap=1e-3, output_flag=False)
    return network.objective


def linear_costs():
    logging.disable(logging.WARNING)
    for units in OPTIMA:
        case, demand_mw, columns = kazarlis(units, linear=True)
        (ours_s, ours), (peer_s, cost) = race(
            lambda case=case, mw=demand_mw: nedpf.solve_profile(case, mw, gap=1e-3).total_cost,
            lambda columns=columns, mw=demand_mw: _by_pypsa(columns, mw),
            rounds=1,
        )
        agree(ours, cost, 1e-3)
        row(f"Kazarlis with linear costs, {units} units, to 0.1%", "PyPSA", ours_s, peer_s, 5)


def _by_egret(path):
    model = create_tight_unit_commitment_model(create_ModelData(str(path)))
    solver = pyomo.SolverFactory("appsi_highs")
    options = {"mip_rel_gap": 0.01}
    found = solver.solve(model, options=options, timelimit=PEER_LIMIT_S, load_solutions=False)
    return found.problem.lower_bound, found.problem.upper_bound


def pglib_uc():
    logging.disable(logging.WARNING)
    for name, target in PGLIB_UC.items():
        path = PGLIB.parent / "uc" / f"{name}.json"
        ours_s, run = timed(
            lambda path=path: nedpf.solve_profile(nedpf.load_case(path), gap=0.01, time_limit_s=300)
        )
        peer_s, (bound, cost) = timed(lambda path=path: _by_egret(path))
        if run.gap > 0.01 or run.total_cost < bound or run.lower_bound > cost:
            raise SystemExit(
                f"{name}: {run.lower_bound} to {run.total_cost}, against {bound} to {cost}."
            )
        peer = "Egret" if cost - bound <= 0.01 * cost else "Egret, stopped short"
        row(f"pglib-uc {name}, to 1%", peer, ours_s, peer_s, target)


def _rts_days():
    """pglib-uc's 6 July on MATPOWER's network, and 15 July if the data set's folder is given."""
    case = nedpf.load_case(PGLIB.parent / "uc" / "rts_gmlc" / "2020-07-06.json")
    fleet = replace(case.fleet, bus=tuple(name[:3] for name in case.fleet.names))
    network = nedpf.load_case(MATPOWER / "case_RTS_GMLC.m").network
    yield "6 July", replace(case, fleet=fleet, network=network), {"periods": (1, 24)}
    if folder := os.environ.get("RTS_GMLC"):
        options = {"allow_off": True, "reserve_mw": "3%", "periods": (4705, 4728)}
        yield "15 July", nedpf.load_case(folder), options


def with_lines():
    for day, case, options in _rts_days():
        commit = partial(nedpf.solve_profile, case, gap=0.005, time_limit_s=300, **options)
        (ours_s, run), (plain_s, plain) = race(partial(commit, line_limits=True), commit, rounds=3)
        if max(run.gap, plain.gap) > 0.005:
            raise SystemExit(f"{day}: the gaps are {run.gap} and {plain.gap}.")
        row(f"RTS-GMLC's {day} with lines, to 0.5%", "Itself, without lines", ours_s, plain_s, 0.5)
