"""The Time series page's run, and its settings."""

from dataclasses import replace

import streamlit as st

from nedpf.base.errors import InputError
from nedpf.base.words import count, listing, money
from nedpf.dispatch.combinations import fits_a_program, needs_integers
from nedpf.horizon.api import run_profile
from nedpf.horizon.effort import seconds_to_plan
from nedpf.horizon.routes import needs_commitment
from nedpf.model.case import Case
from nedpf.model.profile import Profile
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import BEST_FOUND
from nedpf.program.limits import is_coupled
from nedpf.reports.wording import STOPPED
from nedpf.studies.study import Study
from nedpf.ui import compute, long_runs, show, state

_QUICK_S = 5
_MOST_QUICK_STATES = 1_000
_MOST_QUICK_TIED_OUTPUTS = 20_000


def can_be_linked(case: Case) -> bool:
    return needs_commitment(case) or case.fleet.has_ramps


def keeps_links(study: Study) -> bool:
    """A switch, where something ties the periods together. Returns whether that is kept."""
    case = study.with_profile_choice(linked=True).for_its_profile.case
    if not can_be_linked(case):
        return False
    fleet = case.fleet
    has_rules = case.allow_off and fleet.has_switching_rules
    ties = {
        "ramps": fleet.has_ramps,
        "start costs": has_rules,
        "minimum times": has_rules,
        "stored energy": (fleet.is_store & fleet.in_service).any(),
    }
    kept = listing(name for name, applies in ties.items() if applies) or "commitment"
    return st.toggle(
        "Ramps, storage and start-ups between periods",
        help=f"Keeps to the {kept}. Without that, each period is dispatched by itself.",
        **state.bound("linked", study.over_time.linked, _with_links),
    )


def commitment(study: Study) -> None:
    """A switch, for a fleet whose start costs or minimum times the options would leave out."""
    if study.may_commit_over_time:
        st.toggle(
            "Unit commitment over time",
            help="Units may switch off in the time series. One period follows the Options.",
            **state.bound("commits", study.over_time.commits, _with_commitment),
        )


def _with_commitment(study: Study, commits: bool) -> Study:
    return study.with_profile_choice(commits=commits)


def commitment_note(study: Study) -> None:
    if study.for_its_profile is not study:
        st.caption(
            "The fleet has start costs or minimum times, so its time series runs with unit "
            "commitment: units may switch off."
        )
    elif study.may_commit_over_time and study.over_time.commits and study.over_time.linked:
        st.caption("Every unit stays on: unit commitment over time does not suit these options.")


def _with_links(study: Study, linked: bool) -> Study:
    return study.with_profile_choice(linked=linked)


def inputs_of(study: Study, linked: bool) -> tuple[object, ...]:
    """All that the answer depends on. The made-up day follows from the fleet and the demand."""
    settings = study.settings
    gap = settings.gap if linked else None
    profile = (study.profile, study.over_time.periods) if study.profile else study.demand_mw
    case = replace(study.case, period=None, period_of=None)
    return case.but_for_demand, profile, settings.time_limit_s, gap, linked


def is_quick(case: Case, profile: Profile, linked: bool, runs: int = 1) -> bool:
    """A rough guess at whether the runs take a few seconds at most. Others wait for a click."""
    periods = runs * len(profile)
    outputs = periods * int(case.fleet.in_service.sum())
    if linked and needs_commitment(case):
        most = _MOST_QUICK_STATES if needs_integers(case) else _MOST_QUICK_TIED_OUTPUTS
        if outputs <= most and compute.is_quick(case, periods):
            return True
        return runs * seconds_to_plan(case, profile) <= _QUICK_S
    has_ramps = linked and case.fleet.has_ramps
    if has_ramps and (case.curves.ranges["e"].any() or outputs > _MOST_QUICK_TIED_OUTPUTS):
        return False
    is_plain = case.fixed_losses_mw is not None and not is_coupled(case)
    # A plain convex fleet is solved for all periods at once.
    return (is_plain and compute.has_convex_costs(case)) or compute.is_quick(case, periods)


def quiet_run(study: Study, profile: Profile, linked: bool) -> long_runs.Run[ProfileResult] | None:
    """Of the study's `profile` in use. Every page that asks gets the same run."""
    # Each position of the switch has its own name, so that flipping it back repeats no work.
    done = long_runs.stoppable(
        f"profile, linked: {linked}",
        inputs_of(study, linked),
        lambda: _as_linked_as_can_be(study, profile, linked),
        label="profile",
        at_once=is_quick(study.case, profile, linked),
        size=f"{count(len(profile), 'period')} of {count(len(study.case.fleet), 'unit')}",
    )
    if done and done.is_stopped:
        text = "The run was stopped before it had anything to show."
        if done.result:
            text = STOPPED
        st.warning(text, icon=":material/stop_circle:")
    return done


def run(study: Study, profile: Profile, linked: bool) -> long_runs.Run[ProfileResult] | None:
    """With what tying the periods together has come to."""
    done = quiet_run(study, profile, linked)
    if not (done and done.result and linked) or done.is_stopped:
        return done
    if not done.result.linked:
        st.info(
            "Each period is dispatched by itself: tying them together needs convex costs and "
            "fixed losses.",
            icon=":material/info:",
        )
    elif not needs_commitment(study.case):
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
    hedge = "at most " if BEST_FOUND in result.status else ""
    show.caption(f"The ramps add {hedge}{money(added)} {state.currency()} to the cost.")
