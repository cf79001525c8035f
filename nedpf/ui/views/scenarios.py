"""Scenarios beside the base, for one period."""

from dataclasses import asdict

import streamlit as st

from nedpf.charts.of_results import scenario_charts
from nedpf.dispatch.not_kept import without_co2
from nedpf.model.case import Case
from nedpf.reports import scenarios, tables
from nedpf.studies.comparison import Outcome, compare
from nedpf.studies.study import Study
from nedpf.ui import compute, downloads, show


def comparison(study: Study) -> None:
    case = study.case
    limit_s = study.settings.time_limit_s
    if not study.scenarios:
        return
    outcomes = compute.on_request(
        "scenarios",
        (case, limit_s, study.scenarios, study.finance),
        lambda: compare(case, study.scenarios, time_limit_s=limit_s, **asdict(study.finance)),
        at_once=True,
    )
    if outcomes:
        _outcomes(case, outcomes)


def _outcomes(case: Case, outcomes: list[Outcome]) -> None:
    table = tables.outcome_table(outcomes)
    table.pop("cause", None)  # The warning has more room for it.
    show.table(table)
    if reasons := scenarios.reasons(outcomes) + scenarios.caveats(outcomes):
        st.warning(show.bullets(reasons), icon=":material/warning:")
    if "emissions_t_per_h" in table and (blank := without_co2(case.fleet)):
        show.caption(blank)
    base = outcomes[0].result
    others = outcomes[1:]
    show.charts(*scenario_charts(outcomes))
    with st.container(horizontal=True):
        downloads.csv(
            "Scenarios CSV",
            f"{case.name}-scenarios",
            lambda: tables.outcome_table(outcomes) | scenarios.caveat_column(outcomes),
        )
        if base:
            downloads.csv(
                "MW moved CSV", f"{case.name}-moves", lambda: tables.movement_table(base, others)
            )
    show.notes(scenarios.own_notes(others, base.notes if base else case.notes))
