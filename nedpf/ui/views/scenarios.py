"""Scenarios beside the base, for one period."""

import streamlit as st

from nedpf.charts import what_if as charts
from nedpf.dispatch.not_kept import without_co2
from nedpf.model.case import Case
from nedpf.reports import tables
from nedpf.studies.comparison import Outcome, compare
from nedpf.studies.study import Study
from nedpf.ui import compute, downloads, show
from nedpf.ui.views.scenario_editor import scenario_list


def comparison(study: Study) -> None:
    case = study.case
    limit_s = study.settings.time_limit_s
    if not study.scenarios:
        return
    outcomes = compute.on_request(
        "scenarios",
        (case, limit_s, study.scenarios),
        lambda: compare(case, study.scenarios, time_limit_s=limit_s),
        at_once=True,
    )
    if outcomes:
        _outcomes(case, outcomes)
    scenario_list(study)


def _outcomes(case: Case, outcomes: list[Outcome]) -> None:
    table = tables.outcome_table(outcomes)
    table.pop("cause", None)  # The warning has more room for it.
    show.table(table)
    if "emissions_t_per_h" in table and (blank := without_co2(case.fleet)):
        show.caption(blank)
    reasons = [f"{outcome.name}: {outcome.reason}" for outcome in outcomes if outcome.reason]
    if reasons:
        st.warning(show.bullets(reasons), icon=":material/warning:")
    base = outcomes[0].result
    others = outcomes[1:]
    if base:
        show.charts(
            ("Cost against the base", charts.scenario_cost_chart(base, others)),
            ("How the units move", charts.movement_chart(base, others)),
        )
    with st.container(horizontal=True):
        downloads.csv(
            "Scenarios CSV", f"{case.name}-scenarios", lambda: tables.outcome_table(outcomes)
        )
        if base:
            downloads.csv(
                "MW moved CSV", f"{case.name}-moves", lambda: tables.movement_table(base, others)
            )
    known = (*base.notes, *base.not_kept) if base else case.notes
    show.notes(_new_notes(others, known))


def _new_notes(outcomes: list[Outcome], known: tuple[str, ...]) -> list[str]:
    notes = []
    for outcome in outcomes:
        if outcome.result:
            own = (*outcome.result.notes, *outcome.result.not_kept)
            notes += [f"{outcome.name}: {note}" for note in own if note not in known]
    return notes
