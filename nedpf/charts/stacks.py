"""Outputs stacked in layers: by unit or, in a larger fleet, by fuel or by cost."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from nedpf.base.arrays import Floats, Ints
from nedpf.base.words import count, rounded
from nedpf.charts import style
from nedpf.charts.dispatch import MOST_BARS
from nedpf.charts.style import Trace, colours, largest, safe
from nedpf.model.case import Case
from nedpf.model.curves import NEAR_MW
from nedpf.model.fleet import Fleet
from nedpf.model.fuels import kind_of

FUEL = "fuel"
COST = "cost"
# From cheap to dear, on the colour-blind-safe viridis scale.
_BANDS = ("#46327E", "#31688E", "#21918C", "#5EC962", "#D8C628")


class Layer(NamedTuple):
    name: str
    colour: str
    units: Ints


def grouping(fleet: Fleet) -> str:
    """What the fleet's layers go by: FUEL, COST, or nothing where they are units."""
    fuels = np.array(fleet.fuel_labels)[fleet.in_service].tolist()
    if len(fuels) > len(style.PALETTE) and len(set(fuels)) > 1:
        return FUEL
    return COST if len(fuels) > MOST_BARS else ""


def layers_of(case: Case) -> list[Layer]:
    """Every unit in service is in one layer."""
    fleet = case.fleet
    running = np.flatnonzero(fleet.in_service)
    by = grouping(fleet)
    if by == FUEL:
        return _by_fuel(fleet, running)
    if by == COST:
        return _by_cost(fleet, running, case.currency)
    return _by_unit(fleet, running)


def mix_layers(case: Case) -> list[Layer]:
    """By fuel wherever there are two, however few the units."""
    fleet = case.fleet
    running = np.flatnonzero(fleet.in_service)
    if len({fleet.fuel_labels[i] for i in running.tolist()}) > 1:
        return _by_fuel(fleet, running)
    return layers_of(case)


def _by_fuel(fleet: Fleet, running: Ints) -> list[Layer]:
    """Where there are more fuels than colours, those with least capacity share a layer."""
    unit_fuels = np.array(fleet.fuel_labels)[running]
    capacity_mw: Counter[str] = Counter()
    for fuel, mw in zip(unit_fuels.tolist(), fleet.curves.p_max[running], strict=True):
        capacity_mw[fuel] += mw
    largest_fuels = dict(capacity_mw.most_common(len(style.PALETTE)))
    fuels = [fuel for fuel in capacity_mw if fuel in largest_fuels]
    layers = [
        Layer(safe(fuel or "No fuel given"), colour, running[unit_fuels == fuel])
        for fuel, colour in zip(
            fuels, style.by_kind([kind_of(fuel) for fuel in fuels]), strict=True
        )
    ]
    if others := len(capacity_mw) - len(fuels):
        units = running[~np.isin(unit_fuels, fuels)]
        layers.append(Layer(count(others, "other fuel"), style.GREY, units))
    return layers


def _by_cost(fleet: Fleet, running: Ints, currency: str) -> list[Layer]:
    """Bands of about equal capacity, by average cost at full output, the cheapest first."""
    p_max = fleet.curves.p_max
    size_mw = np.maximum(p_max[running], NEAR_MW)
    cost = np.where(p_max > 0, fleet.curves.cost(p_max), 0.0)[running] / size_mw
    order = np.argsort(cost)
    share = np.cumsum(size_mw[order]) / size_mw.sum()
    cuts = np.searchsorted(share, np.arange(1, len(_BANDS)) / len(_BANDS))
    band = np.searchsorted(cost[order][cuts], cost)
    layers = []
    for k in np.unique(band).tolist():
        own = cost[band == k]
        ends = dict.fromkeys([rounded(own.min()), rounded(own.max())])
        name = f"{' to '.join(ends)} {safe(currency)}/MWh"
        layers.append(Layer(name, _BANDS[k], running[band == k]))
    return layers


def _by_unit(fleet: Fleet, running: Ints) -> list[Layer]:
    named = np.intersect1d(largest(fleet), running)
    layers = [
        Layer(safe(fleet.labels[i], 16), colour, np.array([i]))
        for i, colour in zip(named, colours(fleet, named), strict=True)
    ]
    others = np.setdiff1d(running, named)
    if others.size == 1:
        layers.append(Layer(safe(fleet.labels[others[0]], 16), style.GREY, others))
    elif others.size:
        layers.append(Layer(f"{len(others):,} others", style.GREY, others))
    return layers


def layer_outputs_mw(layers: list[Layer], p_mw: Floats) -> Floats:
    """From outputs [period, unit] to totals [period, layer], which are 0 in an unmet period."""
    members = np.zeros((p_mw.shape[1], len(layers)))
    for k, layer in enumerate(layers):
        members[layer.units, k] = 1.0
    return np.nan_to_num(p_mw @ members)


def stacked(layers: list[Layer], x: Any, outputs_mw: Floats, shape: str = "linear") -> list[Trace]:
    return [
        style.line(
            x,
            outputs_mw[:, k].copy(),
            layer.name,
            layer.colour,
            stackgroup="output",
            fillcolor=layer.colour,
            line={"width": 0, "shape": shape},
        )
        for k, layer in enumerate(layers)
    ]
