"""The sections of the Fleet page, but for the editor."""

import numpy as np
import streamlit as st

from nedpf.base.words import listing
from nedpf.charts.dispatch import cost_curve_chart
from nedpf.io.cases import built_ins
from nedpf.io.cells.writer import csv_bytes
from nedpf.io.fleet.writer import TEMPLATE, fleet_csv, losses_csv
from nedpf.model.case import Case
from nedpf.model.currency import COMMON_CURRENCIES
from nedpf.model.fleet import Fleet
from nedpf.model.reserves import eligibility
from nedpf.reports.reserves import eligible_units, reserves_as_read
from nedpf.reports.tables import formula_table
from nedpf.reports.wording import fleet_size
from nedpf.studies.study import Study
from nedpf.ui import compute, downloads, show, state, upload

_MOST_UNITS_NAMED = 300


def template() -> None:
    downloads.following("Template", "fleet-template", "csv", lambda _: TEMPLATE)


def uploader() -> None:
    upload.file_or_paste(
        "fleet",
        "A table of generators (CSV, TSV, xlsx, xls or ods), a MATPOWER case (.m), a "
        "pglib-uc instance (.json), or a model's several files or their zip",
        upload.take_case,
        "name   p_min   p_max   a   b   c",
        several=True,
    )


def heading(fleet: Fleet) -> None:
    st.subheader(show.in_its_units(fleet_size(fleet)), anchor=False)


def origin(study: Study) -> None:
    if entry := built_ins().get(study.built_in or ""):
        show.caption(f"Origin: {entry.origin}.")


def currency(study: Study) -> None:
    current = study.case.currency
    st.selectbox(
        "Currency",
        list(dict.fromkeys([*COMMON_CURRENCIES, current])),
        accept_new_options=True,
        width=130,
        help="Choose or type one. It is a label: no amount is converted.",
        **state.bound("currency", current, _with_currency),
    )


def unit_of_power(study: Study) -> None:
    def with_unit(current: Study, unit: str) -> Study:
        return current.with_case(shown_in_kw=unit == "kW")

    st.selectbox(
        "Shown in",
        ("MW", "kW"),
        width=90,
        help="For pages, charts and the report. CSV, Excel and JSON files stay in MW.",
        **state.bound("shown in", "kW" if study.case.shown_in_kw else "MW", with_unit),
    )


def _with_currency(study: Study, label: str | None) -> Study:
    return study.with_case(currency=label.strip()) if label else study


def files(study: Study) -> None:
    case = study.case
    downloads.following("Fleet CSV", f"{case.name}-fleet", "csv", _fleet_file)
    if kron := study.kron:
        downloads.button("Loss file", f"{case.name}-losses", "csv", lambda: losses_csv(kron))


def _fleet_file(study: Study) -> bytes:
    return csv_bytes(fleet_csv(study.case.fleet, study.case.currency))


def reserves(study: Study) -> None:
    case = study.case
    if not case.reserves:
        return
    st.subheader("The reserves as they were read", anchor=False)
    show.table(reserves_as_read(case, study.period_profile))
    state_of_it = "They apply." if case.holds_products else "They are off: see Options > Reserve."
    show.caption(f"{state_of_it} To change them, upload the table again.")
    if unknown := eligibility(case).unknown:
        st.warning(show.plain(f"No unit answers to {listing(unknown)}."), icon=":material/warning:")
    names = [row.name for row in case.reserves]
    name = st.selectbox("Units that may hold", names, width=300)
    units = eligible_units(case, names.index(name))
    show.caption(listing(units, _MOST_UNITS_NAMED) if units else "None that is in service.")


def formulas(case: Case) -> None:
    st.subheader("The cost as it was read", anchor=False)
    show.table(formula_table(case))


def cost_curve(study: Study) -> None:
    labels = study.case.fleet.labels
    label = st.selectbox("Unit to draw", labels)
    units = np.array([labels.index(label)])
    p_mw = compute.outputs_if_any(study)
    show.chart("Cost curve", cost_curve_chart(study.case, units, p_mw))
    st.caption("Dotted where a zone, a ramp or an outage keeps the unit from running.")
