"""The buses and branches of a MATPOWER case."""

import numpy as np

from nedpf.base.arrays import Floats, Ints, Records
from nedpf.base.errors import InputError
from nedpf.io.interfaces import of_matpower
from nedpf.io.matpower.links import links_of
from nedpf.io.matpower.matrix import Matrix
from nedpf.io.matpower.statements import Workspace
from nedpf.model.line_names import own_names
from nedpf.model.network import BRANCH, BUS, NO_ANGLE_LIMITS, Network, checked

SWITCH_X_PU = 1e-5
_BUS_COLUMNS = {"bus": "BUS_I", "type": "BUS_TYPE", "p_mw": "PD", "q_mvar": "QD", "g_mw": "GS"}
_BUS_COLUMNS |= {"b_mvar": "BS", "vm_pu": "VM", "va_deg": "VA", "v_set_pu": "VM"}
_BUS_COLUMNS |= {"v_min_pu": "VMIN", "v_max_pu": "VMAX", "area": "BUS_AREA"}
_BRANCH_COLUMNS = {"from_bus": "F_BUS", "to_bus": "T_BUS", "r_pu": "BR_R", "x_pu": "BR_X"}
_BRANCH_COLUMNS |= {"b_pu": "BR_B", "rating_mw": "RATE_A", "tap": "TAP", "shift_deg": "SHIFT"}


def network_of(
    space: Workspace, bus: Matrix, gen: Matrix, branch: Matrix, line_names: tuple[str, ...]
) -> Network:
    base = space.matrices.get(space.prefix + "baseMVA", np.zeros(0))
    if base.size != 1:
        raise InputError("The case needs one number for mpc.baseMVA.")
    buses = _records(bus, _BUS_COLUMNS, BUS)
    branches = np.concatenate([_branches(branch), _switches(space)])
    rows = Network(1.0, buses.copy(), branches).index(gen.whole("GEN_BUS"))
    gen.require(rows >= 0, "there is no such bus.", "GEN_BUS")
    _add_generators(buses, gen, rows)
    members, limits = (space.matrices.get(f"{space.prefix}if.{name}") for name in ("map", "lims"))
    interfaces = of_matpower(members, limits)
    names = own_names(line_names + ("",) * (len(branches) - len(branch)))
    links = links_of(space)
    return checked(
        Network(base.item(), buses, branches, links, line_names=names, interfaces=interfaces)
    )


def _records(table: Matrix, columns: dict[str, str], dtype: np.dtype[np.void]) -> Records:
    records = np.zeros(len(table), dtype)
    for name, column in columns.items():
        if name not in ("v_min_pu", "v_max_pu", "rating_mw"):
            table.require(np.isfinite(table[column]), "it must be a finite number.", column)
        records[name] = table.whole(column) if dtype[name] == np.int64 else table[column]
    return records


def _branches(branch: Matrix) -> Records:
    branches = _records(branch, _BRANCH_COLUMNS, BRANCH)
    branches["in_service"] = branch["BR_STATUS"] > 0
    branches["tap"][branches["tap"] == 0] = 1.0
    branches["rating_mw"][branches["rating_mw"] == np.inf] = 0.0
    branches["emergency_mw"] = branch["RATE_C"]
    branches["angle_min_deg"], branches["angle_max_deg"] = _angle_limits(branch)
    return branches


def _switches(space: Workspace) -> Records:
    """PowerModels' switches, as branches of next to no impedance."""
    if not space.matrices.get(space.prefix + "switch", np.zeros(0)).size:
        return np.zeros(0, BRANCH)
    switch = Matrix(space, "switch")
    columns = {"from_bus": "F_BUS", "to_bus": "T_BUS", "rating_mw": "RATING"}
    branches = _records(switch, columns, BRANCH)
    branches["in_service"] = (switch["STATE"] > 0) & (switch["STATUS"] > 0)
    for name, value in {"x_pu": SWITCH_X_PU, "tap": 1.0, **NO_ANGLE_LIMITS}.items():
        branches[name] = value
    return branches


def _angle_limits(branch: Matrix) -> tuple[Floats, Floats]:
    """A whole turn or more is no limit, and nor are two zeros. A single 0 is one."""
    lowest, highest = branch["ANGMIN"], branch["ANGMAX"]
    both_zero = (lowest == 0) & (highest == 0)
    crossed_but_off = (lowest > highest) & (branch["BR_STATUS"] <= 0)
    unused = both_zero | crossed_but_off
    lowest = np.where(unused | (lowest <= -360), -np.inf, lowest)
    highest = np.where(unused | (highest >= 360), np.inf, highest)
    return lowest, highest


def _add_generators(buses: Records, gen: Matrix, rows: Ints) -> None:
    """Give each bus its units' voltage and reactive power. `rows` has the bus of each unit."""
    for column in ("PG", "QG", "VG", "GEN_STATUS"):
        gen.require(np.abs(gen[column]) < 1e15, "it must be a finite number.", column)
    on = gen["GEN_STATUS"] > 0
    # The last unit in service sets a bus's voltage, as in MATPOWER.
    buses["v_set_pu"][rows[~on]] = gen["VG"][~on]
    buses["v_set_pu"][rows[on]] = gen["VG"][on]
    for name, column in (("q_gen_mvar", "QG"), ("q_min_mvar", "QMIN"), ("q_max_mvar", "QMAX")):
        buses[name] = np.bincount(rows[on], gen[column][on], len(buses))
