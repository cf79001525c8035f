"""The sections of the Sizing page."""

from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

import nedpf
from nedpf.charts.sizing import mix_before_and_after, sizing_charts
from nedpf.model.currency import in_currency
from nedpf.model.profile import Profile
from nedpf.reports import sizing as words
from nedpf.studies.sizing import candidates
from nedpf.studies.sizing.api import FORESIGHT, sized, sizes_of
from nedpf.studies.sizing.result import Sizing
from nedpf.studies.study import Study
from nedpf.ui import downloads, long_runs, report, show, state
from nedpf.ui.views import profile as profile_view

# By field: its label, and how many of the field's own units one of those is.
_OF_POWER = {
    "build_max_mw": ("Most to add (MW)", 1.0),
    "capital_cost": ("Capital ($/kW)", 1e3),
    "fixed_om": ("Fixed O&M ($/kW-year)", 1e3),
    "lifetime": ("Lifetime (years)", 1.0),
}
_OF_STORAGE = {
    "build_max_mwh": ("Most to add (MWh)", 1.0),
    "energy_capital_cost": ("Capital ($/kWh)", 1e3),
}
_CHARTS_IN_A_ROW = 3


def choices(study: Study) -> None:
    fleet = study.case.fleet
    growing = candidates.growing_units(fleet)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.multiselect(
            "Units that may grow",
            [fleet.labels[i] for i in np.flatnonzero(fleet.in_service)],
            help="For a plant that is not there yet, add it on the Fleet page with a p_max of 0.",
            width=420,
            **state.bound("growing", growing, candidates.with_growing_units),
        )
        rate = state.bound("rate", round(100 * study.finance.discount_rate, 10), _with_rate)
        st.number_input("Discount rate (%)", 0.0, 99.0, step=1.0, format="%g", width=170, **rate)
        years = state.bound("years", float(study.finance.years), _with_years)
        about = "For the net present cost, and as the lifetime of a unit that has none."
        st.number_input("Years", 1.0, 200.0, step=1.0, format="%g", help=about, width=170, **years)
    for name in growing:
        _unit(study, name)


def _with_rate(study: Study, percent: float) -> Study:
    return replace(study, finance=replace(study.finance, discount_rate=percent / 100))


def _with_years(study: Study, years: float) -> Study:
    return replace(study, finance=replace(study.finance, years=years))


def _unit(study: Study, name: str) -> None:
    fleet = study.case.fleet
    unit = fleet.unit_called[name]
    fields = _OF_POWER | (_OF_STORAGE if fleet.is_store[unit] else {})
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.markdown(f"**{show.plain(name)}**", width=110)
        for key, (label, scale) in fields.items():
            value = getattr(fleet, key)[unit]
            shown = None if np.isnan(value) else float(f"{value / scale:.12g}")
            edit = partial(_with_value, name, key, scale)
            # With no value of its own, a field that is cleared would spring back to its minimum.
            st.number_input(
                show.label(in_currency(label, study.case.currency)),
                min_value=0.0,
                max_value=1e9,
                value=None,
                format="%.10g",
                width=165,
                **state.measured(label, f"{key} of {name}", shown, edit),
            )


def _with_value(name: str, key: str, scale: float, study: Study, value: float | None) -> Study:
    if value is None and key in ("build_max_mw", "build_max_mwh"):
        value = 0.0  # With none, the unit's row would leave the page.
    return candidates.with_field(study, name, key, None if value is None else value * scale)


def run(study: Study, profile: Profile) -> Sizing | None:
    if not sizes_of(study.case.fleet):
        st.info(
            "Choose the units that may grow, and give the most to add and its costs. The case "
            "island has some.",
            icon=":material/info:",
        )
        return None
    linked = study.over_time.linked
    done = long_runs.stoppable(
        "sizing",
        (profile_view.inputs_of(study, linked), study.finance),
        lambda: sized(study.case, profile, study.finance, study.settings, linked),
        label="sizing",
        at_once=False,
        size="Dozens or hundreds of runs of the profile",
    )
    if done and not done.result:
        text = "The search was stopped before it had anything to show."
        st.warning(text, icon=":material/stop_circle:")
    return done.result if done else None


def headline(study: Study, sizing: Sizing) -> None:
    show.metrics(*words.metrics(sizing))
    st.markdown(f"**{show.plain(words.conclusion(sizing))}**")
    show.status(st.info, "info", f"{words.verdict(sizing)} {FORESIGHT}", sizing.not_kept)
    name = f"{study.case.name}-sizing"
    with st.container(horizontal=True, vertical_alignment="center"):
        if candidates.is_a_scenario(study, sizing):
            st.caption("This size is a scenario on the Time series page.", width="content")
        elif sizing.scenario.parts():
            edit = partial(candidates.with_its_scenario, sizing=sizing)
            st.button(
                "Make it a scenario", icon=":material/add:", on_click=state.change, args=(edit,)
            )
        downloads.csv("Trials CSV", name, lambda: words.history_table(sizing))
        downloads.button("Excel", name, "xlsx", lambda: words.as_workbook(sizing))
        downloads.titled("Report", name, "html", partial(nedpf.report, sizing), "description")
        report.title_field(study)


def pictures(sizing: Sizing) -> None:
    charts = sizing_charts(sizing)
    months = [chart for key, chart in charts.items() if key.startswith("months")]
    show.charts(*months or [mix_before_and_after(sizing)])
    show.chart(*charts["convergence"])
    around = [chart for key, chart in charts.items() if key.startswith("size")]
    for first in range(0, len(around), _CHARTS_IN_A_ROW):
        show.charts(*around[first : first + _CHARTS_IN_A_ROW])
    show.notes(sizing.notes)
