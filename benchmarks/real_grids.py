"""Two published data sets, which run only if their folders are given.

`SCIGRID_DE` names PyPSA's export of that example, and `RTS_GMLC` a folder with that data set's
tables and `DAY_AHEAD` files, those of its reserves among them. `RTS_GMLC_PRICES` names the nodal
prices of the PLEXOS solution that comes with it.
"""

import logging
import os
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import pandas as pd

import nedpf
from benchmarks.sizes import apart, peak
from benchmarks.timing import agree, duration, figure, race, row, timed

VOLL = 10_000
COMMITTED = {"allow_off": True, "reserve_mw": "3%"}
FORTNIGHT = (2401, 2736)
PLEXOS_DAYS = pd.date_range("2020-07-05", "2020-07-18").strftime("%Y-%m-%d")
PLEXOS_COST = 27_012_409
NOT_IN_PLEXOS = ("212_CSP_1", "313_STORAGE_1")


def _by_nedpf(folder, **options):
    return nedpf.solve_profile(nedpf.load_case(folder), line_limits=True, **options)


def _by_pypsa(folder, lost_load):
    import pypsa  # It would count in the memory of a fresh process.

    network = pypsa.Network(folder)
    if lost_load:
        buses = network.buses.index
        network.add("Generator", buses + " shed", bus=buses, p_nom=1e5, marginal_cost=lost_load)
    network.optimize(solver_name="highs", log_to_console=False, progress=False)
    return network.objective


def scigrid():
    if not (folder := os.environ.get("SCIGRID_DE")):
        return
    logging.disable(logging.WARNING)
    for what, lost_load in (("from its folder", None), ("with lost load", VOLL)):
        (ours_s, run), (peer_s, cost) = race(
            partial(_by_nedpf, folder, lost_load=lost_load),
            partial(_by_pypsa, folder, lost_load),
            rounds=2,
        )
        agree(run.total_cost, cost)
        row(f"SciGRID-DE's day, {what}", "PyPSA", ours_s, peer_s, 3)


def rts_fortnight():
    if not (folder := os.environ.get("RTS_GMLC")):
        return
    commit = partial(_by_nedpf, folder, **COMMITTED)
    commit(periods=(1, 2))
    ours_s, run = timed(partial(commit, periods=FORTNIGHT))
    with ThreadPoolExecutor(1) as one_core:
        alone_s, alone = timed(partial(commit, periods=FORTNIGHT, executor=one_core))
    agree(run.total_cost, alone.total_cost, max(run.gap, alone.gap))
    work = f"RTS-GMLC's fortnight, committed with lines, to a gap of {run.gap:.2%}"
    row(work, "Itself, one part at a time", ours_s, alone_s, 1.5)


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


def _size(name, folder, hours, options):
    _by_nedpf(folder, periods=(1, 2), **options)
    seconds, run = timed(partial(_by_nedpf, folder, periods=(1, hours), **options))
    gap = "no bound" if run.gap is None else f"gap {run.gap:.2%}"
    met = f"{run.met.sum():,} met"
    figure(f"{name} with lines, {hours:,} hours", f"{duration(seconds)}, {met}, {gap}; {peak()}")


def scigrid_sizes():
    if folder := os.environ.get("SCIGRID_DE"):
        for hours in (2, 24):
            apart(_size, "SciGRID-DE", folder, hours, {})


def _rts_size(hours):
    if folder := os.environ.get("RTS_GMLC"):
        apart(_size, "RTS-GMLC committed", folder, hours, COMMITTED)


def rts_tenth():
    _rts_size(878)


def rts_year():
    _rts_size(8784)
