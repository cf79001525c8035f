"""The limits that a power flow breaks."""

import numpy as np

from nedpf.base.arrays import Bools, Floats
from nedpf.base.words import count, listing, number
from nedpf.model.network import Network
from nedpf.model.notes import Note
from nedpf.model.reactive import bus_range
from nedpf.model.result import PowerFlow


def loading_percent(network: Network, carried: Floats) -> Floats:
    """What each branch carries, as a share of its rating. NaN where it has none."""
    rating = network.branches["rating_mw"]
    return np.asarray(100 * np.abs(carried) / np.where(rating > 0, rating, np.nan))


def apparent_mva(flow: PowerFlow) -> Floats:
    return np.maximum(np.abs(flow.into_from), np.abs(flow.into_to))


def voltage_excess_pu(flow: PowerFlow) -> Floats:
    buses = flow.network.buses
    vm_pu = flow.vm_pu
    return _excess(vm_pu, buses["v_min_pu"], buses["v_max_pu"], vm_pu > 0, 1e-6)


def reactive_excess_mvar(flow: PowerFlow) -> Floats:
    lo_mvar, hi_mvar = bus_range(flow.network, flow.fleet)
    return _excess(flow.generation.imag, lo_mvar, hi_mvar, flow.holds_voltage, 1e-3)


def _excess(values: Floats, lo: Floats, hi: Floats, applies: Bools, margin: float) -> Floats:
    excess = values - np.clip(values, lo, hi)
    return np.where(applies & (np.abs(excess) > margin), excess, 0.0)


def violations(flow: PowerFlow) -> list[str]:
    """A sentence for each kind of broken limit, worst offenders first. Its subject counts them."""
    network = flow.network
    numbers = network.bus_labels
    sentences = []

    loading = loading_percent(network, apparent_mva(flow))
    lines = _worst_first(np.where(loading > 100.001, loading, 0.0))
    if lines:
        offenders = [f"{network.branch_name(k)} at {loading[k]:,.1f}%" for k in lines]
        sentences.append(_sentence(f"{count(len(lines), 'line')} overloaded", offenders))

    vm_pu = flow.vm_pu
    buses = _worst_first(voltage_excess_pu(flow))
    if buses:
        heading = f"{count(len(buses), 'bus', 'buses')} outside voltage limits"
        offenders = [f"bus {numbers[k]} at {vm_pu[k]:.3f} p.u." for k in buses]
        sentences.append(_sentence(heading, offenders))

    excess_mvar = np.abs(reactive_excess_mvar(flow))
    buses = _worst_first(excess_mvar)
    if buses:
        heading = f"{count(len(buses), 'bus', 'buses')} past reactive limits"
        offenders = [f"bus {numbers[k]} by {number(round(excess_mvar[k], 2))} MVAr" for k in buses]
        sentences.append(_sentence(heading, offenders))
    return sentences


def _sentence(heading: str, offenders: list[str]) -> str:
    listed = listing(offenders, 3).rstrip(".")  # "p.u." brings its own full stop.
    return Note(f"{heading}: {listed}.", subject=heading)


def _worst_first(excess: Floats) -> list[int]:
    """The rows that have an excess, the largest first."""
    order = np.argsort(-np.abs(excess))
    return list(order[: np.count_nonzero(excess)])
