"""The energy mix of each option, one above another."""

from collections.abc import Mapping

import numpy as np

from nedpf.charts import style
from nedpf.charts.stacks import Layer, mix_layers
from nedpf.charts.style import Figure, safe
from nedpf.model.fleet import Fleet
from nedpf.model.fuels import kind_of
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.reports.mix import generated

_ROW_PX = 34
_LEAST_LABELLED = 0.05


def mix_chart(options: Mapping[str, Result | ProfileResult]) -> Figure:
    """The first is the base, whose units come first in every fleet."""
    base = next(iter(options.values()))
    layers = mix_layers(base.case)
    colours = {layer.name: layer.colour for layer in layers}
    rows = []
    for result in options.values():
        amounts = generated(result)
        row = dict.fromkeys(colours, 0.0)
        for layer in [*layers, *_other_layers(result.case.fleet, layers, colours)]:
            colours.setdefault(layer.name, layer.colour)
            row[layer.name] = row.get(layer.name, 0.0) + amounts[layer.units].sum()
        hours = 1.0 if isinstance(result, Result) else result.profile.step_h
        rows.append(row | {"Load shed": np.sum(result.shed_mw) * hours})
    colours["Load shed"] = style.SHED
    table = np.array([[row.get(name, 0.0) for row in rows] for name in colours]).round(6)
    shares = table / np.maximum(table.sum(axis=0), 1e-12)
    traces = [
        style.bars(
            np.arange(len(rows)),
            name,
            colour,
            x=table[k],
            orientation="h",
            text=[f"{share:.0%}" if share >= _LEAST_LABELLED else "" for share in shares[k]],
            textposition="inside",
            insidetextanchor="middle",
            textangle=0,
        )
        for k, (name, colour) in enumerate(colours.items())
        if table[k].any()
    ]
    names = style.categories(list(options))
    del names["autotickangles"]
    names |= {"range": names["range"][::-1], "showticklabels": len(options) > 1}
    names["ticklabelstandoff"] = 6
    title = "Output (MW)" if isinstance(base, Result) else "Energy generated (MWh)"
    height = 135 + _ROW_PX * len(rows)
    return style.figure(traces, title, "", height, barmode="stack", yaxis=names, showlegend=True)


def _other_layers(fleet: Fleet, layers: list[Layer], colours: dict[str, str]) -> list[Layer]:
    """For the units that the base lacks, or has out of service."""
    known = np.concatenate([np.zeros(0, np.int64), *(layer.units for layer in layers)])
    taken = set(colours.values())
    others = []
    for i in np.setdiff1d(np.flatnonzero(fleet.in_service), known).tolist():
        name = fleet.fuel_labels[i] or fleet.labels[i]
        choices = [*style.shades_of(kind_of(name)), *style.PALETTE]
        colour = next((each for each in choices if each not in taken), style.GREY)
        taken.add(colour)
        others.append(Layer(safe(name), colour, np.array([i])))
    return others
