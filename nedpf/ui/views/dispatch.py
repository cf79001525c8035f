"""The sections of the Dispatch page."""

import math
from dataclasses import replace

import numpy as np
import streamlit as st

from nedpf.base import progress
from nedpf.base.errors import InfeasibleError
from nedpf.base.words import listing, money, number
from nedpf.charts.dispatch import MOVED_MW
from nedpf.charts.of_results import MOST_CURVES, dispatch_charts
from nedpf.dispatch.not_kept import not_kept
from nedpf.dispatch.routes import dispatch
from nedpf.model.case import Case
from nedpf.model.notes import BROKEN_LIMIT, GRAVE, as_note, with_code
from nedpf.model.profile import Profile
from nedpf.model.result import BEST_FOUND, LIMIT_BROKEN, OPTIMAL, Result
from nedpf.paths import ROOT
from nedpf.reports import headlines
from nedpf.reports.catalogue import columns_of, csv_table, tables_of
from nedpf.reports.catalogue.declaration import Table
from nedpf.reports.catalogue.of_reserves import RESERVE_TABLES
from nedpf.reports.headlines import Metric
from nedpf.reports.other_costs import with_other_costs
from nedpf.reports.wording import brief_verdict, verdict
from nedpf.reports.workbooks import result_workbook
from nedpf.studies.study import Study
from nedpf.studies.switching_off import Saving, saving_by_switching_off
from nedpf.ui import compute, downloads, moving_charts, report, show, state
from nedpf.ui.views import remedies

# Choosing the units to run takes about so many plain dispatches for each unit.
_SOLVES_TO_SWITCH = 10
# Figures this close, as a share of their size, differ only by rounding.
_ROUNDING = 1e-9
# The search's chart is the small one.
_CHART_WIDTHS = (3, 3, 2)
_STAGE = "Hooke-Jeeves is the paper's pattern search, and a stage is one of its iterations."


def result_or_remedies(study: Study) -> Result | None:
    try:
        return compute.result_of(study)
    except InfeasibleError as error:
        show.error(error)
        show.quietly_not_kept(_possible_causes(study.one_period))
        if error.shortfall_mw:
            surplus = Profile(np.array([study.demand_mw] if error.shortfall_mw < 0 else []))
            remedies.offer(study.one_period, surplus, study.case)
        return None


def _possible_causes(case: Case) -> list[str]:
    """A limit that is left out is no reason for having no answer, unless that is grave."""
    said = not_kept(case)
    return [each for each in said if each in case.not_kept or as_note(each).weight == GRAVE]


def headline(study: Study, result: Result, before: Result | None) -> None:
    show.metrics(*headlines.dispatch_metrics(result), _cost_change(study, result, before))
    status(result)


def _cost_change(study: Study, result: Result, before: Result | None) -> Metric:
    label = f"Cost change from {number(study.default_demand_mw)} MW"
    about = (
        "Against the period's own demand."
        if result.case.in_period
        else "Against the default demand."
    )
    if not _has_moved(study):
        return Metric(label, f"0.00 {state.currency()}/h", about)
    if before is None:
        change = "no answer there"
    elif math.isclose(result.cost, before.cost, rel_tol=_ROUNDING, abs_tol=_ROUNDING):
        change = f"0.00 {state.currency()}/h"
    else:
        sign = "+" if result.cost > before.cost else ""
        change = f"{sign}{money(result.cost - before.cost)} {state.currency()}/h"
    return Metric(label, change, about)


def _has_moved(study: Study) -> bool:
    return not math.isclose(study.demand_mw, study.default_demand_mw, rel_tol=_ROUNDING)


def before_the_move(study: Study, result: Result) -> Result | None:
    """The dispatch at the case's own demand. None if the demand is still that, or it has none."""
    case = study.one_period
    inputs = (case.but_for_demand, study.default_demand_mw, study.settings)

    def solved() -> Result:
        if not _has_moved(study):
            return result
        return dispatch(replace(case, demand_mw=study.default_demand_mw), study.settings)

    try:
        own = compute.remembered("own demand", inputs, solved)
    except InfeasibleError:
        return None
    return own if _has_moved(study) else None


