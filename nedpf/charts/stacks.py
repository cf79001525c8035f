"""Outputs stacked in layers: by unit, or by fuel in a larger fleet."""

import re
from typing import Any, NamedTuple

import numpy as np

from nedpf.base.arrays import Floats, Ints
from nedpf.charts import style
from nedpf.charts.style import Trace, colours, largest, safe
from nedpf.model.fleet import Fleet

# By a word in the fuel's name. The first that is found counts, so biogas is not gas.
_CUSTOMARY_COLOURS = {
    "bio": "#117733",
    "coal": "#55504B",
    "lignite": "#8C6D46",
    "gas": "#D55E00",
    "oil": "#882255",
    "diesel": "#882255",
    "nuclear": "#CC79A7",
    "hydro": "#0072B2",
    "wind": "#56B4E9",
    "solar": "#F0C828",
    "batter": "#7A6FD0",
    "storage": "#7A6FD0",
}
# EIA's energy source codes and other usual abbreviations, which count only as whole words.
_ABBREVIATIONS = {
    "bio": "ab blq lfg obg obl obs wdl wds",
    "coal": "ant bit col rc sub wc",
    "lignite": "lig",
    "gas": "bfg cc ccgt ct gt lng ng ngcc ngct ocgt og",
    "oil": "dfo hfo jf ker lfo rfo wo",
    "nuclear": "nuc",
    "hydro": "hyd ror wat",
    "wind": "wnd",
    "solar": "csp pv rtpv sun",
    "storage": "bess ess mwh",
}


class Layer(NamedTuple):
    name: str
    colour: str
    units: Ints


def is_by_fuel(fleet: Fleet) -> bool:
    """Whether the fleet's layers are fuels."""
    fuels = np.array(fleet.fuel)[fleet.in_service].tolist()
    return len(fuels) > len(style.PALETTE) and 1 < len(set(fuels)) <= len(style.PALETTE)


def layers_of(fleet: Fleet) -> list[Layer]:
    """Every unit in service is in one layer."""
    running = np.flatnonzero(fleet.in_service)
    unit_fuels = np.array(fleet.fuel)[running]
    fuels = list(dict.fromkeys(unit_fuels.tolist()))
    if is_by_fuel(fleet):
        return [
            Layer(safe(fuel or "No fuel given"), colour, running[unit_fuels == fuel])
            for fuel, colour in zip(fuels, _fuel_colours(fuels), strict=True)
        ]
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


def _fuel_colours(fuels: list[str]) -> list[str]:
    """No two are the same: a second kind of coal gets a spare colour."""
    chosen: dict[str, str] = {}
    for fuel in fuels:
        customary = _customary_colour(fuel.lower())
        if customary and customary not in chosen.values():
            chosen[fuel] = customary
    spare = iter([colour for colour in style.PALETTE if colour not in chosen.values()])
    return [chosen.get(fuel) or next(spare) for fuel in fuels]


def _customary_colour(fuel: str) -> str | None:
    kinds = [kind for kind in _CUSTOMARY_COLOURS if kind in fuel]
    for word in re.findall(r"[^\W\d_]+", fuel):
        kinds += [kind for kind, short in _ABBREVIATIONS.items() if word in short.split()]
    return _CUSTOMARY_COLOURS[kinds[0]] if kinds else None


def layer_outputs_mw(layers: list[Layer], p_mw: Floats) -> Floats:
    """From outputs [period, unit] to totals [period, layer], which are 0 in an unmet period."""
    members = np.zeros((p_mw.shape[1], len(layers)))
    for k, layer in enumerate(layers):
        members[layer.units, k] = 1.0
    return np.nan_to_num(p_mw @ members)


def stacked(layers: list[Layer], x: Any, outputs_mw: Floats) -> list[Trace]:
    return [
        style.line(
            x,
            outputs_mw[:, k].copy(),
            layer.name,
            layer.colour,
            stackgroup="output",
            fillcolor=layer.colour,
            line={"width": 0},
        )
        for k, layer in enumerate(layers)
    ]
