"""The options, which stay folded away: two plain choices, and the rest behind them."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from nedpf.base.words import listing, number, power
from nedpf.model.case import NETWORK
from nedpf.model.schema.options import LARGEST, LARGEST_RUNNING, OPTIONS, PRODUCTS
from nedpf.model.settings import Settings
from nedpf.studies import choices
from nedpf.studies.line_edits import edited_lines
from nedpf.studies.study import Study
from nedpf.ui import show, state
from nedpf.ui.bar import losses, offers, solver

_TREATMENTS = {
    choices.IGNORED: "Copper plate",
    choices.LOSSES: "Network losses",
    choices.LINES: OPTIONS["line_limits"].label,
    choices.SECURE: OPTIONS["secure"].label,
    choices.AC: OPTIONS["ac"].label,
}
_MODELS = {
    choices.IGNORED: "No network limits, as in the paper",
    choices.LOSSES: "Losses by an AC power flow, with no limits",
    choices.LINES: "Line limits on the DC model, with nodal prices (LMP)",
    choices.SECURE: "DC OPF, and emergency ratings after any one line outage",
    choices.AC: "Line, voltage and reactive limits, with losses",
}
_IN_SUMMARY = {
    choices.LOSSES: "network losses",
    choices.LINES: "DC OPF",
    choices.SECURE: "N-1 security",
    choices.AC: "AC OPF",
}

_RESERVE_RULES = {
    LARGEST: "Enough reserve for the largest unit",
    LARGEST_RUNNING: "Enough for the output of any running unit",
}


def menu(study: Study, uses_search: bool) -> None:
    case = study.case
    with st.popover("Options", icon=":material/tune:"), st.container(width=420, gap="xsmall"):
        if case.network:
            current = choices.network_treatment(case)
            edit = choices.with_network_treatment
            # Its caption comes and goes, and a fold that is moved down closes.
            with st.container(gap="xsmall"):
                offers.radio("Network", study, current, edit, _TREATMENTS, _MODELS)
        _switching(study)
        if case.losses != NETWORK:
            with st.expander("Losses"):
                losses.controls(study)
        with st.expander("Reserve"):
            _reserve(study)
        with st.expander("Value of lost load (VOLL)"):
            _lost_load(study)
        if case.carbon_price or case.fleet.has_co2.any():
            with st.expander("Carbon"):
                _carbon(study)
        with st.expander("Solver"):
            if uses_search:
                solver.search(study)
            solver.time_limit(study)
            if case.allow_off:
                solver.gap(study)
        st.button(
            "Reset",
            icon=":material/restart_alt:",
            help="Back to the default period, demand and options. Edits to the fleet stay.",
            on_click=state.change,
            args=(Study.reset,),
        )


def summary(study: Study, uses_search: bool) -> str:
    """What is switched on out of sight."""
    case = study.case
    active = []
    if treatment := _IN_SUMMARY.get(choices.network_treatment(case)):
        active.append(treatment)
    if case.fixed_losses_mw is None and case.losses != NETWORK:
        active.append("Kron losses")
    elif case.fixed_losses_mw is not None and case.losses is not study.own_losses:
        if not study.own_losses.is_fixed or case.fixed_losses_mw != study.own_losses.b00:
            active.append(f"{number(case.fixed_losses_mw)} MW of losses")
    if case.reserve_percent:
        active.append(f"a reserve of {number(case.reserve_percent)}% of the demand")
    elif case.reserve_mw == LARGEST_RUNNING:
        active.append("reserve for the largest running unit")
    elif case.holds_products:
        active.append("reserve products")
    elif case.has_reserve:
        active.append(f"{power(case.required_reserve_mw)} of reserve")
    if case.lost_load:
        active.append(f"a VOLL of {number(case.lost_load)} {case.currency}/MWh")
    if case.lost_reserve:
        active.append(f"reserve shortfall at {number(case.lost_reserve)} {case.currency}/MW")
    if case.allow_off:
        active.append("unit commitment")
    if case.carbon_price > 0:
        active.append(f"carbon at {number(case.carbon_price)} {case.currency}/t")
    if lines := edited_lines(study):
        active.append(f"edits to {'lines' if len(lines) > 1 else 'line'} {listing(lines, 4)}")
    if uses_search and study.settings.method != Settings.method:
        active.append(f"the {study.settings.method} method")
    text = f"With {listing(active)}." if active else ""
    if case.reserves and not case.holds_products:
        text += " Reserve products are off."
    return text.strip()


def _label(name: str) -> str:
    return show.label(OPTIONS[name].label_in(state.currency()))


def _of_case(name: str, value: Any) -> dict[str, Any]:
    return state.measured(
        OPTIONS[name].label, name, value, lambda study, new: study.with_case(**{name: new})
    )


def _switching(study: Study) -> None:
    def with_switching(current: Study, is_on: bool) -> Study:
        return current.with_case(allow_off=is_on)

    is_on = study.case.allow_off
    reason = None if is_on else offers.why_not("switching", study, with_switching, True)
    about = "Units may switch off. A time series also keeps start-up costs and minimum times."
    st.toggle(
        _label("allow_off"),
        disabled=reason is not None,
        help=show.plain(reason or about),
        **state.bound("allow_off", is_on, with_switching),
    )


def _with_reserve_for(rule: str, study: Study, is_on: bool) -> Study:
    return study.with_case(reserve_mw=rule if is_on else 0.0)


def _with_reserve_share(study: Study, percent: float | None) -> Study:
    if not percent:
        return study.with_case(reserve_mw=0.0)
    return study.with_case(reserve_mw=f"{np.format_float_positional(percent, trim='-')}%")


def _reserve(study: Study) -> None:
    case = study.case
    if not case.has_reserve:
        if reason := offers.why_not("reserve", study, _with_reserve_share, 1.0):
            show.caption(reason)
            return
    if case.reserves:
        st.checkbox(
            "Reserve products, from the case's table",
            help=show.plain(f"{listing((row.name for row in case.reserves), 12)}."),
            **state.bound(PRODUCTS, case.holds_products, partial(_with_reserve_for, PRODUCTS)),
        )
    if case.holds_products:
        return
    by_largest = case.reserve_mw in _RESERVE_RULES
    st.number_input(
        _label("reserve_mw"),
        0.0,
        step=10.0,
        format="%.7g",
        disabled=by_largest,
        **_of_case("reserve_mw", case.required_reserve_mw),
    )
    st.number_input(
        "Or as a share of the demand (%)",
        0.0,
        step=1.0,
        format="%.7g",
        disabled=by_largest,
        help="Over a profile it follows each period's demand.",
        **state.bound("reserve share", case.reserve_percent or 0.0, _with_reserve_share),
    )
    for rule, label in _RESERVE_RULES.items():
        st.checkbox(
            label, **state.bound(rule, case.reserve_mw == rule, partial(_with_reserve_for, rule))
        )


def _lost_load(study: Study) -> None:
    case = study.case
    if case.lost_load is None and case.losses == NETWORK:
        st.caption("It does not combine with a power flow's losses or with AC limits.")
        return
    blanks = {"lost_load": "None: the demand must be met", "lost_reserve": "A tenth of the above"}
    for name, if_blank in blanks.items():
        price = getattr(case, name)
        st.number_input(
            _label(name),
            0.0,
            value=None,
            step=1.0 if case.shown_in_kw else 1000.0,
            format="%.9g",
            placeholder=if_blank,
            **state.measured(
                OPTIONS[name].label, name, price and float(price), partial(_with_price, name)
            ),
        )
    st.caption(
        "With a price, load may be shed and a surplus dumped, so every period has an answer."
    )


def _with_price(name: str, study: Study, price: float | None) -> Study:
    return study.with_case(**{name: price or None})


def _carbon(study: Study) -> None:
    st.number_input(
        _label("carbon_price"),
        0.0,
        step=10.0,
        format="%.7g",
        **_of_case("carbon_price", float(study.case.carbon_price)),
    )
