"""The sections of the What-if page, but for scenarios."""

import numpy as np
import streamlit as st

from nedpf.base.words import count
from nedpf.charts import what_if as charts
from nedpf.dispatch.not_kept import not_kept, without_co2
from nedpf.model.result import BEST_FOUND
from nedpf.reports import tables
from nedpf.reports.headings import heading
from nedpf.reports.profile_tables import sweep_table
from nedpf.reports.wording import outage_verdict
from nedpf.studies import screen_outages, sweep_carbon, sweep_demand
from nedpf.studies.study import Study
from nedpf.ui import compute, downloads, show, state


def what_is_not_kept(study: Study) -> None:
    """It holds for every point of every study on the page."""
    show.quietly_not_kept(not_kept(study.one_period))


def _flag_unproved(statuses: tuple[str, ...]) -> None:
    if BEST_FOUND in statuses:
        st.warning(
            f"{count(statuses.count(BEST_FOUND), 'point')} could not be proved: see the status "
            "column."
        )


def demand_sweep(study: Study) -> None:
    case = study.one_period
    limit_s = study.settings.time_limit_s
    run = compute.on_request(
        "sweep",
        (case.but_for_demand, limit_s),
        lambda: sweep_demand(case, time_limit_s=limit_s),
        compute.is_quick(case, 101),
    )
    if run is None:
        return
    _flag_unproved(run.status)
    show.charts(
        (
            "Cost by demand",
            charts.sweep_line(run, run.cost, f"Cost ({state.currency()}/h)", study.demand_mw),
        ),
        ("Price by demand", charts.sweep_price(run, study.demand_mw)),
    )
    generation_mw = study.demand_mw + (case.fixed_losses_mw or 0)
    show.charts(
        ("Outputs by demand", charts.sweep_stack(run, study.demand_mw)),
        ("Merit order", charts.merit_order_chart(case, generation_mw)),
    )
    if run.causes:
        st.caption(f"{count(len(run.causes), 'demand')} cannot be met; the table says why.")
    show.table(sweep_table(run))
    downloads.csv("Sweep CSV", f"{case.name}-sweep", lambda: sweep_table(run, outputs=True))


def outages(study: Study) -> None:
    case = study.one_period
    limit_s = study.settings.time_limit_s
    found = compute.on_request(
        "outage screen",
        (case, limit_s),
        lambda: screen_outages(case, time_limit_s=limit_s),
        compute.is_quick(case, len(case.fleet)),
    )
    if found is None:
        return
    _flag_unproved(found.status)
    st.markdown(outage_verdict(found))
    figures = []
    for kind, key in tables.SHORTFALL_KEYS.items():
        if kind in found.short_of:
            chart = charts.shortfall_chart(case.fleet, found, kind, heading(key))
            figures.append((f"Outages that leave the {kind} short", chart))
    if not np.isnan(found.added_cost).all():
        figures.append(
            ("The dearest outages", charts.outage_chart(case.fleet, found, case.currency))
        )
    if figures:
        show.charts(*figures)
    show.table(tables.outage_table(case, found))
    downloads.csv("Outages CSV", f"{case.name}-outages", lambda: tables.outage_table(case, found))


def carbon(study: Study) -> None:
    case = study.one_period
    limit_s = study.settings.time_limit_s
    if not case.fleet.has_co2.any():
        st.info(
            "No unit has an emission rate. Fill in co2 on the Fleet page, or try illustrative-30.",
            icon=":material/co2:",
        )
        return
    if blank := without_co2(case.fleet):
        st.warning(show.plain(blank), icon=":material/co2:")
    highest = st.number_input(
        show.plain(f"Highest carbon price ({state.currency()}/t)"),
        1.0,
        1e6,
        None,
        50.0,
        "%g",
        key="highest",
        placeholder="To least emission",
        width=220,
        persist_state="session",
    )
    curve = compute.on_request(
        "carbon sweep",
        (case, highest, limit_s),
        lambda: sweep_carbon(case, highest, time_limit_s=limit_s),
        compute.is_quick(case, 41),
    )
    if curve:
        _flag_unproved(curve.status)
        show.chart(
            "Cost against CO2 as the carbon price rises",
            charts.carbon_chart(curve, state.currency()),
        )
        show.table(tables.carbon_table(curve))
        downloads.csv("Carbon CSV", f"{case.name}-carbon", lambda: tables.carbon_table(curve))
