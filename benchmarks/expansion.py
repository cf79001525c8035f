"""What to build over a convex year: our search over sizes, and PyPSA's one linear program."""

import logging

import pandas as pd

import nedpf
from benchmarks.timing import agree, row, timed
from nedpf.studies import size
from tests.support import EXAMPLES

RATE = 0.07


def _year():
    """The island's shapes, at a peak that the gas plant can just meet."""
    island = pd.read_csv(EXAMPLES / "island_year_hours.csv")
    demand = island.iloc[:, 1]
    solar = island.iloc[:, 2]
    return pd.DataFrame({"demand": 190 * demand / demand.max(), "Solar (pu)": solar / solar.max()})


def _annuity(years):
    return RATE / (1 - (1 + RATE) ** -years)


def _by_pypsa(year):
    """The annual cost. The battery is a store behind two links, which grow as one."""
    import pypsa

    network = pypsa.Network()
    network.set_snapshots(year.index)
    network.add("Bus", ["grid", "cells"])
    network.add("Load", "load", bus="grid", p_set=year["demand"])
    network.add("Generator", "Gas", bus="grid", p_nom=200, marginal_cost=130)
    network.add(
        "Generator",
        "Solar",
        bus="grid",
        p_max_pu=year["Solar (pu)"],
        p_nom_extendable=True,
        p_nom_max=600,
        capital_cost=750_000 * _annuity(25) + 12_000,
    )
    network.add(
        "Store",
        "Battery",
        bus="cells",
        e_cyclic=True,
        e_nom_extendable=True,
        e_nom_max=1_500,
        capital_cost=210_000 * _annuity(15),
    )
    network.add(
        "Link",
        "charge",
        bus0="grid",
        bus1="cells",
        efficiency=0.95,
        p_nom_extendable=True,
        p_nom_max=300,
        capital_cost=160_000 * _annuity(15) + 5_000,
    )
    network.add(
        "Link", "discharge", bus0="cells", bus1="grid", efficiency=0.95, p_nom_extendable=True
    )

    def one_inverter(network, _snapshots):
        rating = network.model["Link-p_nom"]
        network.model.add_constraints(rating.loc["charge"] == 0.95 * rating.loc["discharge"])

    network.optimize(
        extra_functionality=one_inverter,
        io_api="direct",
        include_objective_constant=False,
        output_flag=False,
    )
    return network.objective


def sizing():
    logging.disable(logging.WARNING)
    case = nedpf.load_case(EXAMPLES / "build.csv")
    year = _year()
    ours_s, found = timed(lambda: size(case, year, discount_rate=RATE))
    peer_s, least = timed(lambda: _by_pypsa(year))
    agree(found.annual_cost, least, 0.001)
    dearer = f"{found.annual_cost / least - 1:.3%}"
    work = f"Solar and a battery sized over a convex year, in {found.evaluations} runs"
    row(work, f"PyPSA's expansion, {dearer} cheaper", ours_s, peer_s)
