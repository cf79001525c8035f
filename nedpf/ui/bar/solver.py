"""The solver's settings."""

import math
from typing import Any

import streamlit as st

from nedpf.base.errors import InputError
from nedpf.model.settings import METHODS
from nedpf.studies.study import Study
from nedpf.ui import state
from nedpf.ui.bar import offers

_ABOUT = {
    "hooke-jeeves": "The paper's search, with the slack's limits kept",
    "paper": "Exactly as published: the slack has no limits",
    "exact": "Equal incremental cost, or branch and bound",
}


def _of(study: Study, name: str, kind: type = float) -> dict[str, Any]:
    value = kind(getattr(study.settings, name))
    return state.bound(name, value, lambda current, new: current.with_settings(**{name: new}))


def search(study: Study) -> None:
    def with_method(current: Study, method: str) -> Study:
        return current.with_settings(method=method)

    names = {method: method for method in METHODS}
    offers.radio("Method", study, study.settings.method, with_method, names, _ABOUT)
    left, right = st.columns(2)
    left.number_input(
        "First step (rad)", max_value=math.pi / 2, step=0.1, format="%g", **_of(study, "step")
    )
    right.number_input("Step reduction factor", step=1.0, format="%g", **_of(study, "reduction"))
    left.number_input("Tolerance (rad)", step=1e-8, format="%g", **_of(study, "tolerance"))
    about = "For a non-convex fleet's starts."
    right.number_input("Seed", step=1, help=about, **_of(study, "seed", int))
    st.caption("The search begins at each unit's p_start, which the Fleet page edits.")


def time_limit(study: Study) -> None:
    st.number_input(
        "Time limit (s)",
        step=5.0,
        format="%g",
        help="For a non-convex fleet, or for each window of a commitment.",
        **_of(study, "time_limit_s"),
    )


def gap(study: Study) -> None:
    share = study.settings.gap
    st.number_input(
        "MIP gap (%)",
        0.0,
        value=None,
        step=0.1,
        format="%.6g",
        placeholder="Automatic",
        help="Unit commitment over a time series stops at this optimality gap. If blank, a short "
        "run is proved, and a longer one stops at 0.1% or 0.5%.",
        **state.bound("gap", None if share is None else 100 * share, _with_gap),
    )


def _with_gap(study: Study, percent: float | None) -> Study:
    if percent is not None and percent >= 100:
        raise InputError(f"The gap is {percent:g}%; it must be below 100%.")
    return study.with_settings(gap=None if percent is None else percent / 100)
