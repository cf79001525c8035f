"""The sections of the Dispatch page."""

import math
from dataclasses import replace

import numpy as np
import streamlit as st

from nedpf.base import progress
from nedpf.base.errors import InfeasibleError, InputError
from nedpf.base.words import count, listing, money, number
from nedpf.charts.dispatch import (
    MOST_BARS,
    MOVED_MW,
    cost_curve_chart,
    incremental_chart,
    outputs_chart,
)
from nedpf.charts.stacks import grouping
from nedpf.charts.style import largest
from nedpf.charts.supply import generation_chart, has_merit_order, supply_chart
from nedpf.dispatch.not_kept import without_co2
from nedpf.dispatch.routes import dispatch
from nedpf.grid.violations import violations
from nedpf.model.profile import Profile
from nedpf.model.result import BEST_FOUND, LIMIT_BROKEN, Result
from nedpf.paths import ROOT
from nedpf.reports import shortfalls
from nedpf.reports.security import security_remark
from nedpf.reports.tables import Table, unit_table
from nedpf.reports.wording import verdict
from nedpf.reports.workbooks import result_workbook
from nedpf.studies.load_flow import flow_of
from nedpf.studies.study import Study
from nedpf.studies.switching_off import Saving, saving_by_switching_off
from nedpf.ui import compute, downloads, moving_charts, show, state
from nedpf.ui.show import Metric
from nedpf.ui.views import network_limits, remedies

# Past this size a power flow would hold up every move of the slider.
_MOST_CHECKED_BUSES = 3_000
# Choosing the units to run takes about so many plain dispatches for each unit.
_SOLVES_TO_SWITCH = 10
# Past this many units, a curve for each is a tangle.
_MOST_CURVES = 12
# Figures this close, as a share of their size, differ only by rounding.
_ROUNDING = 1e-9
DC_LIMITS = "\n\nLine limits are kept on DC flows. AC flows also carry losses and reactive power."


def price_text(price: float | None) -> str:
    if price is None:
        return "none"
    if 0 < abs(price) < 0.01:
        return f"{price:.4g} {state.currency()}/MWh"
    decimals = 4 if abs(price) < 10 else 2
    return f"{price:,.{decimals}f} {state.currency()}/MWh"


def _without_noise(price: float | None, result: Result) -> float | None:
    """An interior-point method leaves a price of 0 a little to one side."""
    if price is None:
        return None
    slopes = np.abs(result.case.curves.slopes(result.p_mw))
    steepest = slopes[np.isfinite(slopes)].max(initial=0.0)
    return 0.0 if abs(price) < 1e-6 * min(steepest, 1.0) else price


def result_or_remedies(study: Study) -> Result | None:
    try:
        return compute.result_of(study)
    except InfeasibleError as error:
        show.error(error)
        if error.shortfall_mw:
            surplus = Profile(np.array([study.demand_mw] if error.shortfall_mw < 0 else []))
            remedies.offer(study.case, surplus, study.case)
        return None


def headline(study: Study, result: Result, before: Result | None) -> None:
    change = _cost_change(study, result, before)
    shown = price_text(_without_noise(result.price, result))
    if result.proof:
        about = "A local slope only: the costs are not convex."
        price = Metric("Local price", shown, about)
    else:
        about = "The cost of one more MW of demand."
        price = Metric("Marginal price", shown, about)
    served_mw = result.demand_mw - result.shed_mw
    average = (result.cost - result.lost_load_cost) / served_mw if served_mw > 0 else None
    show.metrics(
        Metric("Total cost", f"{money(result.cost)} {state.currency()}/h"),
        price,
        Metric("Average cost", price_text(average)),
        *(Metric(*amount) for amount in shortfalls.amounts(result)),
        change,
    )
    status(result)


def _cost_change(study: Study, result: Result, before: Result | None) -> Metric:
    label = f"Cost change from {number(study.own_demand_mw)} MW"
    about = "Against the case's own demand."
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
    return not math.isclose(study.demand_mw, study.own_demand_mw, rel_tol=_ROUNDING)


def before_the_move(study: Study, result: Result) -> Result | None:
    """The dispatch at the case's own demand. None if the demand is still that, or it has none."""
    case = study.case
    inputs = (case.but_for_demand, study.own_demand_mw, study.settings)

    def solved() -> Result:
        if not _has_moved(study):
            return result
        return dispatch(replace(case, demand_mw=study.own_demand_mw), study.settings)

    try:
        own = compute.remembered("own demand", inputs, solved)
    except InfeasibleError:
        return None
    return own if _has_moved(study) else None


def status(result: Result) -> None:
    text = verdict(result)
    if result.status == LIMIT_BROKEN:
        text = f"{text} {result.notes[-1]}"
        st.error(show.with_not_kept(text, result.not_kept), icon=":material/error:")
    elif result.status == BEST_FOUND or result.lost_load_cost:
        st.warning(show.with_not_kept(text, result.not_kept), icon=":material/warning:")
    else:
        st.success(show.with_not_kept(text, result.not_kept), icon=":material/verified:")


