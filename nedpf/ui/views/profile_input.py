"""The Time series page's row: the upload, and the choice of profile, columns and periods."""

from collections.abc import MutableMapping
from datetime import date
from functools import partial
from weakref import WeakKeyDictionary

import streamlit as st

from nedpf.io.cells.source import Source
from nedpf.io.parts import roles
from nedpf.io.profile.built_in import day_shape
from nedpf.io.profile.selection import days_of, periods_on, within_periods
from nedpf.model.profile import Profile
from nedpf.studies.kept_tables import KeptTable
from nedpf.studies.profile_choice import DAY, OWN, UPLOADED, Upload
from nedpf.studies.study import Study
from nedpf.ui import compute, show, state, upload
from nedpf.ui.bar import demand
from nedpf.ui.bar.period import day_field


def follows_the_demand(study: Study) -> bool:
    return study.profile_kind == DAY


def controls(study: Study) -> None:
    """For one row."""
    _kinds(study)
    with st.popover("Upload a profile", icon=":material/upload:"), st.container(width=480):
        label = (
            "A column of times, one of demand (or bus 1, area 1 and so on), and any for a named "
            "unit: Wind, Tie (price), gas (price), CHP (min) or Lake (inflow). One file or several"
        )
        upload.file_or_paste("profile", label, _take, "hour   demand", several=True)
    if follows_the_demand(study):
        demand.field(study, "Peak demand (MW)")
        demand.slider(study, in_its_period=False)
    if study.profile_kind == UPLOADED and study.over_time.upload:
        _questions(study.over_time.upload)
    if study.profile:
        _periods(study, study.profile)


def open_question(study: Study) -> None:
    given = study.over_time.upload
    if study.profile_kind == UPLOADED and given and given.profile is None and given.questions:
        reason = given.questions[-1].reason or "No column is the demand."
        st.warning(show.plain(f"{reason} Choose above."), icon=":material/help:")


def profile_in_use(study: Study) -> Profile | None:
    """None while a question is open."""
    if follows_the_demand(study):
        fleet = study.case.fleet
        demand_mw = study.demand_mw
        return compute.remembered("shape", (fleet, demand_mw), lambda: day_shape(fleet, demand_mw))
    profile = study.profile
    periods = study.over_time.periods
    if profile is None:
        return None
    return compute.remembered(
        "chosen periods", (profile, periods), lambda: within_periods(profile, periods)
    )


def _kinds(study: Study) -> None:
    names = {DAY: "Synthetic day"}
    if study.case.profile:
        names = {OWN: "Default"} | names
    # Files that were uploaded for another case may suit this one too.
    given: Upload | None = study.over_time.upload or st.session_state.get("last profile")
    if given and given.tables:
        st.session_state["last profile"] = given
    if given:
        names[UPLOADED] = f"Yours: {given.name}"

    def chosen(current: Study, kind: str) -> Study:
        _remember_periods(current)
        if kind == UPLOADED and given:
            own = current.over_time.upload or Upload.of(given.tables, current.case)
            current = current.with_upload(own)
        current = current.with_profile_choice(kind=kind, periods=None)
        if current.profile is None:
            return current
        return current.with_profile_choice(periods=_periods_chosen().get(current.profile))

    st.selectbox(
        "Profile",
        list(names),
        format_func=lambda kind: names[kind],
        width=220,
        **state.bound("profile kind", study.profile_kind, chosen),
    )


def _remember_periods(study: Study) -> None:
    if study.profile is not None:
        _periods_chosen()[study.profile] = study.over_time.periods


def _periods_chosen() -> MutableMapping[Profile, tuple[int, int] | None]:
    """For each profile that was left, for as long as anything else holds on to it."""
    chosen: MutableMapping[Profile, tuple[int, int] | None] = st.session_state.setdefault(
        "periods chosen", WeakKeyDictionary()
    )
    return chosen


def _take(*sources: Source) -> None:
    _remember_periods(state.study())
    upload.take_case(*sources, usual=roles.SERIES)


def _questions(given: Upload) -> None:
    for place, question in enumerate(given.questions):
        st.multiselect(
            "Demand columns (several are summed)",
            question.choices,
            width=300,
            **state.bound(
                f"demand columns {place} {question.choices}",
                list(question.chosen),
                partial(_with_answer, given.tables, place),
            ),
        )


def _with_answer(
    tables: tuple[KeptTable, ...], place: int, study: Study, chosen: list[str]
) -> Study:
    before = study.over_time.upload
    if before is None or before.tables is not tables or place >= len(before.questions):
        return study
    answered = before.answering(place, chosen, study.case)
    if before.profile and answered.profile and len(before.profile) == len(answered.profile):
        return study.with_profile_choice(upload=answered)
    return study.with_upload(answered)


def _periods(study: Study, profile: Profile) -> None:
    total = len(profile)
    if total < 2:
        return
    periods = study.over_time.periods
    first, last = periods or (1, total)

    def spanning(current: Study, start: int, end: int) -> Study:
        is_whole = (start, end) == (1, total)
        return current.with_profile_choice(periods=None if is_whole else (start, end))

    # Each end pushes the other ahead of it.
    def with_first(current: Study, start: int) -> Study:
        _, end = current.over_time.periods or (1, total)
        return spanning(current, start, max(start, end))

    def with_last(current: Study, end: int) -> Study:
        start, _ = current.over_time.periods or (1, total)
        return spanning(current, min(start, end), end)

    # A day that passes the other end takes that along, and stays whole.
    def from_day(current: Study, day: date | None) -> Study:
        start, days_end = periods_on(profile, day)[[0, -1]] + 1 if day else (1, 1)
        _, end = current.over_time.periods or (1, total)
        return spanning(current, int(start), end if start <= end else int(days_end))

    def to_day(current: Study, day: date | None) -> Study:
        days_start, end = periods_on(profile, day)[[0, -1]] + 1 if day else (total, total)
        start, _ = current.over_time.periods or (1, total)
        return spanning(current, start if start <= end else int(days_start), int(end))

    days = days_of(profile)
    if days.size and days[0] != days[-1]:
        day_field("First day", days, first - 1, from_day)
        day_field("Last day", days, last - 1, to_day)
    for label, value, edit in (
        ("First period", first, with_first),
        ("Last period", last, with_last),
    ):
        st.number_input(label, 1, total, width=130, **state.bound(f"{label} {total}", value, edit))
