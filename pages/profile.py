"""Dispatch over a day or a year."""

from nedpf.ui import bar, shell, show
from nedpf.ui.views import line_outages, profile_results, profile_scenarios
from nedpf.ui.views import profile as profile_view
from nedpf.ui.views.profile_input import chosen_profile, follows_the_demand

with shell.page("profile") as study:
    bar.draw(study, uses_demand=follows_the_demand(study), uses_search=False)
    profile = chosen_profile(study)
    if profile:
        linked = profile_view.keeps_links(study)
        run = profile_view.run(study, profile, linked)
        if run and run.result:
            profile_results.headline(study, run.result)
            profile_results.pictures(run.result)
            line_outages.over_time(run.result)
            profile_results.results(run.result)
            show.notes(run.result.notes, expanded=True)
            if not run.is_stopped:
                profile_scenarios.section(study, run.result)
