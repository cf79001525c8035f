"""The Profile page's upload, and its choices of profile, demand columns and periods."""

from contextlib import suppress
from dataclasses import replace

import streamlit as st

from nedpf.base.words import listing, number
from nedpf.horizon.inputs import within_periods
from nedpf.io.cells.source import Source
from nedpf.io.profile.built_in import day_shape
from nedpf.io.profile.demand import DemandUnknownError
from nedpf.io.profile.reader import Reading, read_files
from nedpf.model.fleet import Fleet
from nedpf.model.profile import Profile
from nedpf.studies.profile_choice import DAY, OWN, UPLOADED, Upload
from nedpf.studies.study import Study
from nedpf.ui import compute, show, state, upload


def follows_the_demand(study: Study) -> bool:
    return study.profile_kind == DAY


def chosen_profile(study: Study) -> Profile | None:
    """None while a question about the user's files is open."""
    with st.expander("Upload demand over time", icon=":material/upload:"):
        label = (
            "A column of times, one of demand, and any with the MW available from a named unit, "
            "in one file or several"
        )
        upload.file_or_paste("profile", label, _take, "hour   demand", several=True)
    _kinds(study)
    if study.profile_kind == DAY:
        st.caption(f"A made-up shape, scaled so that its peak is {number(study.demand_mw)} MW.")
        fleet = study.case.fleet
        demand_mw = study.demand_mw
        return compute.remembered("shape", (fleet, demand_mw), lambda: day_shape(fleet, demand_mw))
    given = study.over_time.upload
    if study.profile_kind == UPLOADED and given and given.sources:
        read = _uploaded(given.sources, study.case.fleet, f"{hash(given.sources)}")
        if read is None:
            return None
        if read is not given.profile:
            state.keep(_with_reading(study, replace(given, profile=read)))
            st.rerun()
    return _chosen_periods(study, study.profile) if study.profile else None


def _with_reading(study: Study, given: Upload) -> Study:
    before = study.over_time.uploaded
    if before and given.profile and len(before) == len(given.profile):
        return study.with_profile_choice(upload=given)
    return study.with_upload(given)


def _kinds(study: Study) -> None:
    names = {DAY: "Illustrative day"}
    if study.case.profile:
        names = {OWN: "The case's own"} | names
    # Files that were uploaded for another case may suit this one too.
    given: Upload | None = study.over_time.upload or st.session_state.get("last profile")
    if given:
        names[UPLOADED] = f"Yours: {show.plain(given.name)}"
    if len(names) == 1:
        return

    def chosen(current: Study, kind: str) -> Study:
        if kind == UPLOADED and given:
            return current.with_upload(given)
        return current.with_profile_choice(kind=kind, periods=None)

    st.radio(
        "Profile",
        list(names),
        format_func=lambda kind: names[kind],
        horizontal=True,
        **state.bound("profile kind", study.profile_kind, chosen),
    )


def _read(sources: tuple[Source, ...], fleet: Fleet, headers: tuple[str, ...]) -> Reading:
    return compute.remembered(
        _reading(headers), (sources, fleet, headers), lambda: read_files(sources, fleet, headers)
    )


def _reading(headers: tuple[str, ...]) -> str:
    # A file that asks twice is read with each answer in turn, and each reading must be kept.
    return f"your profile, with {len(headers)} columns chosen"


def _take(*sources: Source) -> None:
    study = state.study()
    given = Upload(listing((source.name for source in sources), 3), None, sources)
    profile = None
    # A bad file must not replace a good one, but a question is asked on the page.
    with suppress(DemandUnknownError):
        reading = read_files(sources, study.case.fleet, ())
        compute.remember(_reading(()), (sources, study.case.fleet, ()), reading)
        profile = reading.profile
    st.session_state["last profile"] = given
    state.keep(study.with_upload(replace(given, profile=profile)))


def _uploaded(sources: tuple[Source, ...], fleet: Fleet, key: str) -> Profile | None:
    answers: tuple[str, ...] = ()
    # A long table may ask twice: for the column of values, and then for the zones.
    while True:
        try:
            reading = _read(sources, fleet, answers)
            break
        except DemandUnknownError as doubt:
            chosen = _demand_columns(doubt.choices, [], f"{key} {answers}")
            if set(chosen) <= set(answers):
                st.warning(show.plain(f"{doubt.reason} Choose above."), icon=":material/help:")
                return None
            answers += chosen
    if answers or len(reading.choices) < 2:
        return reading.profile
    chosen = _demand_columns(reading.choices, reading.demand_columns, key)
    if set(chosen) == set(reading.demand_columns):
        return reading.profile
    return _read(sources, fleet, chosen).profile if chosen else None


def _demand_columns(choices: list[str], default: list[str], key: str) -> tuple[str, ...]:
    label = "Demand columns (several are summed)"
    key = f"demand columns {key} {choices}"
    return tuple(st.multiselect(label, choices, default, key=key, persist_state="session"))


def _chosen_periods(study: Study, profile: Profile) -> Profile:
    total = len(profile)
    if total < 2:
        return profile
    periods = study.over_time.periods
    first, last = periods or (1, total)

    def spanning(current: Study, start: int, end: int) -> Study:
        is_whole = (start, end) == (1, total)
        return current.with_profile_choice(periods=None if is_whole else (start, end))

    # Each end pushes the other ahead of it.
    def with_first(current: Study, start: int) -> Study:
        return spanning(current, start, max(start, last))

    def with_last(current: Study, end: int) -> Study:
        return spanning(current, min(first, end), end)

    with st.container(horizontal=True):
        for label, value, edit in (
            ("First period", first, with_first),
            ("Last period", last, with_last),
        ):
            st.number_input(
                label, 1, total, width=160, **state.bound(f"{label} {total}", value, edit)
            )
    return compute.remembered(
        "chosen periods", (profile, periods), lambda: within_periods(profile, periods)
    )
