"""The sections of the Convergence page."""

from dataclasses import replace

import streamlit as st

import nedpf
from nedpf.base.errors import InputError
from nedpf.base.words import money
from nedpf.charts import convergence
from nedpf.charts.network import mismatch_chart
from nedpf.dispatch.routes import dispatch
from nedpf.io.cases import built_ins
from nedpf.io.cells.writer import csv_bytes, csv_text
from nedpf.model.history import History
from nedpf.model.result import Proof, Result
from nedpf.model.settings import METHODS
from nedpf.program.limits import is_coupled
from nedpf.reports import search_tables as tables
from nedpf.reports.headlines import Metric
from nedpf.studies.landscape import landscape
from nedpf.studies.study import Study
from nedpf.ui import compute, downloads, show, state

_TERMS = (
    "Each unit has a search variable θ, except the slack, which takes up the balance. A stage is "
    "one exploratory move, which tries each θ a step up and down, or one pattern move, which "
    "repeats the last success."
)
_MOST_SHOWN_UNITS = 200
# On more, the published method may crawl for many seconds, to its limit of stages.
_MOST_COMPARED_UNITS = 150


def headline(result: Result) -> None:
    bound = (
        "none" if result.lower_bound is None else f"{result.lower_bound:,.4f} {state.currency()}/h"
    )
    evaluations = Metric("Cost evaluations", f"{result.evaluations:,}")
    if result.ac and result.flow:
        effort = [Metric("Iterations", f"{result.flow.iterations:,}")]
    elif result.proof:
        effort = [Metric("Branch-and-bound nodes", f"{result.proof.nodes[-1]:,.0f}"), evaluations]
    else:
        effort = [Metric("Stages", f"{result.stages:,}"), evaluations]
    show.metrics(
        Metric("Total cost", f"{result.cost:,.4f} {state.currency()}/h"),
        Metric("Lower bound", bound),
        *effort,
    )


def interior_point(result: Result) -> None:
    if result.ac and result.flow:
        show.chart("The interior-point method's convergence", mismatch_chart(result.flow))


def proof(result: Result, record: Proof) -> None:
    st.header("Optimality gap", anchor=False)
    text = f"The answer was found by {record.found_by}."
    if record.plain:
        reached = record.plain.cost[-1]
        excess = round(max(reached - record.best[-1], 0), 4)
        text += (
            f" A single search from the default start reaches {money(reached)} "
            f"{state.currency()}/h, which is {money(excess)} {state.currency()}/h above the best."
        )
    st.markdown(show.plain(text))
    figures = [("Best cost and lower bound", convergence.closing_chart(record, state.currency()))]
    if record.start_costs.size:
        figures.append(("Multi-start results", convergence.starts_chart(record, state.currency())))
    show.charts(*figures)


def search(result: Result, history: History) -> None:
    case = result.case
    fleet = case.fleet
    st.header("A single search" if result.proof else "The search", anchor=False)
    remarks = [_TERMS]
    if history.left_the_paper_at is None:
        remarks.append("Every stage is one of the paper's own steps.")
    else:
        remarks.append(
            f"At stage {history.left_the_paper_at:,} the search left the paper's steps, to change "
            "its slack and take larger steps."
        )
    if history.thinned:
        remarks.append("To bound memory, only some stages were kept.")
    if len(fleet) > 10:
        remarks.append("The outputs are those of the ten largest units.")
    if result.lower_bound is None:
        remarks.append("With no lower bound, the gap is measured to the final cost.")
    st.caption(" ".join(remarks))
    show.charts(
        ("Outputs by stage", convergence.outputs_by_stage(fleet, history)),
        ("Cost by stage", convergence.cost_by_stage(history, state.currency())),
    )
    show.charts(
        ("Gap by stage", convergence.gap_by_stage(history, result.lower_bound)),
        ("Step by stage", convergence.step_by_stage(history)),
    )
    left, right = st.columns(2)
    with left:
        if land := landscape(result, history):
            show.chart("Search path", convergence.path_chart(fleet, land, state.currency()))
            text = f"Grey is where the slack, {fleet.labels[land.slack]}, is outside its limits."
            if land.is_slice:
                text += " A slice: the other θ are held at their final values."
            show.caption(text)
    with right:
        st.subheader("Search variables θ, at the start and the end", anchor=False)
        show.table(tables.angle_table(case, history))
        # The last digits are the very subject of a history, so they are kept.
        downloads.button(
            "History of every stage",
            f"{case.name}-history",
            "csv",
            lambda: csv_bytes(csv_text(tables.history_table(case, history))),
        )


