"""Buses, lines, transformers and links, in per unit on the project's base."""

import csv
import re

import numpy as np

from nedpf.base.arrays import Bools, Floats, Records
from nedpf.base.words import listing
from nedpf.io import own_network
from nedpf.io.cells.source import faults_in
from nedpf.io.fleet.formats.pypsa import capacity
from nedpf.io.fleet.formats.translation import Translation
from nedpf.io.own_network import BASE_MVA, BusNumbers, blank_records
from nedpf.io.pypsa.export import Export
from nedpf.model.line_names import own_names
from nedpf.paths import DATA

_ELECTRIC = re.compile(r"^(|ac|dc|el)$|electr|voltage", re.IGNORECASE)
# Here a rating of 0 is no limit, and in PyPSA no flow.
_NO_FLOW_MW = 1e-6
_Types = dict[str, tuple[float, ...]]


class Buses:
    """`electric` has the nominal kV of each bus that is kept. Those `of_stores` became units."""

    def __init__(self, export: Export, of_stores: set[str]) -> None:
        self._of_stores = of_stores
        table = export.table("buses")
        self.carrier = dict(zip(table.texts("name"), table.texts("carrier"), strict=True))
        table = table.only(~np.isin(table.texts("name"), list(of_stores)))
        with faults_in("buses.csv"):
            kv = table.numbers("v_nom", 1.0)
            table.require(kv > 0, "v_nom", "it must be above 0.")
        carriers = table.texts("carrier")
        others = {each for each in carriers if not _ELECTRIC.search(each)}
        if len(set(carriers)) == 1:
            others = set()
        rows = zip(table.texts("name"), kv.tolist(), carriers, strict=True)
        self.electric = {name: own_kv for name, own_kv, carrier in rows if carrier not in others}
        if others:
            names = listing(sorted(others))
            export.not_kept.append(f"Buses of other carriers are left out: {names}.")
        self.numbers = BusNumbers()
        self.records = blank_records(own_network.BUSES, len(self.electric))
        self.records["bus"] = [self.numbers.of(name) for name in self.electric]

    def on_the_grid(self, table: Translation, stem: str, *ends: str) -> Translation:
        """Those that lie on electric buses alone. The others are named."""
        is_kept = np.ones(len(table.table.rows), bool)
        is_of_a_store = ~is_kept
        for end in ends:
            names = table.texts(end, claims=False)
            with faults_in(f"{stem}.csv"):
                table.require(np.isin(names, list(self.carrier)), end, "buses.csv has no such bus.")
            is_kept &= np.isin(names, list(self.electric))
            is_of_a_store |= np.isin(names, list(self._of_stores))
        others = ~is_kept & ~is_of_a_store
        table.leave_out(others, f"These {stem} are on other carriers, and are left out: {{}}.")
        return table.only(is_kept)

    def between(self, table: Translation, kind: own_network.Kind) -> Records:
        records = blank_records(kind, len(table.table.rows))
        records["from_bus"] = [self.numbers.of(name) for name in table.texts("bus0")]
        records["to_bus"] = [self.numbers.of(name) for name in table.texts("bus1")]
        records["in_service"] = table.flags("active")
        return records


def branches(export: Export, buses: Buses) -> tuple[Records, tuple[str, ...]]:
    """The lines and then the transformers, with their names."""
    found = []
    names = []
    for stem, read in (("lines", _lines), ("transformers", _transformers)):
        table = buses.on_the_grid(export.table(stem), stem, "bus0", "bus1")
        with faults_in(f"{stem}.csv"):
            records = buses.between(table, own_network.LINES)
            records["angle_max_deg"] = table.numbers("v_ang_max")
            rating_mw = read(table, records, export, buses) * table.numbers("s_max_pu")
            table.leave_out(table.numbers("g", 0.0) != 0, "g is not applied to {}.")
        records["angle_min_deg"] = -records["angle_max_deg"]
        records["rating_mw"] = np.where(
            np.isinf(rating_mw), 0.0, np.maximum(rating_mw, _NO_FLOW_MW)
        )
        found.append(records)
        names.append(table.texts("name"))
    lines, transformers = names
    if set(lines) & set(transformers):
        transformers = [f"transformer {name}" for name in transformers]
        export.notes.append(
            "Some transformers have a line's name, so each is called by its kind too, as in "
            f"“{transformers[0]}”."
        )
    return np.concatenate(found), own_names([*lines, *transformers])


