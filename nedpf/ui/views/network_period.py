"""Which dispatch the Network page shows: that of the demand, or of a period of the profile."""

from typing import NamedTuple

import streamlit as st

from nedpf.base.words import power
from nedpf.model.profile import Profile
from nedpf.model.result import Result
from nedpf.reports import shortfalls
from nedpf.reports.catalogue.declaration import Table
from nedpf.studies.period_result import result_in
from nedpf.studies.study import Study
from nedpf.ui import compute, downloads, show
from nedpf.ui.views import dispatch as dispatch_view
from nedpf.ui.views import profile as profile_view
from nedpf.ui.views.profile_input import follows_the_demand, profile_in_use


class Shown(NamedTuple):
    """`period` is the profile's own label for it, and empty for the dispatch of the demand."""

    result: Result
    period: str = ""

    def csv(self, label: str, subject: str, table: Table) -> None:
        """A download that names any period, in its name and in a first column."""
        name = self.result.case.name
        if self.period:
            name += f"-period-{self.period}"
            table = {"period": [self.period] * len(next(iter(table.values()))), **table}
        downloads.csv(label, f"{name}-{subject}", lambda: table)


def _key(study: Study) -> str:
    return f"shows a period of {study.case.name}"


def is_chosen(study: Study) -> bool:
    # A network with no loads of its own has only the profile's to show.
    has_only_periods = not study.case.grid().load_mw and study.profile is not None
    return bool(st.session_state.setdefault(_key(study), has_only_periods))


def uses_the_demand(study: Study) -> bool:
    return not is_chosen(study) or follows_the_demand(study)


def chosen(study: Study) -> Shown | None:
    """None where there is nothing to show yet, and the page has said why."""
    row = st.container(horizontal=True, vertical_alignment="center")
    if not row.toggle("Show a period of the time series", key=_key(study), persist_state="session"):
        of_the_demand = dispatch_view.result_or_remedies(study)
        return Shown(of_the_demand) if of_the_demand else None
    profile = profile_in_use(study)
    if profile is None:
        st.info(
            "Choose the profile's demand on the Time series page first.", icon=":material/help:"
        )
        return None
    first = _first_number(study, profile)
    number = row.number_input(
        "Period",
        first,
        first + len(profile) - 1,
        key=f"period of {study.case.name}, {len(profile)} from {first}",
        width=160,
        label_visibility="collapsed",
        persist_state="session",
    )
    study = study.for_its_profile
    linked = study.over_time.linked and profile_view.can_be_linked(study.case)
    done = profile_view.quiet_run(study, profile, linked)
    if not (done and done.result):
        return None
    run = done.result
    period = number - first
    result = compute.remembered("period", (run, period), lambda: result_in(run, period))
    text = f"Period {profile.label(period)}, with a demand of {power(result.demand_mw)}."
    with row:
        show.caption(f"{text} {shortfalls.sentence(result)}")
    return Shown(result, profile.label(period))


def _first_number(study: Study, profile: Profile) -> int:
    """The profile's own, if it numbers its periods. Else they count as under First period."""
    start = profile.label(0)
    if start.isdecimal() and profile.label(len(profile) - 1) == str(int(start) + len(profile) - 1):
        return int(start)
    periods = None if follows_the_demand(study) else study.over_time.periods
    return periods[0] if periods else 1