def methods(study: Study) -> None:
    st.header("The methods side by side", anchor=False)
    case = study.one_period
    settings = study.settings
    if is_coupled(case):
        st.caption("Line limits and reserve are kept by the quadratic program alone.")
        return
    if case.ac:
        st.caption("The network's AC limits are kept by the interior-point method alone.")
        return
    results = compute.on_request(
        "comparison",
        (case, settings),
        lambda: [dispatch(case, replace(settings, method=method)) for method in METHODS],
        compute.is_quick(case, 30) and len(case.fleet) <= _MOST_COMPARED_UNITS,
    )
    if results:
        show.table(tables.method_table(results))
        with st.expander("Outputs by method"):
            show.table(tables.method_outputs_table(results))
        st.caption(
            "The published method drops the slack's limits. Try ieee-30 at 420 MW to see it "
            "break one."
        )


def formulation(study: Study) -> None:
    st.header("The formulation", anchor=False)
    st.latex(
        r"P_j = P_j^{\min} + D_j \sin^2\theta_j \qquad P_n = E - \sum_{j<n} D_j \sin^2\theta_j"
    )
    st.latex(
        r"G(\theta) = (\sin^2\theta)^{\mathsf T} M \, (\sin^2\theta) + (\sin^2\theta)^{\mathsf T} "
        r"V + K"
    )
    st.latex(
        r"M_{ij} = D_i D_j a_n \qquad M_{jj} = D_j^2 (a_j + a_n) \qquad V_j = D_j (2 a_j "
        r"P_j^{\min} + b_j - 2 E a_n - b_n)"
    )
    st.latex(r"K = a_n E^2 + b_n E + c_n + \sum_{j<n} F_j(P_j^{\min})")
    st.caption(
        "Unit n is the slack. D is a unit's span, F its cost, and E the demand and losses less "
        "the other minimums."
    )
    if study.case.fleet.in_service.sum() > _MOST_SHOWN_UNITS:
        st.caption(f"M is shown for up to {_MOST_SHOWN_UNITS} units. The search never forms it.")
        return
    try:
        form = nedpf.formulate(study.case)
    except InputError as error:
        st.info(show.plain(str(error)), icon=":material/info:")
    else:
        show.table(tables.formulation_table(study.one_period, form))
        st.markdown(
            show.plain(f"K = {form.K:,.4f} {state.currency()}/h, and E = {form.E:,.2f} MW.")
        )


def printed(study: Study) -> None:
    figures = built_ins()[study.built_in].printed if study.built_in else None
    if not figures:
        return
    st.header("Against the paper", anchor=False)
    case = nedpf.load_case(study.case.name)
    left, right = st.columns(2)
    with left:
        result = nedpf.solve(case, method="paper")
        show.table(tables.printed_table(figures, result, nedpf.formulate(case)), is_whole=True)
    with right:
        text = "Computed by the paper's method at the default demand and losses"
        if "ac_cost" in figures:
            text += ", but Table 5 by the interior-point method"
        st.markdown(f"{text}. The errata:")
        stages = "The stage counts depend on search settings that the paper does not give."
        st.markdown(show.bullets([*figures["errata"], stages]))
