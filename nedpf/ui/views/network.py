"""The sections of the Network page."""

from dataclasses import replace

import numpy as np
import streamlit as st

from nedpf.base.errors import InfeasibleError, InputError
from nedpf.base.words import count, money, number
from nedpf.charts import network as charts
from nedpf.charts.of_results import network_charts
from nedpf.grid.islands import unbalanced_islands
from nedpf.grid.power_flow import FLOW_METHODS
from nedpf.grid.violations import violations
from nedpf.model.case import NO_NETWORK
from nedpf.model.result import PowerFlow, Result
from nedpf.reports import catalogue
from nedpf.reports.catalogue.of_reserves import RESERVE_TABLES
from nedpf.reports.congestion import rents_of
from nedpf.reports.headlines import Metric
from nedpf.reports.network_check import DC_LIMITS, SPLIT, moves_sentence
from nedpf.studies.load_flow import flow_of, loss_saving
from nedpf.studies.study import Study
from nedpf.ui import compute, show, state
from nedpf.ui.views import network_limits
from nedpf.ui.views.network_period import Shown

_ELSEWHERE = ("units", *RESERVE_TABLES)


def no_network() -> None:
    st.info(NO_NETWORK, icon=":material/hub:")


def flow_or_reason(result: Result) -> PowerFlow | None:
    method = st.session_state.get("flow method", FLOW_METHODS[0])
    try:
        return compute.remembered("flow", (result, method), lambda: flow_of(result, method))
    except (InputError, InfeasibleError) as error:
        show.error(error)
        return None


def headline(result: Result, flow: PowerFlow | None) -> None:
    items = []
    congestion = result.congestion
    if congestion and np.isfinite(congestion.cost):
        cost = f"{money(congestion.cost)} {state.currency()}/h"
        items.append(Metric("Cost of congestion", cost, "What the limits add to the total cost."))
    if congestion:
        rent = f"{money(rents_of(result).total)} {state.currency()}/h"
        items.append(Metric("Congestion rent", rent, "What load pays less what units earn."))
    if nodal := result.ac or congestion:
        prices = nodal.bus_price[np.isfinite(nodal.bus_price)].round(2) + 0.0
        span = (
            f"{prices.min():,.2f} to {prices.max():,.2f} {state.currency()}/MWh"
            if prices.size
            else "none"
        )
        items.append(Metric("Nodal prices (LMP)", span))
    if flow:
        vm_pu = flow.vm_pu[flow.vm_pu > 0]
        losses_mw = round(flow.losses_mw, 3) + 0.0  # Adding 0 turns −0 into 0.
        items.append(Metric("Losses in branches", f"{losses_mw:,.3f} MW"))
        items.append(Metric("Voltages", f"{vm_pu.min():.3f} to {vm_pu.max():.3f} p.u."))
    if flow and not nodal:
        items.append(_losses_counted(result, flow))
    show.metrics(*items)
    if flow:
        _limits_status(result, flow)


def _losses_counted(result: Result, flow: PowerFlow) -> Metric:
    error_mw = round(flow.imbalance_mw, 3)
    about = "The power flow finds the same."
    if error_mw:
        way = "more" if error_mw > 0 else "less"
        about = (
            f"The power flow needs {number(abs(error_mw))} MW {way}, so in it the running units "
            f"together give that much {way}."
        )
    return Metric(
        "Losses the dispatch allows for", f"{round(result.losses_mw, 3) + 0.0:,.3f} MW", about
    )


def _limits_status(result: Result, flow: PowerFlow) -> None:
    if islands := unbalanced_islands(result, flow):
        text = f"{SPLIT} The flows below are of another one, in which each island balances."
        st.error(f"{text}\n{show.bullets(islands)}", icon=":material/error:")
        network_limits.offer_to_keep()
    elif broken := violations(flow):
        text = f"The AC power flow breaks these limits:\n{show.bullets(broken)}"
        if result.case.line_limits:
            text += f"\n\n{DC_LIMITS}"
        st.warning(text, icon=":material/warning:")
        network_limits.offer_to_keep()
    else:
        text = "The AC power flow keeps every line, voltage and reactive limit."
        st.success(show.plain(f"{text} {moves_sentence(result, flow)}"), icon=":material/verified:")
    if result.ac:
        network_limits.cost_of_keeping(result)


