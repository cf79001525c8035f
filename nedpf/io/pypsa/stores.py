"""Stores as storage units, each with the links that charge and discharge it."""

from collections import Counter

import numpy as np

from nedpf.base.arrays import Records
from nedpf.io.cells.numbers import Cell
from nedpf.io.cells.rows import Sheet, filled
from nedpf.io.cells.table import Table
from nedpf.io.fleet.formats.pypsa import finite_capacity
from nedpf.io.fleet.formats.translation import Translation
from nedpf.io.pypsa.export import Export
from nedpf.io.pypsa.network import link_limits_mw

_ON_BUSES = ("generators", "loads", "storage_units", "stores", "lines", "transformers")
_WAY = np.dtype(
    [("start", "O"), ("end", "O"), *((name, "f8") for name in ("mw", "efficiency", "cost"))]
)


def stores_as_units(export: Export, step_h: float) -> tuple[Translation, set[str]]:
    """With the buses that held nothing but a store and its links, and so are no more."""
    stores = export.table("stores")
    energy_mwh = finite_capacity(stores, "e_nom") * stores.numbers("e_max_pu")
    ample_mw = energy_mwh / step_h
    columns = {
        "max_hours": energy_mwh,
        "state_of_charge_initial": stores.numbers("e_initial"),
        "cyclic_state_of_charge": stores.flags("e_cyclic") * 1.0,
        "standing_loss": stores.numbers("standing_loss"),
        "active": stores.flags("active") * 1.0,
    }
    header: list[Cell] = ["name", "bus", "p_nom", "p_min_pu", "p_max_pu", "efficiency_store"]
    rows = [[*header, "efficiency_dispatch", "marginal_cost", *columns]]
    tables = [export.table(stem) for stem in _ON_BUSES]
    ends = (table.texts(end, claims=False) for table in tables for end in ("bus", "bus0", "bus1"))
    uses = Counter(bus for names in ends for bus in names)
    ways = _ways(export)
    gone: set[str] = set()
    for k, (name, bus) in enumerate(zip(stores.texts("name"), stores.texts("bus"), strict=True)):
        into, out = ways[ways["end"] == bus], ways[ways["start"] == bus]
        far = {*into["start"], *out["end"]}
        is_plain = all(len(own) < 2 and (own["efficiency"] <= 1).all() for own in (into, out))
        figures = [-ample_mw[k], ample_mw[k], 1.0, 1.0, 0.0]
        if uses[bus] == len(far) == 1 and is_plain and not far & gone:
            gone.add(bus)
            bus = far.pop()
            gain, keep = into["efficiency"].prod(), out["efficiency"].prod()
            in_mw = min(into["mw"].sum(), ample_mw[k] / gain)
            figures = [-in_mw, min(out["mw"].sum(), ample_mw[k]) * keep, gain, keep]
            figures.append(out["cost"].sum() / keep)
        figures += [own[k] for own in columns.values()]
        rows.append([name, bus, 1.0, *map(float, figures)])
    links = export.table("links")
    is_paid = np.isin(links.texts("bus0"), list(gone)) & (links.numbers("p_min_pu") >= 0)
    has_cost = links.numbers("marginal_cost") != 0
    links.leave_out(has_cost & ~is_paid, "marginal_cost is not applied to {}.")
    lines = [0, *(row.line for row in stores.table.rows)]
    sheet = Sheet(filled(zip(lines, rows, strict=True)), ",")
    return Translation(Table(sheet, 0), set(), "pypsa"), gone


def _ways(export: Export) -> Records:
    """Each direction in which a link may run. One that is forced to has no efficiency."""
    table = export.table("links")
    least_mw, most_mw = link_limits_mw(export, table)
    efficiency = table.numbers("efficiency", 1.0)
    is_free = (least_mw <= 0) & (most_mw >= 0) & (efficiency > 0)
    efficiency = np.where(is_free, efficiency, np.nan)
    bus0, bus1, cost = table.texts("bus0"), table.texts("bus1"), table.numbers("marginal_cost")
    forward = np.rec.fromarrays([bus0, bus1, most_mw, efficiency, cost * (least_mw >= 0)], _WAY)
    back = np.rec.fromarrays([bus1, bus0, -least_mw, 1 / efficiency, 0 * cost], _WAY)
    ways = np.concatenate([forward, back])
    return ways[np.tile(table.flags("active"), 2) & (ways["mw"] > 0)]
