"""A MATPOWER case: fleet, costs, demand and network."""

import re

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.io.cells.source import Source
from nedpf.io.matpower.costs import cost_curves, free_curves
from nedpf.io.matpower.matrix import Matrix
from nedpf.io.matpower.network import network_of
from nedpf.io.matpower.not_kept import not_kept, reading_notes
from nedpf.io.matpower.reserves import with_reserves
from nedpf.io.matpower.statements import Workspace, read_workspace
from nedpf.model.case import Case
from nedpf.model.fleet import MOST_UNITS, Fleet
from nedpf.model.reactive import UNLIMITED_MVAR


def require_a_case(text: str) -> None:
    if not re.search(r"\bbus\s*=", text):
        raise InputError("The file defines no mpc.bus table, so it is not a MATPOWER case.")


def read_matpower(source: Source, *, costs: bool = True) -> Case:
    """With `costs` off, every unit is free: enough for a power flow."""
    text, notes = source.text()
    require_a_case(text)
    space = read_workspace(text)
    bus = Matrix(space, "bus")
    gen = Matrix(space, "gen")
    branch = Matrix(space, "branch")
    if len(gen) > MOST_UNITS:
        raise InputError(f"The case has {len(gen):,} units; the limit is {MOST_UNITS:,}.")
    line_names = _texts(space, "branch_name", len(branch), notes, "branches")
    network = network_of(space, bus, gen, branch, line_names)
    rows = network.index(gen.whole("GEN_BUS"))
    switched_on = gen["GEN_STATUS"] > 0
    # MOST lets a unit move by twice its 30-minute ramp in an hour.
    ramp_mw = 2 * _limit(gen, "RAMP_30")
    fleet = Fleet.of(
        tuple(f"G{k + 1}" for k in range(len(gen))),
        cost_curves(space, gen, switched_on, notes) if costs else free_curves(gen),
        in_service=switched_on & network.connected[rows],
        bus=tuple(map(str, gen.whole("GEN_BUS").tolist())),
        alias=_texts(space, "gen_name", len(gen), notes),
        fuel=_texts(space, "genfuel", len(gen), notes),
        ramp_up=ramp_mw,
        ramp_down=ramp_mw,
        q_min=_reactive_limit(gen, "QMIN"),
        q_max=_reactive_limit(gen, "QMAX"),
        reserve_max=_limit(gen, "RAMP_10"),
        p_start=gen["PG"].copy(),
        **(_switching_costs(space, len(gen)) if costs else {}),
    )
    stranded = int((switched_on & ~fleet.in_service).sum())
    notes += reading_notes(space, network, stranded)
    case = Case(
        source.stem,
        fleet,
        network.load_mw,
        network=network,
        notes=tuple(notes),
        not_kept=not_kept(space, gen, fleet.in_service) if costs else (),
    )
    return with_reserves(case, space) if costs else case


def _reactive_limit(gen: Matrix, column: str) -> Floats:
    """Two blanks would leave a unit to its bus's limits, so `Inf` becomes a vast one."""
    return np.clip(gen[column], -UNLIMITED_MVAR, UNLIMITED_MVAR)


def _limit(gen: Matrix, column: str) -> Floats:
    """NaN for no limit, which case files write as 0."""
    values = gen[column]
    gen.require(~(values < 0), "it cannot be below 0.", column)
    return np.where((values > 0) & (values < 1e15), values, np.nan)


def _switching_costs(space: Workspace, units: int) -> dict[str, Floats]:
    cost = Matrix(space, "gencost")
    costs = {}
    for field, column in (("start_cost", "STARTUP"), ("stop_cost", "SHUTDOWN")):
        values = cost[column]
        cost.require((values >= 0) & (values < 1e15), "it must be from 0 to 1e15 $.", column)
        costs[field] = np.where(values > 0, values, np.nan)[:units]
    return costs


def _texts(
    space: Workspace, name: str, rows: int, notes: list[str], noun: str = "units"
) -> tuple[str, ...]:
    """A text for each row, from the first column of a cell array."""
    texts = space.strings.get(space.prefix + name, [])
    if texts and rows and len(texts) % rows == 0:
        columns = len(texts) // rows
        return tuple(texts[::columns])
    if texts:
        notes.append(f"{name} has {len(texts):,} entries for {rows:,} {noun}, and is not used.")
    return ("",) * rows
