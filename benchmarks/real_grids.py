"""Two published data sets, which run only if their folders are given.

`SCIGRID_DE` names PyPSA's export of that example, and `RTS_GMLC` a folder with that data set's
tables and `DAY_AHEAD` files.
"""

import logging
import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import nedpf
from benchmarks.sizes import apart, peak
from benchmarks.timing import agree, duration, figure, race, row, timed

VOLL = 10_000
COMMITTED = {"allow_off": True, "reserve_mw": "3%"}
FORTNIGHT = (2401, 2736)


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
