"""The Report button's file: the result, with what only the study knows."""

from dataclasses import asdict, replace

import streamlit as st

from nedpf.base.words import listing
from nedpf.io.cases import built_ins
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.reports.wording import STOPPED
from nedpf.studies.comparison import Outcome, ProfileOutcome, compare
from nedpf.studies.line_edits import edited_lines
from nedpf.studies.profile_choice import DAY, OWN
from nedpf.studies.scenarios import BASE
from nedpf.studies.study import Study
from nedpf.ui import state


def of_a_dispatch(study: Study, result: Result) -> str:
    """The study's scenarios are solved now, as the What-if page would."""
    from nedpf.document.report import html  # The home page need not wait for Jinja.

    outcomes: list[Outcome] = []
    if study.scenarios:
        limit_s = study.settings.time_limit_s
        outcomes = compare(
            study.case, study.scenarios, time_limit_s=limit_s, **asdict(study.finance)
        )
    return html(result, outcomes, _edits(study) | _stand_in(study), title=study.title)


def of_a_profile(
    study: Study, run: ProfileResult, done: list[ProfileOutcome], is_stopped: bool
) -> str:
    """A scenario may take long over a profile, so only those that are `done` are compared."""
    from nedpf.document.report import html

    set_up = _edits(study) | {"Source of the profile": _source(study)}
    if study.profile_kind == DAY:
        set_up |= _stand_in(study)
    names = [outcome.name for outcome in done]
    if missing := [each.name for each in study.scenarios if each.name not in names]:
        set_up["Scenarios that were not run"] = listing(missing, 30)
    outcomes = [ProfileOutcome(BASE, run), *done]
    return html(run, outcomes, set_up, STOPPED if is_stopped else "", title=study.title)


def title_field(study: Study) -> None:
    """To stand beside a Report button that follows the study."""

    def with_title(current: Study, title: str) -> Study:
        return replace(current, title=title.strip())

    st.text_input(
        "Report title",
        placeholder="Report title",
        label_visibility="collapsed",
        width=280,
        **state.bound("title", study.title, with_title),
    )


def _edits(study: Study) -> dict[str, str]:
    edits = {}
    if study.case.name in built_ins() and not study.built_in:
        edits["Edits"] = "The data differ from those of the built-in case of this name."
    if lines := edited_lines(study):
        edits["Lines edited"] = listing(lines, 30)
    return edits


def _stand_in(study: Study) -> dict[str, str]:
    return {"Source of the demand": " ".join(study.demand_notes)} if study.demand_notes else {}


def _source(study: Study) -> str:
    if study.profile_kind == DAY:
        return "A synthetic day, scaled to the peak"
    if study.profile_kind == OWN or study.over_time.upload is None:
        return "The case's default"
    return study.over_time.upload.name
