"""A profile's answer: its headline, charts and tables."""

import numpy as np
import streamlit as st

from nedpf.charts.of_results import profile_charts
from nedpf.charts.profile import MOST_POINTS
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import OPTIMAL
from nedpf.reports import place_tables
from nedpf.reports import profile_tables as tables
from nedpf.reports.headlines import profile_metrics
from nedpf.reports.of_results import TITLES, tables_of
from nedpf.reports.wording import profile_verdict, why_unmet, why_unsolved
from nedpf.reports.workbooks import fits_a_workbook, profile_workbook
from nedpf.studies.study import Study
from nedpf.ui import downloads, report, show
from nedpf.ui.views import profile_scenarios, remedies

_CHART_ROWS = (
    ("outputs",),
    ("convergence",),
    ("on",),
    ("stored",),
    ("price", "price_duration"),
    ("nodal_prices", "flows"),
    ("revenue", "starts"),
)


def headline(study: Study, result: ProfileResult) -> None:
    if metrics := profile_metrics(result):
        show.metrics(*metrics)
    if unmet := why_unmet(result):
        st.warning(f"{unmet[0]}\n{show.bullets(unmet[1:])}", icon=":material/warning:")
    if unmet or result.surplus_mw.any():
        has_surplus = (result.shortfall_mw < 0) | (result.surplus_mw > 0)
        remedies.offer(study.case, result.profile.part(np.flatnonzero(has_surplus)), result)
    if reason := why_unsolved(result):
        st.warning(show.plain(reason), icon=":material/hourglass_disabled:")
    if result.overall_status == OPTIMAL:
        show.status(st.success, "verified", profile_verdict(result), result.not_kept)
    elif result.met.any():
        show.status(st.info, "info", profile_verdict(result), result.not_kept)


def pictures(result: ProfileResult) -> None:
    periods = len(result.profile)
    rows = slice(0, periods)
    if periods > MOST_POINTS:
        # Unsolved periods come last, and would squeeze what is done into a corner.
        solved = int((~result.unsolved).sum()) or periods
        first, last = st.slider("Periods shown", 1, periods, (1, solved))
        rows = slice(first - 1, last)
    charts = profile_charts(result, rows)
    for keys in _CHART_ROWS:
        show.charts(*(charts[key] for key in keys if key in charts))


def results(study: Study, result: ProfileResult, is_stopped: bool) -> None:
    name = f"{result.case.name}-profile"
    shown = tables_of(result)
    shown.pop("binding_outages", None)  # They have a section of their own.
    for tab, table in zip(st.tabs([TITLES[key] for key in shown]), shown.values(), strict=True):
        with tab:
            show.table(table)
    with st.container(horizontal=True):
        downloads.csv("Units CSV", f"{name}-units", lambda: tables.energy_table(result))
        downloads.csv(
            "Periods CSV",
            name,
            lambda: tables.period_table(result, outputs=fits_a_workbook(result)),
        )
        if result.flow_mw is not None:
            downloads.csv(
                "Nodal prices CSV", f"{name}-prices", lambda: place_tables.nodal_price_table(result)
            )
            downloads.csv("Flows CSV", f"{name}-flows", lambda: place_tables.flow_table(result))
        if fits_a_workbook(result):
            downloads.button("Excel", name, "xlsx", lambda: profile_workbook(result))
        done = profile_scenarios.finished(study, result)
        downloads.button(
            "Report",
            name,
            "html",
            lambda: report.of_a_profile(study, result, done(), is_stopped),
            "description",
        )
        if not fits_a_workbook(result):
            st.caption(
                "Too large to hold every unit's output; `nedpf profile --out` writes them all."
            )
