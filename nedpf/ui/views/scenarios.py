"""Making, keeping and comparing scenarios."""

from dataclasses import replace
from functools import partial

import streamlit as st

from nedpf.base.errors import InputError
from nedpf.charts import what_if as charts
from nedpf.dispatch.not_kept import without_co2
from nedpf.model.case import Case
from nedpf.reports import tables
from nedpf.studies.comparison import Outcome, compare
from nedpf.studies.scenarios import Scenario
from nedpf.studies.study import Study
from nedpf.ui import compute, downloads, show, state


def new_scenario(study: Study, *, folded: bool = False) -> None:
    fleet = study.case.fleet
    fuels = sorted(set(fleet.fuel) - {""})
    with (
        st.expander("New scenario", not (folded or study.scenarios), icon=":material/add:"),
        st.form("scenario", border=False),
    ):
        first, second, third = st.columns(3)
        name = first.text_input(
            "Name", placeholder="Named after its changes if blank", max_chars=80
        )
        percent = second.number_input("Change in demand (%)", value=0.0, step=1.0, format="%g")
        change_mw = third.number_input("Change in demand (MW)", value=0.0, step=10.0, format="%g")
        out = first.multiselect("Units out", fleet.labels)
        derated = second.multiselect("Units derated", fleet.labels)
        derating = third.number_input("Derated by (%)", 0.0, 100.0, 20.0, 5.0, "%g")
        dearer_fuels = first.multiselect("Fuels whose cost changes", fuels, disabled=not fuels)
        dearer_units = second.multiselect("Units whose cost changes", fleet.labels)
        rise = third.number_input("Change in cost (%)", -100.0, 1e6, 20.0, 5.0, "%g")
        carbon = first.number_input(
            show.plain(f"Carbon price ({state.currency()}/t)"),
            0.0,
            value=None,
            step=10.0,
            format="%g",
            placeholder="As in the base",
        )
        if st.form_submit_button("Add the scenario", type="primary"):
            with state.reporting():
                scenario = Scenario(
                    "unnamed",
                    demand_mw=change_mw,
                    demand_percent=percent,
                    out=out,
                    derate_percent=dict.fromkeys(derated, derating),
                    unit_cost_percent=dict.fromkeys(dearer_units, rise),
                    fuel_cost_percent=dict.fromkeys(dearer_fuels, rise),
                    carbon_price=carbon,
                )
                name = name.strip() or scenario.in_words(state.currency())
                state.keep(_with(study, replace(scenario, name=name)))
            st.rerun()


def _with(study: Study, scenario: Scenario) -> Study:
    if any(kept.name == scenario.name for kept in study.scenarios):
        raise InputError(
            f"There is already a scenario called {scenario.name}. Choose another name."
        )
    return replace(study, scenarios=(*study.scenarios, scenario))


def _without(study: Study, place: int) -> Study:
    return replace(study, scenarios=study.scenarios[:place] + study.scenarios[place + 1 :])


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


def scenario_list(study: Study) -> None:
    for place, scenario in enumerate(study.scenarios):
        with st.container(horizontal=True, vertical_alignment="center"):
            remove = partial(_without, place=place)
            st.button(
                "Remove",
                key=f"remove {place}",
                icon=":material/delete:",
                on_click=state.change,
                args=(remove,),
            )
            changes = scenario.in_words(state.currency())
            if scenario.name == changes:
                st.text(changes)
            else:
                st.text(f"{scenario.name}: {changes}")
