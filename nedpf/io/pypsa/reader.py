"""A whole export as a case with its own profile."""

import re
from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.io.cells.source import faults_in
from nedpf.io.fleet.formats.pypsa_storage import FIRST_LOSS
from nedpf.io.own_network import network_of
from nedpf.io.parts.part import Opened, Part
from nedpf.io.profile.availability import limit_series
from nedpf.io.pypsa.export import Export, stem_of
from nedpf.io.pypsa.network import Buses, branches, links
from nedpf.io.pypsa.snapshots import UNEQUAL, Periods, periods_of
from nedpf.io.pypsa.stores import stores_as_units
from nedpf.io.pypsa.units import UnitSeries, read_components
from nedpf.model.case import Case
from nedpf.model.fleet import Fleet
from nedpf.model.profile import Profile
from nedpf.model.series import Series

# Descriptions, and the results of an earlier solve.
_NO_BEARING = re.compile(
    r"carriers|shapes|sub_networks|(meta|crs)\.json|buses-.*|generators-efficiency|.*-([pq]\d?"
    r"|q_set|e|mu_.*|.*_opt|status|start_up|shut_down|state_of_charge|spill|p_dispatch|p_store)"
)


def is_pypsa(parts: list[Part]) -> bool:
    headers = {stem_of(part): part.sheet.rows[0].cells for part in parts if part.sheet}
    units = headers.get("generators", headers.get("storage_units", []))
    has_size = any(str(label).startswith("p_nom") for label in units)
    return has_size and "bus" in units and "bus" not in headers.get("buses", ["bus"])


def read_pypsa(found: Opened) -> Case:
    export = Export(found.parts)
    periods = periods_of(export)
    with faults_in("stores.csv or links.csv"):
        stores, their_buses = stores_as_units(export, periods.step_h)
    buses = Buses(export, their_buses)
    tables = {stem: export.table(stem) for stem in ("generators", "storage_units")}
    tables["stores"] = stores
    tables = {stem: buses.on_the_grid(table, stem, "bus") for stem, table in tables.items()}
    case, series = read_components(export, tables, periods.budget_share)
    loads_mw = _loads_mw(export, buses)
    buses.records["p_mw"] = [loads_mw.get(bus, [0.0])[0] for bus in buses.records["bus"].tolist()]
    lines, line_names = branches(export, buses)
    dc_lines = links(export, buses)
    network = None
    if len(buses.records) > 1:
        network = network_of(lines, buses.records, dc_lines, buses.numbers, case.fleet)
        network = replace(network, line_names=line_names)
    profile = _profile(periods, case.fleet, series, loads_mw)
    for stem in ("lines", "transformers", "links", "stores", "loads"):
        with faults_in(f"{stem}.csv"):
            export.table(stem).name_the_rest()
    for table in (*export.tables.values(), stores):
        export.not_kept += table.not_kept
    export.not_kept += _differences(case.fleet, profile, len(profile) > export.snapshots)
    unread = [*export.unread, *found.unread]
    if unkept := [name for name in unread if not _NO_BEARING.fullmatch(name)]:
        export.not_kept.append(f"These parts of the network are not used: {listing(unkept, 30)}.")
    notes = [
        "The files are recognised as a network from PyPSA.",
        *export.notes,
        *case.notes,
    ]
    not_kept = (each for each in (*case.not_kept, *export.not_kept) if each != FIRST_LOSS)
    return replace(
        case,
        name=found.title or found.parts[0].source.folder or "PyPSA network",
        demand_mw=float(profile.demand_mw[0]),
        network=network,
        profile=profile,
        notes=tuple(dict.fromkeys(notes)),
        not_kept=tuple(dict.fromkeys(not_kept)),
    )


def _loads_mw(export: Export, buses: Buses) -> dict[int, Floats]:
    """By the number of their bus."""
    table = buses.on_the_grid(export.table("loads"), "loads", "bus")
    with faults_in("loads.csv"):
        static_mw = table.numbers("p_set", 0.0)
        factors = -table.numbers("sign", -1.0) * table.flags("active")
    series = export.series("loads-p_set", table, static_mw)
    loads_mw: dict[int, Floats] = {}
    for row, number in enumerate(map(buses.numbers.of, table.texts("bus"))):
        own_mw = factors[row] * series.get(row, static_mw[row])
        loads_mw[number] = loads_mw.get(number, np.zeros(export.snapshots)) + own_mw
    return loads_mw


def _profile(
    periods: Periods, fleet: Fleet, series: UnitSeries, loads_mw: dict[int, Floats]
) -> Profile:
    snapshots = int(periods.snapshot[-1]) + 1
    if len(periods.snapshot) > snapshots and fleet.per_period.any():
        raise InputError(UNEQUAL)
    # PyPSA takes no standing loss from the initial level, so an inflow makes it good.
    lost_mwh = fleet.energy_start_mwh * (1 - (1 - fleet.standing_loss) ** periods.step_h)
    for unit in np.flatnonzero(lost_mwh > 0).tolist():
        series["inflow"].setdefault(unit, np.zeros(snapshots))[0] += lost_mwh[unit] / periods.step_h
    capped, most_mw, least_mw = limit_series(series["most"], series["least"], snapshots, fleet)
    by_snapshot = Profile(
        sum(loads_mw.values(), np.zeros(snapshots)),
        periods.step_h,
        capped,
        most_mw,
        least_mw=least_mw,
        least_while_on=tuple(series["while_on"]),
        inflow_mw=Series.of(series["inflow"]),
        prices=Series.of(series["price"]),
        bus_loads=Series.of(loads_mw),
        as_shares=tuple(series["most"]),
    )
    return replace(by_snapshot.part(periods.snapshot), times=periods.labels)


def _differences(fleet: Fleet, profile: Profile, is_repeated: bool) -> list[str]:
    """Where a rule of ours is not PyPSA's, and what PyPSA would find wanting too."""
    ranges = fleet.curves.ranges
    is_paid = (ranges["b"] < 0).any() or bool(profile.prices and profile.prices.values.min() < 0)
    is_forced = (ranges["lo"] > 0).any() or profile.least_mw is not None
    is_lossy = fleet.charges & (fleet.charge_efficiency * fleet.discharge_efficiency < 1)
    holds = {
        "The loads have no p_set, so the demand is 0 MW.": not profile.demand_mw.any(),
        "No unit has a marginal_cost, so each is free.": not (ranges["b"].any() or profile.prices),
        "Storage does not charge and discharge at once, as PyPSA's may to waste a surplus.": (
            is_lossy.any() and (is_paid or is_forced)
        ),
        "standing_loss applies in each period of a repeated snapshot, and in PyPSA once.": (
            is_repeated and (fleet.standing_loss > 0).any()
        ),
        "Where p_max_pu or p_set is under p_min_pu a unit trips, whatever its rules on stopping.": (
            profile.available_mw < fleet.curves.p_min[profile.capped]
        ).any(),
    }
    return [sentence for sentence, is_so in holds.items() if is_so]
