"""A whole export as a case with its own profile."""

import re
from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.words import listing
from nedpf.io.cells.source import faults_in
from nedpf.io.own_network import network_of
from nedpf.io.parts.part import Opened, Part
from nedpf.io.profile.availability import limit_series
from nedpf.io.pypsa.export import Export, or_static, stem_of
from nedpf.io.pypsa.network import Buses, branches, links
from nedpf.io.pypsa.snapshots import periods_of, snapshot_count
from nedpf.io.pypsa.units import Units, read_components
from nedpf.model.case import Case
from nedpf.model.profile import Profile
from nedpf.model.series import Series

# Descriptions, and the results of an earlier solve.
_NO_BEARING = re.compile(
    r"network|carriers|shapes|sub_networks|investment_periods|(meta|crs)\.json|buses-.*|.*-([pq]\d?"
    r"|q_set|e|mu_.*|status|start_up|shut_down|state_of_charge|spill|p_dispatch|p_store)"
)


def is_pypsa(parts: list[Part]) -> bool:
    headers = {stem_of(part): part.sheet.rows[0].cells for part in parts if part.sheet}
    units = headers.get("generators", headers.get("storage_units", []))
    has_size = any(str(label).startswith("p_nom") for label in units)
    return has_size and "bus" in units and "bus" not in headers.get("buses", ["bus"])


def read_pypsa(found: Opened) -> Case:
    export = Export(found.parts)
    snapshots = snapshot_count(export)
    buses = Buses(export)
    units = read_components(export, buses, snapshots)
    case = units.case
    loads_mw = _loads_mw(export, buses, snapshots)
    buses.records["p_mw"] = [loads_mw.get(bus, [0.0])[0] for bus in buses.records["bus"].tolist()]
    lines = branches(export, buses)
    dc_lines = links(export, buses)
    network = None
    if len(buses.records) > 1:
        network = network_of(lines, buses.records, dc_lines, buses.numbers, case.fleet)
    profile = _profile(export, units, loads_mw, snapshots)
    if not profile.demand_mw.any():
        export.not_kept.append("The loads have no p_set, so the demand is 0 MW.")
    if not (case.fleet.curves.ranges["b"].any() or units.prices):
        export.not_kept.append("No unit has a marginal_cost, so each is taken as free.")
    unread = [*export.unread, *found.unread]
    if unkept := [name for name in unread if not _NO_BEARING.fullmatch(name)]:
        export.not_kept.append(f"These parts of the network are not used: {listing(unkept, 30)}.")
    notes = [
        "The files are recognised as a network from PyPSA.",
        "One period has the first snapshot's load. The series apply in the case's own profile.",
        *export.notes,
        *case.notes,
    ]
    return replace(
        case,
        name=found.title or "PyPSA network",
        demand_mw=float(profile.demand_mw[0]),
        network=network,
        profile=profile,
        notes=tuple(notes),
        not_kept=(*case.not_kept, *export.not_kept),
    )


def _loads_mw(export: Export, buses: Buses, snapshots: int) -> dict[int, Floats]:
    """By the number of their bus."""
    table = buses.components("loads", "bus")
    names = table.texts("name")
    series = export.series("loads-p_set", snapshots, set(names))
    with faults_in("loads.csv"):
        static_mw = table.numbers("p_set", 0.0)
        factors = -table.numbers("sign", -1.0) * table.flags("active", True)
    loads_mw: dict[int, Floats] = {}
    for row, (name, bus) in enumerate(zip(names, table.texts("bus"), strict=True)):
        own_mw = or_static(series.get(name, np.full(snapshots, np.nan)), static_mw[row])
        number = buses.numbers.of(bus)
        loads_mw[number] = loads_mw.get(number, 0.0) + factors[row] * own_mw
    return loads_mw


def _profile(export: Export, units: Units, loads_mw: dict[int, Floats], snapshots: int) -> Profile:
    fleet = units.case.fleet
    periods = periods_of(export, fleet)
    capped, most_mw, least_mw = limit_series(units.most_mw, units.least_mw, snapshots, fleet)
    by_snapshot = Profile(
        sum(loads_mw.values(), np.zeros(snapshots)),
        periods.step_h,
        capped,
        most_mw,
        least_mw=least_mw,
        inflow_mw=Series.of(units.inflow_mw),
        prices=Series.of(units.prices),
        bus_loads=Series.of(loads_mw),
        as_shares=tuple(units.most_mw),
    )
    return replace(by_snapshot.part(periods.snapshot), times=periods.labels)
