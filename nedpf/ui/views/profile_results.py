"""A profile's answer: its headline, charts and tables."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from nedpf.charts.of_results import profile_charts
from nedpf.charts.profile import MOST_POINTS
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import OPTIMAL
from nedpf.reports import catalogue
from nedpf.reports.catalogue.declaration import Subject, Table
from nedpf.reports.congestion import rent_remark
from nedpf.reports.headings import figure_texts
from nedpf.reports.headlines import profile_metrics, reserves_over_time
from nedpf.reports.wording import profile_verdict, why_unmet, why_unsolved
from nedpf.reports.workbooks import fits_a_workbook, result_workbook
from nedpf.studies.study import Study
from nedpf.ui import downloads, report, show
from nedpf.ui.views import profile_scenarios, remedies

_MENU_PX = 480
_CHART_ROWS = (
    ("outputs",),
    ("months",),
    ("convergence",),
    ("on",),
    ("stored",),
    ("price", "price_duration"),
    ("congestion", "nodal_prices"),
    ("flows", "shadow_prices"),
    ("areas",),
    ("area_prices", "area_exports"),
    ("reserve_prices",),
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
    if result.met.any() and (
        remark := f"{rent_remark(result)} {reserves_over_time(result)}".strip()
    ):
        show.caption(remark)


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
    shown = list(catalogue.tables_of(result))
    *tabs, last = st.tabs([*(subject.title for subject, _ in shown), "All figures"])
    for tab, (_, table) in zip(tabs, shown, strict=True):
        with tab:
            show.table(table)
    with last:
        figures = figure_texts(result)
        show.table({"Figure": list(figures), "Value": list(figures.values())})
    with st.container(horizontal=True):
        downloads.csv("Units CSV", f"{name}-units", lambda: catalogue.table_of(result, "units"))
        downloads.csv("Periods CSV", name, lambda: _periods(result))
        _more_files(result, name, [subject for subject, _ in shown])
        if fits_a_workbook(result):
            downloads.button("Excel", name, "xlsx", lambda: result_workbook(result))
        done = profile_scenarios.finished(study, result)
        downloads.titled(
            "Report",
            name,
            "html",
            lambda title: report.of_a_profile(
                replace(study, title=title), result, done(), is_stopped
            ),
            "description",
        )
        report.title_field(study)
        if not fits_a_workbook(result):
            st.caption(
                "Too large to hold every unit's output; `nedpf profile --out` writes them all."
            )


def _more_files(result: ProfileResult, name: str, subjects: list[Subject[Any]]) -> None:
    totals = [each for each in subjects if each.key in ("areas", "congestion", "reserves")]
    grids = [each for each in catalogue.series_for_people(result) if not each.series.is_in_the_csv]
    if not (totals or grids):
        return
    with st.popover("More CSV files", icon=":material/download:"):
        menu = st.container(horizontal=True, width=_MENU_PX, gap="xsmall")
    with menu:
        if totals:
            st.caption("Totals", width=_MENU_PX)
        for each in totals:
            table = partial(catalogue.table_of, result, each.key)
            downloads.csv(each.title, f"{name}-{each.key}", table)
        if grids:
            st.caption("By period", width=_MENU_PX)
        for grid in grids:
            subject = grid.series.key.removeprefix("nodal_").replace("_", "-")
            downloads.csv(grid.series.title, f"{name}-{subject}", partial(_by_period, result, grid))


def _periods(run: ProfileResult) -> Table:
    return catalogue.csv_table(run) if fits_a_workbook(run) else catalogue.table_of(run, "periods")


def _by_period(run: ProfileResult, grid: catalogue.Grid) -> Table:
    return catalogue.period_column(run) | grid.columns()