def summary(result: Result) -> None:
    """One line: the remarks, then how long the search took."""
    text = remarks(result)
    plain = result.proof.plain if result.proof else None
    if plain:
        # Of a proof's many searches, this is the one that the Convergence page draws.
        stages = count(int(plain.stage[-1]), "stage")
        text += f" By itself, Hooke-Jeeves took {stages}."
    elif result.history:
        text += f" Hooke-Jeeves took {count(result.stages, 'stage')}."
    if text:
        st.caption(show.plain(text), width="content")
    if plain or result.history:
        page = ROOT / "pages" / "convergence.py"
        st.page_link(page, label="See it converge", icon=":material/trending_down:")
    case = result.case
    if case.profile and case.fleet.is_store.any():
        # One period says little of a store.
        page = ROOT / "pages" / "profile.py"
        st.page_link(page, label="Run it over its profile", icon=":material/schedule:")


def remarks(result: Result) -> str:
    """What else an engineer would want to know at a glance."""
    case = result.case
    parts = []
    if case.fixed_losses_mw is None:
        parts.append(f"Losses are {number(result.losses_mw)} MW.")
    elif case.fixed_losses_mw:
        parts.append(f"Losses are fixed at {number(case.fixed_losses_mw)} MW.")
    if result.reserve_price is not None:
        reserve_price = _without_noise(result.reserve_price, result)
        parts.append(f"Reserve is priced at {price_text(reserve_price)}.")
    if result.congestion:
        lines = np.flatnonzero(result.congestion.shadow_price)
        if lines.size:
            names = listing([case.grid().branch_name(k) for k in lines], 3)
            cost = money(result.congestion.cost)
            parts.append(f"Congestion costs {cost} {case.currency}/h, at {names}.")
        elif not result.binding_outages:
            parts.append("No line limit binds.")
    if case.secure:
        parts.append(security_remark(result))
    if result.emissions_t is not None:
        parts.append(f"CO2 is {number(round(result.emissions_t, 1))} t/h.")
        if blank := without_co2(result.case.fleet):
            parts.append(blank)
    return " ".join(parts)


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
            "Let units switch off",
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
    fleet = result.case.fleet
    is_large = fleet.in_service.sum() > _MOST_CURVES
    if is_large and grouping(fleet):
        outputs = ("Generation by " + grouping(fleet), generation_chart(result, before))
    elif fleet.in_service.sum() > MOST_BARS:
        outputs = ("The largest units and the rest", generation_chart(result, before))
    else:
        outputs = ("Outputs against their limits", outputs_chart(result, before))
    if is_large:
        title = "Supply curve" if has_merit_order(result) else "Outputs in order of average cost"
        curves = supply_chart(result)
    elif result.proof:
        title = "Cost curves and operating points"
        curves = cost_curve_chart(result.case, largest(fleet), result.p_mw)
    else:
        title = "Incremental cost and the price"
        curves = incremental_chart(result)
    moving_charts.draw(outputs, (title, curves))


def results(result: Result, before: Result | None) -> None:
    st.subheader("Results", anchor=False)
    show.table(_table_of_moves(result, before) if before else unit_table(result))


def files(study: Study) -> None:
    """They follow the demand and are not drawn again, since that would cancel a click under way."""
    if not compute.has_result(study):
        return
    name = f"{study.case.name}-dispatch"
    result_for = compute.awaited_result()

    def table(latest: Study) -> bytes:
        return downloads.csv_file(unit_table(result_for(latest)))

    def workbook(latest: Study) -> bytes:
        return result_workbook(result_for(latest))

    with st.container(horizontal=True):
        downloads.following("CSV", name, "csv", table)
        downloads.following("Excel", name, "xlsx", workbook)


def _table_of_moves(result: Result, before: Result) -> Table:
    """With each unit's change beside its output. In a large fleet the largest moves come first."""
    change_mw = result.p_mw - before.p_mw
    moved = np.abs(change_mw) >= MOVED_MW
    table: Table = {}
    for key, column in unit_table(result).items():
        table[key] = column
        if key == "p_mw":
            table["Change (MW)"] = np.where(moved, change_mw, np.nan)
    if len(moved) <= _MOST_CURVES:
        return table
    order = np.argsort(np.where(moved, -np.abs(change_mw), 0.0), kind="stable")
    return {key: np.asarray(column)[order] for key, column in table.items()}


def notes(result: Result) -> None:
    """Those on how the case was read are in the bar."""
    show.notes([note for note in result.notes if note not in result.case.notes])


def network_flags(result: Result) -> None:
    network = result.case.network
    if network is None:
        return
    if result.ac:
        network_limits.cost_of_keeping(result)
        return
    if result.flow is None and len(network.buses) > _MOST_CHECKED_BUSES:
        st.caption("The network is large: its lines and voltages are checked on the Network page.")
        return
    try:
        flow = result.flow or compute.remembered("flags", result, lambda: flow_of(result))
        broken = violations(flow)
    except (InputError, InfeasibleError) as error:
        broken = [str(error)]
    if broken:
        text = "An AC power flow on this dispatch finds the following. See the Network page.\n"
        text += show.bullets(broken)
        if result.case.line_limits:
            text += DC_LIMITS
        st.warning(text, icon=":material/hub:")
        network_limits.offer_to_keep()
