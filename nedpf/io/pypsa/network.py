"""Buses, lines, transformers and links, in per unit on the project's base."""

import csv
import re

import numpy as np

from nedpf.base.arrays import Bools, Floats, Records
from nedpf.base.words import listing
from nedpf.io import own_network
from nedpf.io.cells.source import faults_in
from nedpf.io.fleet.formats.translation import Translation
from nedpf.io.own_network import BASE_MVA, BusNumbers, blank_records
from nedpf.io.pypsa.export import Export
from nedpf.paths import DATA

_ELECTRIC = re.compile(r"^(|ac|dc|el)$|electr|voltage", re.IGNORECASE)
# Here a rating of 0 is no limit, and in PyPSA no flow.
_NO_FLOW_MW = 1e-6
_OF_LINKS = (
    "marginal_cost",
    "marginal_cost_quadratic",
    "p_set",
    "ramp_limit_up",
    "ramp_limit_down",
    "delay",
)


class Buses:
    """`electric` has the nominal kV of each bus that is kept."""

    def __init__(self, export: Export) -> None:
        self._export = export
        table = export.components("buses")
        with faults_in("buses.csv"):
            kv = table.numbers("v_nom", 1.0)
            table.require(kv > 0, "v_nom", "it must be above 0.")
        carriers = table.texts("carrier")
        self.carrier = dict(zip(table.texts("name"), carriers, strict=True))
        others = {carrier for carrier in carriers if not _ELECTRIC.search(carrier)}
        if len(set(carriers)) == 1:
            others = set()
        rows = zip(table.texts("name"), kv.tolist(), carriers, strict=True)
        self.electric = {name: own_kv for name, own_kv, carrier in rows if carrier not in others}
        if others:
            export.not_kept.append(
                f"Buses of other carriers are left out: {listing(sorted(others))}."
            )
        self.numbers = BusNumbers()
        self.records = blank_records(own_network.BUSES, len(self.electric))
        self.records["bus"] = [self.numbers.of(name) for name in self.electric]

    def components(self, stem: str, *ends: str) -> Translation:
        """Those that lie on electric buses alone. The others are named."""
        table = self._export.components(stem)
        is_kept = np.ones(len(table.table.rows), bool)
        for end in ends:
            names = table.shared_texts(end)
            with faults_in(f"{stem}.csv"):
                is_known = np.array([name in self.carrier for name in names], bool)
                table.require(is_known, end, "buses.csv has no such bus.")
            is_kept &= np.array([name in self.electric for name in names], bool)
        if not is_kept.all():
            self._export.not_kept.append(
                f"These {stem} are on other carriers, and are left out: {table.who(~is_kept)}."
            )
        table.table.rows = [table.table.rows[k] for k in np.flatnonzero(is_kept)]
        return table

    def between(self, table: Translation, kind: own_network.Kind) -> Records:
        records = blank_records(kind, len(table.table.rows))
        records["from_bus"] = [self.numbers.of(name) for name in table.texts("bus0")]
        records["to_bus"] = [self.numbers.of(name) for name in table.texts("bus1")]
        records["in_service"] = table.flags("active", True)
        return records


def branches(export: Export, buses: Buses) -> Records:
    """The lines, and then the transformers."""
    found = []
    for stem, read in (("lines", _lines), ("transformers", _transformers)):
        table = buses.components(stem, "bus0", "bus1")
        with faults_in(f"{stem}.csv"):
            records = buses.between(table, own_network.LINES)
            size_mva = _capacity(table, "s_nom", export, read(table, records, export, buses))
            rating_mw = size_mva * table.numbers("s_max_pu", 1.0)
        records["rating_mw"] = np.where(
            np.isinf(rating_mw), 0.0, np.maximum(rating_mw, _NO_FLOW_MW)
        )
        found.append(records)
    if len(found[1]):
        export.notes.append(f"The transformers are the lines from {len(found[0]) + 1:,} on.")
    return np.concatenate(found)


