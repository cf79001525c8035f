"""The sections of the Profile page."""

import numpy as np
import streamlit as st

from nedpf.base.errors import InputError
from nedpf.base.words import count, listing, money
from nedpf.charts import commitment as commitment_charts
from nedpf.charts import profile as charts
from nedpf.dispatch.combinations import fits_a_program
from nedpf.dispatch.not_kept import without_co2
from nedpf.horizon.api import run_profile
from nedpf.horizon.routes import needs_commitment
from nedpf.model.profile import Profile
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import OPTIMAL
from nedpf.reports import profile_tables as tables
from nedpf.reports.wording import causes_of, profile_verdict, why_unsolved
from nedpf.reports.workbooks import fits_a_workbook, profile_workbook
from nedpf.studies.study import Study
from nedpf.ui import compute, downloads, long_runs, show, state
from nedpf.ui.show import Metric
from nedpf.ui.views import dispatch as dispatch_view


def keeps_links(study: Study) -> bool:
    """Draws the settings of a run. Returns whether what ties the periods together is kept."""
    case = study.case
    fleet = case.fleet
    commits = needs_commitment(case)
    has_rules = case.allow_off and fleet.has_switching_rules
    ties = {
        "ramps": fleet.has_ramps,
        "start costs": has_rules,
        "minimum times": has_rules,
        "stored energy": (fleet.is_store & fleet.in_service).any(),
    }
    if not (commits or fleet.has_ramps):
        return False
    kept = listing(name for name, applies in ties.items() if applies) or "commitment"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        linked = st.toggle(
            f"Keep to the {kept}",
            help="These tie the periods together. Without them each is dispatched by itself.",
            **state.bound("linked", study.over_time.linked, _with_links),
        )
        if linked and commits and case.allow_off:
            gap = study.settings.gap
            st.number_input(
                "Stop at a gap of (%)",
                0.0,
                value=None,
                step=0.1,
                format="%.6g",
                width=200,
                placeholder="Automatic",
                help="If blank, a short profile is proved, and a longer one stops at 0.1% or "
                "0.5%. The time limit, under Options, also applies to each window.",
                **state.bound("gap", None if gap is None else 100 * gap, _with_gap),
            )
    return linked


def _with_links(study: Study, linked: bool) -> Study:
    return study.with_profile_choice(linked=linked)


def _with_gap(study: Study, percent: float | None) -> Study:
    if percent is not None and percent >= 100:
        raise InputError(f"The gap is {percent:g}%; it must be below 100%.")
    return study.with_settings(gap=None if percent is None else percent / 100)


def inputs_of(study: Study, profile: Profile, linked: bool) -> tuple[object, ...]:
    """All that the answer depends on."""
    settings = study.settings
    gap = settings.gap if linked else None
    return study.case.but_for_demand, profile, settings.time_limit_s, gap, linked


def run(study: Study, profile: Profile, linked: bool) -> long_runs.Run[ProfileResult] | None:
    case = study.case
    # Each position of the switch has its own name, so that flipping it back repeats no work.
    done = long_runs.stoppable(
        f"profile, linked: {linked}",
        inputs_of(study, profile, linked),
        lambda: _as_linked_as_can_be(study, profile, linked),
        label="profile",
    )
    if done and done.is_stopped:
        text = "The run was stopped before it had anything to show."
        if done.result:
            text = "The run was stopped. This is what was done by then, not the final answer."
        st.warning(text, icon=":material/stop_circle:")
    elif done and done.result and linked and not done.result.linked:
        st.info(
            "Each period is dispatched by itself: tying them together needs convex costs and "
            "fixed losses.",
            icon=":material/info:",
        )
    elif done and done.result and linked and not needs_commitment(case):
        _cost_of_ramps(study, done.result)
    return done


def _as_linked_as_can_be(study: Study, profile: Profile, linked: bool) -> ProfileResult:
    """Only a run shows whether a case that no program can hold keeps its ramps unaided."""
    try:
        return run_profile(study.case, profile, study.settings, linked)
    except InputError:
        if not linked or fits_a_program(study.case):
            raise
    return run_profile(study.case, profile, study.settings, False)


def _cost_of_ramps(study: Study, result: ProfileResult) -> None:
    if not (result.met.all() and compute.is_quick(study.case, len(result.profile))):
        return
    free = compute.remembered(
        "cost without ramps",
        result,
        lambda: run_profile(study.case, result.profile, study.settings, False).total_cost,
    )
    added = round(max(result.total_cost - free, 0), 2)
    show.caption(f"The ramps add {money(added)} {state.currency()} to the cost.")


def headline(result: ProfileResult) -> None:
    periods = len(result.profile)
    met = int(result.met.sum())
    energy_mwh = result.demand_mw[result.met].sum() * result.profile.step_h
    average = result.total_cost / energy_mwh if energy_mwh > 0 else None
    items = [
        Metric("Total cost", f"{money(result.total_cost)} {state.currency()}"),
        Metric("Energy served", f"{energy_mwh:,.0f} MWh"),
        Metric("Average cost", dispatch_view.price_text(average)),
    ]
    if not np.isnan(result.emissions_t).all():
        blank = show.plain(without_co2(result.case.fleet))
        label = "CO2, where a rate is given" if blank else "CO2"
        items.append(Metric(label, f"{np.nansum(result.emissions_t):,.0f} t", blank or None))
    if result.case.allow_off and result.commitment:
        starts = count(int(result.starts.sum()), "start")
        about = "They are part of the total cost."
        items.append(
            Metric(f"Cost of {starts}", f"{money(result.start_cost)} {state.currency()}", about)
        )
    if met or not result.unsolved.any():
        show.metrics(*items)
    if infeasible := int(result.infeasible.sum()):
        st.warning(
            f"{infeasible:,} of {count(periods, 'period')} cannot be met, and the totals leave "
            f"them out.\n{show.bullets(causes_of(result, 3))}",
            icon=":material/warning:",
        )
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
    if result.case.allow_off:
        _on_and_off(result, rows)
    if tables.level_columns(result):
        show.chart("Stored energy", commitment_charts.level_chart(result, rows))
    show.charts(
        ("Price", charts.price_chart(result, rows)),
        ("Price duration", charts.duration_chart(result)),
    )
    money_charts = [("Revenue against cost", commitment_charts.revenue_chart(result))]
    if result.case.allow_off and result.starts.any():
        money_charts.append(("Starts", commitment_charts.starts_chart(result)))
    show.charts(*money_charts)
    text = "Revenue is output at each period's system price, with nothing for reserve."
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
    units, periods = st.tabs(["Units", "Periods"])
    with units:
        show.table(tables.energy_table(result))
    with periods:
        show.table(tables.period_table(result))
    with st.container(horizontal=True):
        downloads.csv("Units CSV", f"{name}-units", lambda: tables.energy_table(result))
        downloads.csv(
            "Periods CSV",
            name,
            lambda: tables.period_table(result, outputs=fits_a_workbook(result)),
        )
        if fits_a_workbook(result):
            downloads.button("Excel", name, "xlsx", lambda: profile_workbook(result))
        else:
            st.caption(
                "Too large to hold every unit's output; `nedpf profile --out` writes them all."
            )
