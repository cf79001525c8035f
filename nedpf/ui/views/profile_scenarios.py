"""The study's scenarios over the Profile page's profile."""

import numpy as np
import streamlit as st

from nedpf.base.parallel import run_all
from nedpf.charts.what_if import added_cost_chart
from nedpf.dispatch.not_kept import without_co2
from nedpf.horizon.routes import needs_commitment
from nedpf.model.profile import Profile
from nedpf.model.profile_result import ProfileResult
from nedpf.reports.profile_tables import scenario_table
from nedpf.reports.scenarios import savings
from nedpf.reports.wording import causes_of, why_unsolved
from nedpf.studies.comparison import BASE, ProfileJob, ProfileOutcome, require_few_enough
from nedpf.studies.study import Study
from nedpf.ui import compute, downloads, long_runs, show, state
from nedpf.ui.views import remedies, scenario_editor


def section(study: Study, base: ProfileResult) -> None:
    st.subheader("Scenarios over this profile", anchor=False)
    scenario_editor.form(study, folded=True)
    if not study.scenarios:
        return
    outcomes = _outcomes(study, base, base.linked)
    if outcomes:
        _comparison(study, [ProfileOutcome(BASE, base), *outcomes])
    scenario_editor.scenario_list(study)


def _outcomes(study: Study, base: ProfileResult, linked: bool) -> list[ProfileOutcome]:
    """Those that are done. Neither the base nor a finished scenario is run again."""
    case = study.case
    scenarios = {repr(scenario): scenario for scenario in study.scenarios}
    known: dict[str, ProfileOutcome] = compute.remembered(f"outcomes, linked: {linked}", base, dict)
    missing = [key for key in scenarios if key not in known]

    def keep(place: int, outcome: ProfileOutcome) -> None:
        known[missing[place]] = outcome

    def work() -> None:
        require_few_enough(len(scenarios) + 1, case, base.profile)
        jobs = [
            ProfileJob(scenarios[key], case, base.profile, study.settings, linked)
            for key in missing
        ]
        run_all(jobs, "Scenarios", on_done=keep)

    if missing:
        is_quick = compute.is_quick(case, len(base.profile) * len(missing))
        long_runs.stoppable(
            "profile scenarios",
            (base, study.scenarios),
            work,
            label="scenarios",
            at_once=is_quick and not (linked and needs_commitment(case)),
        )
    return [known[key] for key in scenarios if key in known]


def _comparison(study: Study, outcomes: list[ProfileOutcome]) -> None:
    table = scenario_table(outcomes)
    table.pop("cause", None)  # The warning has more room for it.
    if lines := savings(outcomes):
        st.markdown(show.bullets(lines))
    show.table(table)
    if "emissions_t" in table and (blank := without_co2(study.case.fleet)):
        show.caption(blank)
    reasons = [f"{each.name}: {reason}" for each in outcomes[1:] for reason in _reasons(each)]
    if reasons:
        st.warning(show.bullets(reasons), icon=":material/warning:")
    if any(each.result and each.result.infeasible.any() for each in outcomes[1:]):
        no_surplus = Profile(np.zeros(0))
        remedies.offer(study.case, no_surplus, None, place="scenarios")
    show.caption(
        "A change in demand applies to every period. A run that leaves a period out has no total. "
        "An added cost is no more certain than the two gaps."
    )
    added = table.get("added_total_cost")
    if added is not None and np.isfinite(added[1:]).any():
        show.chart(
            "Cost against the base",
            added_cost_chart(table["scenario"][1:], added[1:], state.currency()),
        )
    name = f"{study.case.name}-profile-scenarios"
    downloads.csv("Scenarios CSV", name, lambda: scenario_table(outcomes))


def _reasons(outcome: ProfileOutcome) -> list[str]:
    if outcome.result is None:
        return [outcome.reason]
    reasons = causes_of(outcome.result, 1)
    if unsolved := why_unsolved(outcome.result):
        reasons.append(unsolved)
    return reasons