def _lines(table: Translation, records: Records, export: Export, buses: Buses) -> Floats:
    """Fills in the impedances, and returns the MVA."""
    types = _standard("line-types.csv")
    own = export.components("line_types")
    siemens = 2 * np.pi * 1e-3 * own.numbers("f_nom", 50.0) * own.numbers("c_per_length", 0.0)
    figures = zip(
        own.numbers("r_per_length", 0.0), own.numbers("x_per_length", 0.0), siemens, strict=True
    )
    types |= dict(zip(own.texts("name"), figures, strict=True))
    is_typed, (r_km, x_km, b_km) = _by_type(table, types)
    length_km = table.numbers("length", 0.0)
    parallel = table.numbers("num_parallel", 1.0)
    records["in_service"] &= ~is_typed | (parallel > 0)
    parallel = np.where(parallel > 0, parallel, 1.0)
    r_ohm = np.where(is_typed, r_km * length_km / parallel, table.numbers("r", 0.0))
    x_ohm = np.where(is_typed, x_km * length_km / parallel, table.numbers("x", 0.0))
    b_siemens = np.where(is_typed, 1e-6 * b_km * length_km * parallel, table.numbers("b", 0.0))
    starts = table.texts("bus0")
    base_ohm = np.array([buses.electric[name] for name in starts]) ** 2 / BASE_MVA
    # In a DC grid the resistances share out the flow.
    is_dc = np.array([buses.carrier[name] == "DC" for name in starts], bool)
    records["r_pu"] = r_ohm / base_ohm
    records["x_pu"] = np.where(is_dc, r_ohm, x_ohm) / base_ohm
    records["b_pu"] = b_siemens * base_ohm
    return _size(table, "s_nom")


def _transformers(table: Translation, records: Records, export: Export, _: Buses) -> Floats:
    """Their impedances are per unit on their own MVA."""
    types = _standard("transformer-types.csv")
    own = export.components("transformer_types")
    figures = zip(*(own.numbers(name, 0.0) for name in ("s_nom", "vsc", "vscr")), strict=True)
    types |= dict(zip(own.texts("name"), figures, strict=True))
    is_typed, (typed_mva, z_percent, r_percent) = _by_type(table, types)
    parallel = table.numbers("num_parallel", 1.0)
    size_mva = np.where(is_typed, typed_mva, table.numbers("s_nom", 0.0))
    table.require((size_mva > 0) & (parallel > 0), "s_nom", "a transformer's must be above 0.")
    x_percent = np.sqrt(np.maximum(z_percent**2 - r_percent**2, 0.0))
    for name, percent in (("r", r_percent), ("x", x_percent)):
        own_pu = np.where(is_typed, percent / 100 / parallel, table.numbers(name, 0.0))
        records[f"{name}_pu"] = own_pu * BASE_MVA / size_mva
    records["tap"] = table.numbers("tap_ratio", 1.0)
    for name in ("phase_shift", "tap_position"):
        if (is_set := table.numbers(name, 0.0) != 0).any():
            export.not_kept.append(f"{name} is not applied to {table.who(is_set)}.")
    return size_mva


def links(export: Export, buses: Buses) -> Records:
    table = buses.components("links", "bus0", "bus1")
    with faults_in("links.csv"):
        records = buses.between(table, own_network.DC_LINES)
        size_mw = _capacity(table, "p_nom", export, _size(table, "p_nom"))
        for field, name, usual in (("p_min_mw", "p_min_pu", 0.0), ("p_max_mw", "p_max_pu", 1.0)):
            share = table.numbers(name, usual)
            records[field] = np.where(share == 0, 0.0, size_mw) * share
        efficiency = table.numbers("efficiency", 1.0)
        table.require(efficiency > 0, "efficiency", "it must be above 0.")
        records["loss_share"] = 1 - efficiency
        unkept = {name: table.numbers(name, 0.0) != 0 for name in _OF_LINKS}
        unkept["committable"] = table.flags("committable")
    unkept["bus2"] = np.array(table.texts("bus2"), bool)
    for name, is_set in unkept.items():
        if is_set.any():
            export.not_kept.append(f"{name} is not applied to the links {table.who(is_set)}.")
    return records


def _size(table: Translation, name: str) -> Floats:
    is_unlimited = np.array([text.lower() == "inf" for text in table.texts(name)], bool)
    return np.where(is_unlimited, np.inf, table.numbers(name, 0.0))


def _capacity(table: Translation, name: str, export: Export, existing: Floats) -> Floats:
    """What a solved network has built, or else what exists."""
    is_extendable = table.flags(f"{name}_extendable")
    built = table.numbers(f"{name}_opt", 0.0)
    if built.any():
        return np.where(is_extendable, built, existing)
    if is_extendable.any():
        who = table.who(is_extendable)
        export.not_kept.append(f"No capacity is built: {name} is taken as it is for {who}.")
    return existing


def _standard(file_name: str) -> dict[str, tuple[float, ...]]:
    _, *rows = csv.reader((DATA / file_name).read_text(encoding="utf-8").splitlines())
    return {name: tuple(map(float, figures)) for name, *figures in rows}


def _by_type(table: Translation, types: dict[str, tuple[float, ...]]) -> tuple[Bools, Floats]:
    """Which rows have a type, and its three figures, indexed [figure, row]."""
    names = table.texts("type")
    is_known = np.array([not name or name in types for name in names], bool)
    table.require(is_known, "type", "it is no standard type. Clear it, and give r and x.")
    figures = np.array([types.get(name, (0.0, 0.0, 0.0)) for name in names]).reshape(-1, 3)
    return np.array(names, bool), figures.T