def _lines(table: Translation, records: Records, export: Export, buses: Buses) -> Floats:
    """Fills in the impedances, and returns the MVA."""
    types = _standard("line-types.csv")
    own = export.table("line_types")
    siemens = 2 * np.pi * 1e-3 * own.numbers("f_nom", 50.0) * own.numbers("c_per_length", 0.0)
    figures = zip(
        own.numbers("r_per_length", 0.0), own.numbers("x_per_length", 0.0), siemens, strict=True
    )
    types |= dict(zip(own.texts("name"), figures, strict=True))
    is_typed, (r_km, x_km, b_km) = _by_type(table, types, 3)
    length_km = table.numbers("length", 0.0)
    parallel = table.numbers("num_parallel")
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
    # PyPSA limits the angle of a line only if its carrier, or else its bus's, is AC.
    pairs = zip(table.texts("carrier"), starts, strict=True)
    is_ac = [(own or buses.carrier[bus]) in ("", "AC") for own, bus in pairs]
    records["angle_max_deg"] = np.where(is_ac, records["angle_max_deg"], np.inf)
    return capacity(table, "s_nom")


def _transformers(table: Translation, records: Records, export: Export, _: Buses) -> Floats:
    """Their impedances are per unit on their own MVA."""
    types = _standard("transformer-types.csv")
    own = export.table("transformer_types")
    names = ("s_nom", "vsc", "vscr", "phase_shift", "tap_neutral", "tap_step")
    figures = zip(*(own.numbers(name, 0.0) for name in names), strict=True)
    types |= dict(zip(own.texts("name"), figures, strict=True))
    is_typed, (typed_mva, z_percent, r_percent, shift, neutral, step) = _by_type(table, types, 6)
    parallel = table.numbers("num_parallel")
    size_mva = np.where(is_typed, typed_mva, table.numbers("s_nom"))
    table.require((size_mva > 0) & (parallel > 0), "s_nom", "a transformer's must be above 0.")
    x_percent = np.sqrt(np.maximum(z_percent**2 - r_percent**2, 0.0))
    for name, percent in (("r", r_percent), ("x", x_percent)):
        own_pu = np.where(is_typed, percent / 100 / parallel, table.numbers(name, 0.0))
        records[f"{name}_pu"] = own_pu * BASE_MVA / size_mva
    typed_tap = 1 + (table.numbers("tap_position") - neutral) * step / 100
    records["tap"] = np.where(is_typed, typed_tap, table.numbers("tap_ratio"))
    records["shift_deg"] = np.where(is_typed, shift, table.numbers("phase_shift"))
    table.leave_out(table.numbers("b", 0.0) != 0, "b is not applied to {}.")
    return capacity(table, "s_nom", size_mva)


def links(export: Export, buses: Buses) -> Records:
    table = buses.on_the_grid(export.table("links"), "links", "bus0", "bus1")
    with faults_in("links.csv"):
        records = buses.between(table, own_network.DC_LINES)
        records["p_min_mw"], records["p_max_mw"] = link_limits_mw(export, table)
        efficiency = table.numbers("efficiency", 1.0)
        table.require(efficiency > 0, "efficiency", "it must be above 0.")
    records["loss_share"] = 1 - efficiency
    return records


def link_limits_mw(export: Export, table: Translation) -> Floats:
    """The least and the most that each takes from bus0."""
    shares = np.array([table.numbers("p_min_pu"), table.numbers("p_max_pu")])
    limits_mw = np.where(shares == 0, 0.0, capacity(table, "p_nom")) * shares
    set_mw = export.set_points(table)
    is_lost = np.isnan(set_mw) & ~np.isnan(table.numbers("p_set"))
    table.leave_out(is_lost, "The flow is not held at p_set for {}.")
    return np.where(np.isnan(set_mw), limits_mw, set_mw)


def _standard(file_name: str) -> _Types:
    _, *rows = csv.reader((DATA / file_name).read_text(encoding="utf-8").splitlines())
    return {name: tuple(map(float, figures)) for name, *figures in rows}


def _by_type(table: Translation, types: _Types, size: int) -> tuple[Bools, Floats]:
    """Which rows have a type, and its figures, indexed [figure, row]."""
    names = table.texts("type")
    is_known = np.array([not name or name in types for name in names], bool)
    table.require(is_known, "type", "it is no standard type. Clear it, and give r and x.")
    figures = np.array([types.get(name, (0.0,) * size) for name in names]).reshape(-1, size)
    return np.array(names, bool), figures.T
