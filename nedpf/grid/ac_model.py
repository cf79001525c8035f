"""A network made ready for an AC power flow: its admittances, and the role of each bus."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csr_array

from nedpf.base.arrays import Bools, Complexes, Floats, Ints
from nedpf.base.errors import InputError, Problem
from nedpf.base.words import number
from nedpf.grid.converters import converters_of
from nedpf.model.fleet import Fleet
from nedpf.model.links import link_ends, link_injection_mw
from nedpf.model.network import LOAD_BUS, REFERENCE_BUS, Network


class TwoPorts(NamedTuple):
    """Each branch's admittances in per unit: I_from = from_from·V_from + from_to·V_to."""

    from_from: Complexes
    from_to: Complexes
    to_from: Complexes
    to_to: Complexes


@dataclass(frozen=True, eq=False)
class AcModel:
    """`unit_rows` is each unit's bus. A bus in none of `references`, `pv` and `pq` is dead."""

    network: Network
    fleet: Fleet
    y_bus: csr_array
    two_ports: TwoPorts
    unit_rows: Ints
    references: Ints
    pv: Ints
    pq: Ints
    v_set_pu: Floats
    notes: tuple[str, ...]

    @property
    def energised(self) -> Bools:
        rows = np.zeros(len(self.network.buses), bool)
        rows[np.concatenate([self.references, self.pv, self.pq])] = True
        return rows

    def island_of(self, reference: int) -> "AcModel":
        """One island alone: every other is dead, and its units are out of service."""
        inside = self.network.island == self.network.island[reference]
        return replace(
            self,
            fleet=self.fleet.without(np.flatnonzero(~inside[self.unit_rows])),
            references=self.references[inside[self.references]],
            pv=self.pv[inside[self.pv]],
            pq=self.pq[inside[self.pq]],
        )


def ac_model(network: Network, fleet: Fleet, *, one_reference: bool = False) -> AcModel:
    """With `one_reference`, an island's further reference buses hold only their voltage."""
    buses = network.buses
    unit_rows = network.rows_of(fleet)
    has_unit = np.bincount(unit_rows[fleet.in_service], minlength=len(buses)) > 0
    references, notes = _references(network, has_unit, one_reference)
    energised = network.connected & np.isin(network.island, network.island[references])
    dead_islands = np.unique(network.island[network.connected & ~energised])
    _require_supply(network, dead_islands, references)
    for label in dead_islands[:5]:
        notes.append(f"With no unit and no load, {network.island_name(label)} is dead.")
    others = energised.copy()
    others[references] = False
    holds_voltage = (buses["type"] != LOAD_BUS) & (has_unit | (buses["condenser"] > 0))
    # Where a unit and a converter could both hold a bus's voltage, the unit's set-point counts.
    holds_voltage[references] = True
    converter_pu = converters_of(network).v_set_pu
    by_converter = ~holds_voltage & ~np.isnan(converter_pu)
    v_set_pu = np.where(by_converter, converter_pu, buses["v_set_pu"])
    holds_voltage |= by_converter
    pv = np.flatnonzero(others & holds_voltage)
    pq = np.flatnonzero(others & ~holds_voltage)
    two_ports = _two_ports(network)
    y_bus = _y_bus(network, two_ports)
    return AcModel(
        network, fleet, y_bus, two_ports, unit_rows, references, pv, pq, v_set_pu, tuple(notes)
    )


def _require_supply(network: Network, dead_islands: Ints, references: Ints) -> None:
    """Refuse a network in which some load, or every bus, is out of reach of the units."""
    buses = network.buses
    island_load = np.bincount(network.island, np.abs(buses["p_mw"]) + np.abs(buses["q_mvar"]))
    _require_units_at_links(network, dead_islands, island_load > 0)
    unserved = dead_islands[island_load[dead_islands] > 0]
    if not unserved.size and not references.size:
        unserved = network.island[:1]
    if unserved.size:
        raise InputError(
            Problem(
                f"No unit in service can reach {network.island_name(label)}, with "
                f"{number(buses['p_mw'][network.island == label].sum())} MW of load. "
                "Reconnect it, or mark its buses as isolated (type 4)."
            )
            for label in unserved[:50]
        )


def _require_units_at_links(network: Network, dead_islands: Ints, has_load: Bools) -> None:
    carried_mw = np.abs(link_injection_mw(network, network.live_links["p_mw"]))
    is_used = has_load | (np.bincount(network.island, carried_mw) > 0)
    fed = np.intersect1d(dead_islands, network.island[np.concatenate(link_ends(network))])
    if is_used[fed].any():
        raise InputError(
            Problem(
                f"Only DC lines reach {network.island_name(label)}, and an AC power flow needs a "
                "unit there to take up the balance. Add one, even of 0 MW. A dispatch under line "
                "limits needs none."
            )
            for label in fed[is_used[fed]][:50]
        )


def _references(network: Network, has_unit: Bools, one_reference: bool) -> tuple[Ints, list[str]]:
    """In each island the reference buses that have a unit in service, or else another that has."""
    kinds = network.buses["type"]
    candidates = np.flatnonzero(has_unit)
    candidates = candidates[np.argsort(-kinds[candidates], kind="stable")]
    _, first_in_island = np.unique(network.island[candidates], return_index=True)
    firsts = candidates[first_in_island]
    notes = [
        f"Bus {network.bus_labels[row]} takes up the balance, since no reference bus that it "
        "can reach has a unit in service."
        for row in firsts[kinds[firsts] != REFERENCE_BUS][:5]
    ]
    if one_reference:
        return np.sort(firsts), notes
    return np.union1d(firsts, candidates[kinds[candidates] == REFERENCE_BUS]), notes


def _two_ports(network: Network) -> TwoPorts:
    """The π model of each branch, behind an ideal transformer at its from end."""
    branches = network.branches
    live = network.live
    impedance = branches["r_pu"] + 1j * branches["x_pu"]
    shorted = np.flatnonzero(live & (np.abs(impedance) < 1e-12))
    if shorted.size:
        raise InputError(
            Problem(f"The impedance of {network.branch_name(row)} is 0. Give it a small reactance.")
            for row in shorted
        )
    series = np.zeros(len(branches), complex)
    series[live] = 1.0 / impedance[live]
    charging = np.where(live, 0.5j * branches["b_pu"], 0.0)
    ratio = branches["tap"] * np.exp(1j * np.radians(branches["shift_deg"]))
    return TwoPorts(
        from_from=(series + charging) / np.abs(ratio) ** 2,
        from_to=-series / ratio.conj(),
        to_from=-series / ratio,
        to_to=series + charging,
    )


def _y_bus(network: Network, two_ports: TwoPorts) -> csr_array:
    start, end = network.ends
    size = len(network.buses)
    diagonal = np.arange(size)
    shunts = (network.buses["g_mw"] + 1j * network.buses["b_mvar"]) / network.base_mva
    rows = np.concatenate([start, start, end, end, diagonal])
    columns = np.concatenate([start, end, start, end, diagonal])
    values = np.concatenate([*two_ports, shunts])
    return coo_array((values, (rows, columns)), shape=(size, size)).tocsr()
