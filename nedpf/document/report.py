"""One HTML file that opens with no network and prints on A4."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, cast

import jinja2
import plotly.io
from plotly.offline import get_plotlyjs

from nedpf.base.errors import InputError
from nedpf.base.version import version
from nedpf.base.words import capital, listing, power
from nedpf.charts.of_results import Chart, charts_of, profile_scenario_charts, scenario_charts
from nedpf.charts.style import Figure
from nedpf.document import method_comparison
from nedpf.document.frames import as_a_result
from nedpf.document.grids import Grid, grid
from nedpf.io.cells.writer import encodable
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import OPTIMAL, Result
from nedpf.reports import catalogue, headlines, profile_tables, scenarios, sizing, wording
from nedpf.reports.assumptions import as_priced, assumptions, unit_rules
from nedpf.reports.headings import figure_texts
from nedpf.reports.headlines import Metric
from nedpf.reports.network_check import network_findings
from nedpf.reports.tables import formula_table, outcome_table
from nedpf.studies.comparison import Outcome, ProfileOutcome
from nedpf.studies.methods.comparison import Comparison
from nedpf.studies.sizing.result import Sizing

Outcomes = Sequence[Outcome] | Sequence[ProfileOutcome]
_MOST_SERIES_ITEMS = 30
_MOST_CELLS = 20_000
_AT_ANY_LENGTH = ("outputs", "stored")


@dataclass
class _Section:
    """Its parts are set in this order."""

    title: str
    facts: dict[str, str] = field(default_factory=dict)
    points: list[str] = field(default_factory=list)
    charts: Iterable[Chart] = ()
    grids: list[Grid] = field(default_factory=list)
    remark: str = ""


def report(result: Result | ProfileResult | Outcomes | Comparison | Sizing) -> str:
    """The HTML of a report on a result, or on the list that `studies.compare` returns."""
    if isinstance(result, Comparison):
        return _page(**method_comparison.contents(result))
    if isinstance(result, Sizing):
        return html(result.result, set_up={"Sizing": sizing.conclusion(result)})
    base = result[0] if isinstance(result, list) and result else None
    if not isinstance(base, Outcome | ProfileOutcome):
        return html(as_a_result(result))
    if base.result is None:
        raise InputError(f"The base has no answer to report. {base.reason}")
    return html(base.result, cast(Outcomes, result))


def html(
    result: Result | ProfileResult,
    outcomes: Outcomes = (),
    set_up: dict[str, str] | None = None,
    warning: str = "",
) -> str:
    """`outcomes` begin with the base. `set_up` and `warning` are what only the caller knows."""
    is_dispatch = isinstance(result, Result)
    charts = charts_of(result)
    currency = result.case.currency
    grids = {
        subject.key: grid(subject.title, table, currency)
        for subject, table in catalogue.tables_of(result)
    }
    periods = grids.pop("periods", None)
    sections = []
    if len(outcomes) > 1:
        sections.append(_scenarios(result, outcomes))
    sections.append(_Section("Results", charts=charts.values(), grids=list(grids.values())))
    sections.append(_Section("All figures", facts=figure_texts(result)))
    sections.append(_assumptions(result, set_up or {}))
    if isinstance(result, ProfileResult) and periods:
        sections.append(_schedule(result, periods))
    return _page(
        name=result.case.name,
        subject="Economic dispatch" if is_dispatch else "Dispatch over a profile",
        not_kept=result.not_kept,
        sections=sections,
        warning=warning,
        **(_dispatch_head(result) if isinstance(result, Result) else _profile_head(result)),
    )


def _page(**contents: Any) -> str:
    common = {"version": version(), "day": date.today(), "plotly": get_plotlyjs()}
    return encodable(_template().render(**common, **contents))


def _dispatch_head(result: Result) -> dict[str, Any]:
    findings = network_findings(result)
    bound = headlines.lower_bound(result)
    return {
        "metrics": [Metric("Demand", power(result.demand_mw)), *headlines.dispatch_metrics(result)],
        "status": wording.verdict(result),
        "is_proved": result.status == OPTIMAL and not result.lost_load_cost,
        "remarks": [
            f"{bound} {headlines.remarks(result)} {headlines.search_remark(result)}",
            findings.line,
        ],
        "details": findings.details,
    }


def _profile_head(run: ProfileResult) -> dict[str, Any]:
    unmet = wording.why_unmet(run)
    bound = headlines.lower_bound(run)
    return {
        "metrics": headlines.profile_metrics(run),
        "status": wording.profile_verdict(run),
        "is_proved": run.overall_status == OPTIMAL and not run.lost_load_cost,
        "remarks": [
            f"{bound} {headlines.security_over_time(run)}",
            wording.why_unsolved(run),
            *unmet[:1],
        ],
        "details": unmet[1:],
    }


def _schedule(run: ProfileResult, periods: Grid) -> _Section:
    section = _Section("Period by period", grids=[periods])
    left_out = []
    for series in catalogue.series_of(run).values():
        is_long = series.values.size > _MOST_CELLS and series.series.key not in _AT_ANY_LENGTH
        if is_long or len(series.items) > _MOST_SERIES_ITEMS:
            left_out.append(series.series.title)
        else:
            columns = series.columns()
            if series.subject.key != "units":
                columns = {capital(heading): values for heading, values in columns.items()}
            table = catalogue.period_column(run) | columns
            section.grids.append(grid(series.series.title, table, run.case.currency))
    if left_out:
        section.remark = f"Too large to print here, and in the workbook: {listing(left_out, 9)}."
    return section


def _scenarios(base: Result | ProfileResult, outcomes: Outcomes) -> _Section:
    currency = base.case.currency
    others = outcomes[1:]
    section = _Section("Scenarios", facts={each.name: each.changes for each in others})
    if isinstance(base, Result):
        table = outcome_table(cast(list[Outcome], outcomes))
        section.charts = scenario_charts(cast(list[Outcome], outcomes))
    else:
        over_time = cast(list[ProfileOutcome], outcomes)
        table = profile_tables.scenario_table(over_time)
        section.charts = profile_scenario_charts(table, currency)
        section.points += scenarios.savings(over_time)
        section.remark = scenarios.OVER_A_PROFILE
    table.pop("cause", None)  # The points have more room for it.
    section.points += scenarios.reasons(others)
    section.points += scenarios.caveats(outcomes)
    section.points += scenarios.own_notes(others, base.notes)
    section.grids.append(grid("Beside the base", table, currency))
    return section


def _assumptions(result: Result | ProfileResult, set_up: dict[str, str]) -> _Section:
    case = as_priced(result)
    grids = [grid("Limits and costs", formula_table(case), case.currency)]
    if rules := unit_rules(case):
        grids.append(grid("The units' other data", rules, case.currency))
    facts = assumptions(result) | set_up
    return _Section("Assumptions", facts, list(result.notes), grids=grids)


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["as_data"] = _as_data
    return environment.from_string(Path(__file__).with_name("report.html").read_text("utf-8"))


def _as_data(figure: Figure) -> Any:
    return json.loads(plotly.io.to_json(figure, validate=False))