def picture(result: Result, flow: PowerFlow | None) -> None:
    network = result.case.grid()
    fleet = result.case.fleet
    congestion = result.congestion
    if nodal := result.ac or congestion:
        values = nodal.bus_price
        title = f"LMP ({state.currency()}/MWh)"
    elif flow:
        values = np.where(flow.vm_pu > 0, flow.vm_pu, np.nan)
        title = "Voltage (p.u.)"
    else:
        return
    lines = catalogue.table_of(replace(result, flow=flow), "lines", in_a_file=False)
    flow_mw = lines["flow_mw"]
    loading = lines["loading_percent"]
    if len(network.buses) > charts.MOST_DRAWN_BUSES:
        show.charts(
            ("The most loaded lines", charts.ranked_lines(network, flow_mw, loading)),
            ("Prices" if nodal else "Voltages", charts.ranked_buses(network, values, title)),
        )
    else:
        has_unit = np.isin(np.arange(len(values)), network.rows_of(fleet)[fleet.in_service])
        diagram = charts.one_line_diagram(network, flow_mw, loading, values, title, has_unit)
        show.chart("One-line diagram", diagram)
        st.caption(show.label("Squares are buses with units. Arrows show the flow (MW)") + ".")
    if catalogue.rows_in(binding := catalogue.rows_with(lines, "shadow_price")):
        st.subheader("Binding lines", anchor=False)
        show.table(binding)
    show.charts(*network_charts(result).values())


def tables(shown: Shown, flow: PowerFlow | None) -> None:
    """All but the units', which are on the Dispatch page."""
    result = replace(shown.result, flow=flow)
    found = [pair for pair in catalogue.tables_of(result) if pair[0].key not in _ELSEWHERE]
    if not found:
        return
    st.subheader("The network in figures", anchor=False)
    tabs = st.tabs([subject.title for subject, _ in found])
    for tab, (subject, table) in zip(tabs, found, strict=True):
        with tab:
            show.table(table)
            if subject.key == "dc_lines" and result.link_mw is None:
                st.caption(
                    "These are the scheduled flows. Choose DC OPF under Options to dispatch them."
                )
            in_full = catalogue.table_of(result, subject.key)
            shown.csv(f"{subject.title} CSV", subject.key.replace("_", "-"), in_full)


def convergence(flow: PowerFlow | None) -> None:
    is_ac = state.study().case.ac
    if not is_ac:
        st.segmented_control(
            "Load-flow method",
            FLOW_METHODS,
            default=FLOW_METHODS[0],
            format_func=lambda method: "Newton-Raphson" if method == "newton" else method.title(),
            required=True,
            key="flow method",
        )
    if flow:
        solver = "interior-point method" if is_ac else "load flow"
        show.chart(f"The {solver}'s convergence", charts.mismatch_chart(flow))
        show.caption(
            " ".join([f"Converged in {count(flow.iterations, 'iteration')}.", *flow.notes])
        )


def saving(study: Study, result: Result) -> None:
    st.subheader("Saving from loss-aware dispatch", anchor=False)
    case = study.one_period
    if case.allow_off:
        st.caption("This comparison needs every unit on. Change that under Options.")
        return
    if result.shed_mw or result.surplus_mw:
        st.caption("This comparison needs a demand that the units meet.")
        return
    at_once = len(case.grid().buses) <= 500
    try:
        found = compute.on_request("loss comparison", case, lambda: loss_saving(case), at_once)
    except (InputError, InfeasibleError) as error:
        # It is an aside, and its failure says nothing of the answer above.
        st.caption(
            "There is no comparison here. It needs two other dispatches, which ignore the "
            "network's limits, and one of those could not be found.",
            help=None if case.ac else show.plain(str(error)),
        )
        return
    if found is None:
        return
    show.metrics(Metric("Saving", f"{money(round(found.saving, 4))} {state.currency()}/h"))
    show.table(
        {
            "dispatch": [f"Losses held at {number(found.assumed_losses_mw)} MW", "Loss-aware"],
            "cost": np.array([found.fixed_cost, found.aware.cost]),
            "losses_mw": np.array([found.fixed_losses_mw, found.aware.losses_mw]),
        }
    )
    text = (
        "Both are run through the same AC power flow, without line limits or reserve. With losses "
        "held fixed, the reference bus makes up the error."
    )
    if found.overrun_mw > 1e-6:
        text += f" That takes its unit {number(found.overrun_mw)} MW past a limit."
    show.caption(text)
