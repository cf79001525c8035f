"""RTS-GMLC's seven reserve products, on the days of the PLEXOS solution that comes with it.

`RTS_GMLC` names a folder with that data set's tables and `DAY_AHEAD` files, those of its reserves
among them, and `RTS_GMLC_PRICES` the solution's nodal prices.
"""

import os
from dataclasses import replace
from functools import partial

import pandas as pd

import nedpf
from benchmarks.timing import duration, figure, row, timed

PLEXOS_DAYS = pd.date_range("2020-07-05", "2020-07-18").strftime("%Y-%m-%d")
PLEXOS_COST = 27_012_409
NOT_IN_PLEXOS = ("212_CSP_1", "313_STORAGE_1")


def rts_products():
    """Days differ widely in how hard they are, so each of the fourteen is run."""
    if not (folder := os.environ.get("RTS_GMLC")):
        return
    options = {"allow_off": True, "line_limits": True, "gap": 0.005, "time_limit_s": 300}
    commit = partial(nedpf.solve_profile, nedpf.load_case(folder), **options)
    commit(periods=(1, 2), reserve_mw="products")
    seconds = pd.DataFrame(
        {
            reserve: timed(partial(commit, periods=f"{day}..{day}", reserve_mw=reserve))[0]
            for reserve in ("products", "3%")
        }
        for day in PLEXOS_DAYS
    )
    median = (seconds["3%"] / seconds["products"]).sort_values().index[len(seconds) // 2 - 1]
    for days, times in (("14 days", seconds.sum()), ("median day", seconds.loc[median])):
        work = f"RTS-GMLC's seven reserve products, {days}"
        row(work, "Itself, with one reserve", times["products"], times["3%"], 0.33)


def rts_plexos():
    if not ((folder := os.environ.get("RTS_GMLC")) and (path := os.environ.get("RTS_GMLC_PRICES"))):
        return
    whole = nedpf.load_case(folder)
    theirs = _area_prices(whole.network, pd.read_csv(path, index_col=0))
    periods = f"{PLEXOS_DAYS[0]}..{PLEXOS_DAYS[-1]}"
    commit = partial(nedpf.solve_profile, periods=periods, allow_off=True, line_limits=True)
    for name, case, reserve in (
        ("as its files have it", whole, "products"),
        ("with PLEXOS's units and costs", _as_in_plexos(whole), "products"),
        ("the same with no reserve", _as_in_plexos(whole), 0),
    ):
        seconds, run = timed(partial(commit, case, reserve_mw=reserve))
        ours = nedpf.tables(run)["area_prices"].set_axis(theirs.index)
        figure(
            f"RTS-GMLC's 5 to 18 July, {name}",
            f"{run.total_cost:,.0f} $, {run.total_cost / PLEXOS_COST - 1:+.2%} on PLEXOS; gap "
            f"{run.gap:.2%}; {duration(seconds)}; area prices correlate by "
            f"{ours.corrwith(theirs).round(2).tolist()}, with means of "
            f"{ours.mean().round(2).tolist()} against {theirs.mean().round(2).tolist()}",
        )


def _as_in_plexos(case):
    """By the data set's own script: two units fewer, every start cold, and a stop as dear."""
    fleet = case.fleet.without([case.fleet.unit_called[name] for name in NOT_IN_PLEXOS])
    cost = fleet.start_costs[2]
    fuel = fleet.start_fuels[2]
    costs = dict.fromkeys(("start_cost", "warm_start_cost", "cold_start_cost", "stop_cost"), cost)
    fuels = dict.fromkeys(("start_fuel", "warm_start_fuel", "cold_start_fuel"), fuel)
    return replace(case, fleet=replace(fleet, **costs, **fuels))


def _area_prices(network, nodal):
    """An area's load is shared among its buses alike in every hour."""
    buses = pd.DataFrame(network.buses).astype({"bus": str}).set_index("bus")
    weighted = {
        area: nodal[own.index] @ own["p_mw"] / own["p_mw"].sum()
        for area, own in buses.groupby("area")
    }
    return pd.DataFrame(weighted)
