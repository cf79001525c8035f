"""What the report on a sizing holds."""

from typing import Any

from nedpf.charts.sizing import sizing_charts
from nedpf.document import options, sections
from nedpf.document.grids import grid
from nedpf.document.sections import Section
from nedpf.reports import headlines, wording
from nedpf.reports import sizing as words
from nedpf.reports.display import Display
from nedpf.studies.comparison import ProfileOutcome
from nedpf.studies.sizing.api import FORESIGHT
from nedpf.studies.sizing.result import Sizing


def contents(sizing: Sizing, display: Display) -> dict[str, Any]:
    """The variables of the report's template."""
    run = sizing.result
    currency = run.case.currency
    outcomes = _before_and_after(sizing)
    first = Section("", charts=options.mix(run, outcomes))
    if outcomes:
        # A dispatch's "optimal" would be read as the size's.
        first.grids = [options.comparison(outcomes, currency, display, with_status=False)]
    search = Section(
        "What to build",
        facts=words.terms(sizing),
        charts=sizing_charts(sizing).values(),
        grids=[grid("By unit", words.unit_table(sizing), currency, display)],
    )
    best = sections.results(run, display, with_months=False)
    best.title = "The dispatch at the best size"
    best.metrics = headlines.profile_metrics(run)
    best.points = [wording.profile_verdict(run)]
    set_up = {}
    if built := words.what_to_build(sizing):
        set_up["Sizes"] = f"The units are shown with {built} added."
    return {
        "name": run.case.name,
        "subject": "What to build",
        "conclusion": words.conclusion(sizing),
        "metrics": words.metrics(sizing),
        "first": first,
        "status": f"{words.verdict(sizing)} {FORESIGHT}",
        "is_proved": False,
        "warning": "",
        "not_kept": sections.leading_not_kept(sizing.not_kept),
        "sections": [search, best, *sections.appendices(run, sizing.not_kept, set_up, display)],
    }


def _before_and_after(sizing: Sizing) -> list[ProfileOutcome]:
    """Empty where there is only one: nothing is built, or the load is not met without it."""
    if sizing.base is None or not words.what_to_build(sizing):
        return []
    return [
        ProfileOutcome("As it stands", sizing.base),
        ProfileOutcome("Best size", sizing.result, investment=sizing.investment),
    ]
