"""A run's energy by calendar month."""

import numpy as np

from nedpf.charts import style
from nedpf.charts.stacks import mix_layers
from nedpf.charts.style import Figure
from nedpf.model.profile_result import ProfileResult


def monthly_energy_chart(run: ProfileResult) -> Figure:
    """By fuel or, with none given, by unit. Charging lies below the axis."""
    months = run.months
    output_mwh = np.array([month.output_mwh for month in months]).reshape(-1, len(run.case.fleet))
    traces = [
        style.bars(output_mwh[:, layer.units].sum(axis=1), layer.name, layer.colour)
        for layer in mix_layers(run.case)
    ]
    others = (
        ("Load shed", [month.shed_mwh for month in months], style.SHED),
        ("Charging", [-month.charged_mwh for month in months], style.GREY),
    )
    traces += [style.bars(np.array(mwh), name, colour) for name, mwh, colour in others if any(mwh)]
    axis = style.categories([month.month for month in months])
    return style.figure(traces, "Month", "Energy (MWh)", barmode="relative", xaxis=axis)