def status(result: Result) -> None:
    text = brief_verdict(result)
    if result.status == LIMIT_BROKEN:
        text = " ".join([text, *with_code(BROKEN_LIMIT, result.notes)])
        box, icon = st.error, "error"
    elif result.status == BEST_FOUND or result.lost_load_cost:
        box, icon = st.warning, "warning"
    else:
        box, icon = st.success, "verified"
    proof = f"{verdict(result)} {headlines.lower_bound(result)}" if result.status == OPTIMAL else ""
    show.status(box, icon, text, result.not_kept, proof)


def summary(result: Result) -> None:
    """One line: the remarks, then how long the search took."""
    if text := f"{headlines.remarks(result)} {headlines.search_remark(result)}".strip():
        about = _STAGE if result.plain_search else None
        st.caption(show.plain(text), help=about, width="content")
    if result.plain_search:
        page = ROOT / "pages" / "convergence.py"
        st.page_link(page, label="See it converge", icon=":material/trending_down:")
    case = result.case
    if case.profile and case.fleet.is_store.any():
        # One period says little of a store.
        page = ROOT / "pages" / "profile.py"
        st.page_link(page, label="Run its time series", icon=":material/schedule:")


def offer_to_switch_off(result: Result) -> None:
    """This takes another solve, so a page calls it once all else is drawn."""
    saving = compute.remembered("saving", result, lambda: _quick_saving(result))
    if saving is None:
        return
    fleet = result.case.fleet
    names = listing((fleet.labels[i] for i in saving.units), 3)
    amount = money(saving.amount) if saving.is_proved else f"at least {money(saving.amount)}"
    text = f"Switching off {names} would save {amount} {state.currency()}/h"
    if fleet.has_switching_rules:
        text += ", before start costs"
    with st.container(horizontal=True, vertical_alignment="center", width="content"):
        st.caption(show.plain(f"{text}."), width="content")
        st.button(
            "Turn on unit commitment",
            type="tertiary",
            icon=":material/power_settings_new:",
            on_click=state.change,
            args=(lambda study: study.with_case(allow_off=True),),
        )


def _quick_saving(result: Result) -> Saving | None:
    if (
        result.proof
        or result.ac
        or not compute.is_quick(result.case, _SOLVES_TO_SWITCH * len(result.p_mw))
    ):
        return None
    # Nobody asked for this work, so it shows no progress.
    with progress.watching(None):
        return saving_by_switching_off(result)


def pictures(result: Result, before: Result | None) -> None:
    charts = dispatch_charts(result, before)
    with st.container(gap=None):
        columns = st.columns(_CHART_WIDTHS[: len(charts)])
        moving_charts.draw(zip(columns, charts.values(), strict=True))


def results(result: Result, before: Result | None) -> None:
    table = _table_of_moves(result, before) if before else columns_of(result, "units")
    table = with_other_costs(table, result)
    if not result.case.holds_products:
        show.table(table)
        return
    tables = {"Units": table}
    tables |= {each.title: own for each, own in tables_of(result) if each.key in RESERVE_TABLES}
    for tab, own in zip(st.tabs(list(tables)), tables.values(), strict=True):
        with tab:
            show.table(own)


def files(study: Study) -> None:
    """They follow the demand and are not drawn again, since that would cancel a click under way."""
    if not compute.has_result(study):
        return
    name = f"{study.case.name}-dispatch"
    result_for = compute.awaited_result()

    def table(latest: Study) -> bytes:
        return downloads.csv_file(csv_table(result_for(latest)))

    def workbook(latest: Study) -> bytes:
        return result_workbook(result_for(latest))

    def document(latest: Study) -> str:
        return report.of_a_dispatch(latest, result_for(latest))

    downloads.following("CSV", name, "csv", table)
    downloads.following("Excel", name, "xlsx", workbook)
    downloads.following("Report", name, "html", document, icon="description")
    report.title_field(study)


def _table_of_moves(result: Result, before: Result) -> Table:
    """With each unit's change beside its output. In a large fleet the largest moves come first."""
    change_mw = result.p_mw - before.p_mw
    moved = np.abs(change_mw) >= MOVED_MW
    table: Table = {}
    for key, column in columns_of(result, "units").items():
        table[key] = column
        if key == "p_mw":
            table["Change (MW)"] = np.where(moved, change_mw, np.nan)
    if len(moved) <= MOST_CURVES:
        return table
    order = np.argsort(np.where(moved, -np.abs(change_mw), 0.0), kind="stable")
    return {key: np.asarray(column)[order] for key, column in table.items()}
