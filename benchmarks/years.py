"""A year of a small system, and of two price takers: ratios, and time and memory by length."""

import logging
from functools import partial
from unittest import mock

import numpy as np
import pandas as pd

import nedpf
from benchmarks.sizes import apart, peak
from benchmarks.timing import agree, duration, figure, race, row, timed
from nedpf.horizon import price_takers, small_system
from tests.support import EXAMPLES

YEAR_H = 8760
JANUARY_H = 744


def _island(hours=YEAR_H):
    case = nedpf.load_case(EXAMPLES / "island_year.csv")
    profile = EXAMPLES / "island_year_hours.csv"
    return nedpf.solve_profile(case, profile, allow_off=True, periods=(1, hours))


def _traders(hours=YEAR_H):
    """Prices have a daily and a yearly swing, and noise that takes some below 0."""
    hour = np.arange(YEAR_H)
    price = 45 + 25 * np.sin(2 * np.pi * (hour - 9) / 24) + 10 * np.cos(2 * np.pi * hour / YEAR_H)
    price += np.random.default_rng(0).normal(0, 15, YEAR_H)
    case = nedpf.load_case(EXAMPLES / "price_taker.csv")
    return nedpf.solve_profile(case, pd.DataFrame({"price": price[:hours]}), allow_off=True)


def _island_by_pypsa(run):
    """The cost of the same hours by rolling horizon. Each genset's curve is its chord."""
    import pypsa  # Not at the top, where it would count in our peak memory.

    fleet = run.case.fleet
    curves = fleet.curves
    gensets = slice(3)
    p_min, p_max = curves.p_min[gensets], curves.p_max[gensets]
    at_min, at_max = curves.cost(curves.p_min)[gensets], curves.cost(curves.p_max)[gensets]
    slope = (at_max - at_min) / (p_max - p_min)
    no_load = at_min - slope * p_min
    names = list(fleet.names[gensets])

    network = pypsa.Network()
    network.set_snapshots(range(len(run.profile)))
    network.add("Bus", "bus")
    network.add("Load", "load", bus="bus", p_set=run.profile.demand_mw)
    network.add(
        "Generator", "Solar", bus="bus", p_nom=0.9, p_max_pu=run.profile.available_mw[:, 0] / 0.9
    )
    network.add(
        "Generator",
        names,
        bus="bus",
        committable=True,
        p_nom=p_max,
        p_min_pu=p_min / p_max,
        marginal_cost=slope,
        stand_by_cost=no_load,
        start_up_cost=fleet.start_cost[gensets],
        up_time_before=[5, 0, 0],
    )
    network.add(
        "StorageUnit",
        "Battery",
        bus="bus",
        p_nom=0.3,
        max_hours=2,
        efficiency_store=0.95,
        efficiency_dispatch=0.95,
        state_of_charge_initial=0.3,
    )
    network.optimize.optimize_with_rolling_horizon(
        horizon=48,
        overlap=24,
        io_api="direct",
        include_objective_constant=False,
        mip_rel_gap=0.005,
        output_flag=False,
    )
    on = network.generators_t.status[names].to_numpy().round()
    starts = np.diff(on, axis=0, prepend=[[1, 0, 0]]) > 0
    running = network.generators_t.p[names].to_numpy() @ slope + on @ no_load
    return running.sum() + (starts @ fleet.start_cost[gensets]).sum()


def island():
    logging.disable(logging.WARNING)
    january = _island(JANUARY_H)
    (ours_s, _), (peer_s, cost) = race(_island, partial(_island_by_pypsa, january), rounds=3)
    agree(january.total_cost, cost, 0.02)
    peer = "PyPSA by rolling horizon, scaled from January"
    row("An island's year, committed", peer, ours_s, peer_s * YEAR_H / JANUARY_H, 100)


def traders():
    def by_windows():
        with (
            mock.patch.object(price_takers, "are_price_takers", return_value=False),
            mock.patch.object(small_system, "groups_if_small", return_value=None),
        ):
            return _traders()

    (ours_s, run), (windows_s, other) = race(_traders, by_windows, rounds=3)
    agree(run.total_cost, other.total_cost, other.gap + 1e-6)
    work = "A gas plant and a battery against a year of prices"
    row(work, "Itself, both together by windows", ours_s, windows_s, 10)


def _by_length(what, solve):
    solve(100)
    parts = []
    for hours in (YEAR_H // 10, YEAR_H):
        seconds, run = timed(partial(solve, hours))
        parts.append(f"{hours:,} hours {duration(seconds)}, {run.overall_status}, {peak()}")
    figure(what, "; ".join(parts))


def year_sizes():
    apart(_by_length, "The island", _island)
    apart(_by_length, "The gas plant and the battery", _traders)
