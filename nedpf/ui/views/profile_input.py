"""The Profile page's upload, and its choices of profile, demand columns and periods."""

from functools import partial

import streamlit as st

from nedpf.base.words import number
from nedpf.horizon.inputs import within_periods
from nedpf.io.cells.source import Source
from nedpf.io.profile.built_in import day_shape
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
            "A column of times, one of demand (or bus 1, area 1 and so on), and any for a named "
            "unit: Wind, Tie (price), gas (price), CHP (min) or Lake (inflow). One file or several"
        )
        upload.file_or_paste("profile", label, _take, "hour   demand", several=True)
    _kinds(study)
    if study.profile_kind == DAY:
        st.caption(f"A made-up shape, scaled so that its peak is {number(study.demand_mw)} MW.")
    if study.profile_kind == UPLOADED and study.over_time.upload:
        _questions(study.over_time.upload)
    if study.profile:
        _periods(study, study.profile)
    return profile_in_use(study)


def profile_in_use(study: Study) -> Profile | None:
    """The same object on every page, so that they share its run."""
    if study.profile_kind == DAY:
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
            own = current.over_time.upload or Upload.of(given.sources, current.case.fleet)
            return current.with_upload(own)
        return current.with_profile_choice(kind=kind, periods=None)

    st.radio(
        "Profile",
        list(names),
        format_func=lambda kind: names[kind],
        horizontal=True,
        **state.bound("profile kind", study.profile_kind, chosen),
    )


def _take(*sources: Source) -> None:
    study = state.study()
    given = Upload.of(sources, study.case.fleet)
    st.session_state["last profile"] = given
    state.keep(study.with_upload(given))


def _questions(given: Upload) -> None:
    for place, question in enumerate(given.questions):
        st.multiselect(
            "Demand columns (several are summed)",
            question.choices,
            **state.bound(
                f"demand columns {place} {question.choices}",
                list(question.chosen),
                partial(_with_answer, given.sources, place),
            ),
        )
    if given.profile is None and given.questions:
        reason = given.questions[-1].reason or "No column is the demand."
        st.warning(show.plain(f"{reason} Choose above."), icon=":material/help:")


def _with_answer(sources: tuple[Source, ...], place: int, study: Study, chosen: list[str]) -> Study:
    before = study.over_time.upload
    if before is None or before.sources is not sources or place >= len(before.questions):
        return study
    answered = before.answering(place, chosen, study.case.fleet)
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

    with st.container(horizontal=True):
        for label, value, edit in (
            ("First period", first, with_first),
            ("Last period", last, with_last),
        ):
            st.number_input(
                label, 1, total, width=160, **state.bound(f"{label} {total}", value, edit)
            )
