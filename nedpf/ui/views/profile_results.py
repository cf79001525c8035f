"""A profile's answer: its headline, charts and tables."""

import numpy as np
import streamlit as st

from nedpf.base.words import count, energy, money, rounded
from nedpf.charts import commitment as commitment_charts
from nedpf.charts import places as place_charts
from nedpf.charts import profile as charts
from nedpf.charts.convergence import cost_by_round
from nedpf.dispatch.not_kept import without_co2
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import OPTIMAL
from nedpf.reports import place_tables, shortfalls
from nedpf.reports import profile_tables as tables
from nedpf.reports.wording import causes_of, profile_verdict, why_unsolved
from nedpf.reports.workbooks import fits_a_workbook, profile_workbook
from nedpf.studies.study import Study
from nedpf.ui import downloads, show, state
from nedpf.ui.show import Metric
from nedpf.ui.views import dispatch as dispatch_view
from nedpf.ui.views import remedies


def _figures(result: ProfileResult) -> list[Metric]:
    currency = state.currency()
    met = int(result.met.sum())
    part = "" if result.met.all() else f" of {met:,} of {count(len(result.profile), 'period')}"
    if result.profile.market_price is not None:
        items = [
            Metric(f"Profit{part}", f"{money(-result.total_cost)} {currency}"),
            Metric("Revenue", f"{money(result.revenue.sum())} {currency}", "Less what is bought."),
            Metric("Energy sold", energy(result.energy_mwh.sum()), "Less what is bought."),
        ]
    else:
        served_mwh = (result.demand_mw - result.shed_mw)[result.met].sum() * result.profile.step_h
        own_cost = result.total_cost - result.lost_load_cost
        average = dispatch_view.price_text(own_cost / served_mwh if served_mwh > 0 else None)
        about = "Without the cost of what is short." if result.lost_load_cost else None
        items = [
            Metric(
                f"Cost{part}" if part else "Total cost", f"{money(result.total_cost)} {currency}"
            ),
            Metric("Energy served", energy(served_mwh)),
            Metric("Average cost", average, about),
        ]
    items += [Metric(*amount) for amount in shortfalls.amounts(result)]
    if not np.isnan(result.emissions_t).all():
        blank = show.plain(without_co2(result.case.fleet))
        label = "CO2, where a rate is given" if blank else "CO2"
        items.append(Metric(label, f"{rounded(np.nansum(result.emissions_t))} t", blank or None))
    if result.case.allow_off and result.commitment:
        starts = count(int(result.starts.sum()), "start")
        about = "They are part of the total."
        items.append(Metric(f"Cost of {starts}", f"{money(result.start_cost)} {currency}", about))
    return items


def headline(study: Study, result: ProfileResult) -> None:
    periods = len(result.profile)
    met = int(result.met.sum())
    if met:
        show.metrics(*_figures(result))
    if infeasible := int(result.infeasible.sum()):
        st.warning(
            f"{infeasible:,} of {count(periods, 'period')} cannot be met, and the totals leave "
            f"them out.\n{show.bullets(causes_of(result, 3))}",
            icon=":material/warning:",
        )
    if infeasible or result.surplus_mw.any():
        has_surplus = (result.shortfall_mw < 0) | (result.surplus_mw > 0)
        remedies.offer(study.case, result.profile.part(np.flatnonzero(has_surplus)), result)
    if reason := why_unsolved(result):
        st.warning(show.plain(reason), icon=":material/hourglass_disabled:")
    text = show.with_not_kept(profile_verdict(result), result.not_kept)
    if result.overall_status == OPTIMAL:
        st.success(text, icon=":material/verified:")
    elif met:
        st.info(text, icon=":material/info:")


def pictures(result: ProfileResult) -> None:
    periods = len(result.profile)
    rows = slice(0, periods)
    if periods > charts.MOST_POINTS:
        # Unsolved periods come last, and would squeeze what is done into a corner.
        solved = int((~result.unsolved).sum()) or periods
        first, last = st.slider("Periods shown", 1, periods, (1, solved))
        rows = slice(first - 1, last)
        every = charts.periods_per_point(result, rows)
        text = f"From {result.profile.label(first - 1)} to {result.profile.label(last - 1)}."
        if every > 1:
            text += f" Each point is the mean of {every * result.profile.step_h:g} hours."
        show.caption(text)
    show.chart("Generation", charts.generation_chart(result, rows))
    if not result.met.any():
        return
    if result.cost_by_round is not None:
        rounds = cost_by_round(result.cost_by_round, result.lower_bound, result.case.currency)
        show.chart("The search's cost by round", rounds)
    if result.case.allow_off:
        _on_and_off(result, rows)
    if tables.level_columns(result):
        show.chart("Stored energy", commitment_charts.level_chart(result, rows))
    show.charts(
        ("Price", charts.price_chart(result, rows)),
        ("Price duration", charts.duration_chart(result)),
    )
    if result.binding_hours is not None and result.binding_hours.any():
        show.charts(
            ("Nodal prices", place_charts.nodal_price_chart(result, rows)),
            ("The lines that bind longest", place_charts.flow_chart(result, rows)),
        )
    money_charts = [("Revenue against cost", commitment_charts.revenue_chart(result))]
    if result.case.allow_off and result.starts.any():
        money_charts.append(("Starts", commitment_charts.starts_chart(result)))
    show.charts(*money_charts)
    price = "system price" if result.bus_price is None else "price at the unit's own bus"
    text = f"Revenue is output at each period's {price}, with nothing for reserve."
    if result.case.allow_off:
        text += " That price need not cover a unit's start and no-load costs."
    show.caption(text)


def _on_and_off(result: ProfileResult, rows: slice) -> None:
    units = commitment_charts.units_charted(result, rows)
    if units.size:
        show.chart("Units on and off", commitment_charts.on_off_chart(result, rows, units))
    others = int(result.case.fleet.in_service.sum()) - len(units)
    if others and result.met[rows].any():
        always_on = int(result.on[rows][result.met[rows]].all(axis=0).sum())
        show.caption(
            f"Not drawn, since they never switch in these periods: {count(always_on, 'unit')} on "
            f"and {others - always_on:,} off."
        )


def results(result: ProfileResult) -> None:
    name = f"{result.case.name}-profile"
    shown = {"Units": tables.energy_table(result), "Periods": tables.period_table(result)}
    if fuels := tables.fuel_table(result):
        shown["Fuels"] = fuels
    if result.flow_mw is not None:
        shown["Lines"] = place_tables.lines_over_time(result)
        shown["Buses"] = place_tables.buses_over_time(result)
    for tab, table in zip(st.tabs(list(shown)), shown.values(), strict=True):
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
        else:
            st.caption(
                "Too large to hold every unit's output; `nedpf profile --out` writes them all."
            )
