"""The study's scenarios over the Time series page's profile."""

from collections.abc import Callable
from weakref import WeakKeyDictionary

import numpy as np
import streamlit as st

from nedpf.base.parallel import run_all
from nedpf.charts.of_results import profile_scenario_charts
from nedpf.dispatch.not_kept import without_co2
from nedpf.model.profile import Profile
from nedpf.model.profile_result import ProfileResult
from nedpf.reports import scenarios
from nedpf.reports.profile_tables import scenario_table, scenarios_for_people
from nedpf.studies.comparison import ProfileJob, ProfileOutcome, require_few_enough
from nedpf.studies.scenarios import BASE, Scenario
from nedpf.studies.study import Study
from nedpf.ui import downloads, long_runs, show, state
from nedpf.ui.views import remedies, scenario_editor
from nedpf.ui.views.profile import is_quick


def section(study: Study, base: ProfileResult) -> None:
    st.subheader("Scenarios over this profile", anchor=False)
    scenario_editor.section(study, folded=True)
    if not study.scenarios:
        return
    outcomes = _outcomes(study, base)
    if outcomes:
        _comparison(study, [ProfileOutcome(BASE, base), *outcomes])


def finished(study: Study, base: ProfileResult) -> Callable[[], list[ProfileOutcome]]:
    """For a download too, which is made outside the session and may find more of them done."""
    known = _known(base)
    return lambda: [
        known[_key(study, each)] for each in study.scenarios if _key(study, each) in known
    ]


def _key(study: Study, scenario: Scenario) -> str:
    return repr((scenario, study.finance))


def _known(base: ProfileResult) -> dict[str, ProfileOutcome]:
    """They last as long as the base's run is kept."""
    by_base = st.session_state.setdefault("outcomes", WeakKeyDictionary())
    known: dict[str, ProfileOutcome] = by_base.setdefault(base, {})
    return known


def _outcomes(study: Study, base: ProfileResult) -> list[ProfileOutcome]:
    """Those that are done. Neither the base nor a finished scenario is run again."""
    case = study.case
    linked = base.linked
    wanted = {_key(study, scenario): scenario for scenario in study.scenarios}
    known = _known(base)
    missing = [key for key in wanted if key not in known]

    def keep(place: int, outcome: ProfileOutcome) -> None:
        known[missing[place]] = outcome

    def work() -> None:
        require_few_enough(len(wanted) + 1, case, base.profile)
        jobs = [
            ProfileJob(wanted[key], case, base.profile, study.settings, study.finance, linked)
            for key in missing
        ]
        run_all(jobs, "Scenarios", on_done=keep)

    if missing:
        long_runs.stoppable(
            "profile scenarios",
            (base, study.scenarios, study.finance),
            work,
            label="scenarios",
            at_once=is_quick(case, base.profile, linked, len(missing)),
        )
    return finished(study, base)()


def _comparison(study: Study, outcomes: list[ProfileOutcome]) -> None:
    table = scenarios_for_people(outcomes)
    table.pop("cause", None)  # The warning has more room for it.
    if lines := scenarios.savings(outcomes):
        st.markdown(show.bullets(lines))
    if reasons := scenarios.reasons(outcomes[1:]) + scenarios.caveats(outcomes):
        st.warning(show.bullets(reasons), icon=":material/warning:")
    show.table(table)
    if "emissions_t" in table and (blank := without_co2(study.case.fleet)):
        show.caption(blank)
    if any(each.result and each.result.infeasible.any() for each in outcomes[1:]):
        no_surplus = Profile(np.zeros(0))
        remedies.offer(study.case, no_surplus, None, place="scenarios")
    show.caption(scenarios.OVER_A_PROFILE)
    show.charts(*profile_scenario_charts(table, state.currency()))
    name = f"{study.case.name}-profile-scenarios"
    downloads.csv(
        "Scenarios CSV", name, lambda: scenario_table(outcomes) | scenarios.caveat_column(outcomes)
    )
    base = outcomes[0].result
    show.notes(scenarios.own_notes(outcomes[1:], base.notes if base else ()))
