"""What a MATPOWER case holds beyond the dispatch problem. docs/file-format.md lists each column."""

import numpy as np

from nedpf.base.arrays import Bools
from nedpf.base.words import count, listing, number
from nedpf.io.matpower.matrix import Matrix
from nedpf.io.matpower.network import SWITCH_X_PU
from nedpf.io.matpower.statements import COLUMNS, Workspace
from nedpf.model.network import Network

_KNOWN = ("baseMVA", "version", "areas", "dcline", "if", "reserves", "switch", *COLUMNS)
# The fields by which MATPOWER and its extensions add to the optimal power flow.
_EXTENSIONS = {
    "Soft limits": ("softlims",),
    "The costs of DC lines": ("dclinecost",),
    "The case's own linear constraints": ("A", "l", "u", "z0", "zl", "zu"),
    "The case's own cost terms": ("N", "H", "Cw", "fparm"),
}
_CAPABILITY = ("PC1", "PC2", "QC1MIN", "QC1MAX", "QC2MIN", "QC2MAX")


def not_kept(space: Workspace, gen: Matrix, in_service: Bools) -> tuple[str, ...]:
    sentences = []

    def units(rows: Bools) -> str:
        return listing((f"G{k + 1}" for k in np.flatnonzero(rows & in_service)), 4)

    cost = Matrix(space, "gencost")
    if cost.values[len(gen) :, 4:].any():
        sentences.append("The costs of reactive power are not applied.")
    if who := units((gen["RAMP_AGC"] > 0) & (gen["RAMP_30"] == 0)):
        sentences.append(f"RAMP_AGC limits no dispatch, and there is no RAMP_30 for {who}.")
    if who := units(np.any([gen[column] for column in _CAPABILITY], axis=0)):
        sentences.append(f"PQ capability curves are not applied ({who}).")
    tables = _other_tables(space)
    for what, fields in _EXTENSIONS.items():
        if given := [name for name, field in tables.items() if field in fields]:
            sentences.append(f"{what} are not applied ({listing(given, 4)}).")
    return tuple(sentences)


def reading_notes(space: Workspace, network: Network, stranded: int) -> list[str]:
    notes = []
    if space.applied:
        notes.append(
            f"The statements that change the tables were applied (line {listing(space.applied)})."
        )
    if space.passed_over:
        lines = listing(dict.fromkeys(space.passed_over))
        notes.append(f"Statements that change no table were passed over (line {lines}).")
    if switches := len(space.matrices.get(space.prefix + "switch", ())):
        notes.append(
            f"mpc.switch is read as the last {count(switches, 'line')}, of {SWITCH_X_PU:.5f} p.u. "
            "An open switch is out of service."
        )
    isolated = network.buses[~network.connected]
    if len(isolated):
        notes.append(
            f"Isolated buses are left out ({listing(isolated['bus'])}), with "
            f"{number(isolated['p_mw'].sum())} MW of load and {count(stranded, 'unit')}."
        )
    islands = len(np.unique(network.island[network.connected]))
    if islands > 1:
        notes.append(
            f"The network has {islands:,} islands. Without line limits or network losses they are "
            "dispatched as one."
        )
    links = network.live_links
    if stranded_links := int(network.links["in_service"].sum()) - len(links):
        notes.append(f"Left out for ending on an isolated bus: {count(stranded_links, 'DC line')}.")
    if ((links["loss_share"] > 0) & (np.minimum(links["p_min_mw"], links["p_mw"]) < 0)).any():
        notes.append(
            "As in MATPOWER, a DC line loses LOSS0 + LOSS1 × its flow, so it gains power when it "
            "runs backwards. For losses both ways, give it as two lines with a PMIN of 0."
        )
    extensions = {field for fields in _EXTENSIONS.values() for field in fields}
    if others := [name for name, field in _other_tables(space).items() if field not in extensions]:
        notes.append(f"Tables not used: {listing(others)}.")
    return notes


def _other_tables(space: Workspace) -> dict[str, str]:
    """The full name of each table that is not read, with the case's field that it belongs to."""
    names = [name for name in space.matrices if space.prefix and name.startswith(space.prefix)]
    fields = {name: name.removeprefix(space.prefix).partition(".")[0] for name in names}
    return {name: field for name, field in fields.items() if field not in _KNOWN}
