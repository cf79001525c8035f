"""The demand: typed, or on a slider."""

import math
from typing import Any

import streamlit as st

from nedpf.base.errors import InfeasibleError, InputError
from nedpf.base.words import number
from nedpf.dispatch.demand_range import stated_range
from nedpf.dispatch.working_range import demand_scale_mw
from nedpf.reports.display import shifted_exactly
from nedpf.studies.study import Study
from nedpf.ui import compute, show, state

_SMALL_MW = 10
_LABEL = "Demand (MW)"


def field(study: Study, label: str = _LABEL) -> None:
    case = study.case
    st.number_input(
        show.label(label),
        step=1.0 if case.shown_in_kw or case.fleet.curves.p_max.max() >= _SMALL_MW else 0.01,
        format="%.10g",
        width=150,
        **state.measured(label, "demand", study.demand_mw, _with_demand),
    )


def _with_demand(study: Study, demand_mw: Any) -> Study:
    if demand_mw is None:
        return study
    return study.with_case(demand_mw=float(demand_mw))


def slider(study: Study, *, in_its_period: bool = True) -> None:
    try:
        # A synthetic day has its own availability.
        case = study.one_period if in_its_period else study.case
        inputs = (case.fleet, case.losses, case.network, case.allow_off, case.line_limits)
        lowest, highest = compute.remembered("range", inputs, lambda: stated_range(case))
    except (InputError, InfeasibleError):
        return  # The page's own result says what is wrong.
    label = f"The fleet can meet {number(lowest)} to {number(highest)} MW"
    if case.ac or case.line_limits:
        label += ", if the network's limits allow"
    scale_mw = demand_scale_mw(case)
    if lowest < scale_mw < highest:
        highest = scale_mw
    if lowest < -scale_mw < highest:
        lowest = -scale_mw
    if highest - lowest < 1e-5:
        return
    places = state.display().places(_LABEL)
    digits = 3 - math.floor(math.log10(highest - lowest))
    step = 10.0**-digits
    first = round(math.ceil(lowest / step - 1e-9) * step, digits)
    last = round(math.floor(highest / step + 1e-9) * step, digits)
    shown_mw = min(max(study.demand_mw, first), last)
    st.slider(
        show.in_its_units(label),
        shifted_exactly(first, places),
        shifted_exactly(last, places),
        step=10.0 ** (places - digits),
        format=f"%,.{max(digits - places, 0)}f",
        **state.measured(_LABEL, f"slider {first} {last}", shown_mw, _with_demand),
    )
