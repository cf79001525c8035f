"""One HTML file that opens with no network and prints on A4. Its first page holds the answer."""

import json
from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, cast

import jinja2
import plotly.io
from plotly.offline import get_plotlyjs

from nedpf.base.errors import InputError
from nedpf.base.version import version
from nedpf.base.words import count, power
from nedpf.charts.display import displayed
from nedpf.charts.of_results import Chart, charts_of
from nedpf.charts.style import Figure
from nedpf.document import method_comparison, options, sections
from nedpf.document.frames import as_a_result
from nedpf.document.grids import grid
from nedpf.document.options import Outcomes
from nedpf.document.sections import Section
from nedpf.io.cells.writer import encodable
from nedpf.model.notes import GRAVE, as_note, by_weight
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import OPTIMAL, Result
from nedpf.reports import conclusions, headlines, sizing, wording
from nedpf.reports.catalogue import AnyResult
from nedpf.reports.catalogue.declaration import Table
from nedpf.reports.display import Display, display_of
from nedpf.reports.headings import figure_texts
from nedpf.reports.headlines import Metric
from nedpf.reports.network_check import network_findings
from nedpf.studies.comparison import Outcome, ProfileOutcome
from nedpf.studies.methods.comparison import Comparison
from nedpf.studies.sizing.result import Sizing

# More of what is not modelled would crowd the first page.
_MOST_LETTERS_NOT_KEPT = 300
_USUAL_HEIGHTS_PX = range(300, 381)
_THIRD_OF_A_PAGE_PX = 280


def report(result: AnyResult | Outcomes | Comparison | Sizing, title: str | None = None) -> str:
    """The HTML of a report on a result, or on the list that `studies.compare` returns.

    Without a `title`, it bears the case's name.
    """
    if not isinstance(title, str | None):
        raise InputError(f"The title is {title!r:.40}; it must be text.")
    title = title or ""
    if isinstance(result, Comparison):
        display = display_of(result.optimum.case)
        return _page(title, display, **method_comparison.contents(result, display))
    if isinstance(result, Sizing):
        return html(result.result, title=title, conclusion=sizing.conclusion(result))
    base = result[0] if isinstance(result, list) and result else None
    if not isinstance(base, Outcome | ProfileOutcome):
        return html(as_a_result(result), title=title)
    if base.result is None:
        raise InputError(f"The base has no answer to report. {base.reason}")
    return html(base.result, cast(Outcomes, result), title=title)


def html(
    result: AnyResult,
    outcomes: Outcomes = (),
    set_up: dict[str, str] | None = None,
    warning: str = "",
    *,
    title: str = "",
    subject: str = "",
    conclusion: str = "",
    facts: Mapping[str, str] | None = None,
    charts: Sequence[Chart] = (),
    tables: Mapping[str, Table] | None = None,
) -> str:
    """`outcomes` begin with the base, whose result is `result`. All is given in MW.

    `set_up` and `warning` are what only the caller knows. A study that has a `conclusion` of its
    own puts its `facts` under that, and its `charts` and `tables`, by title, after the first page.
    """
    case = result.case
    display = display_of(case, (each.name for each in outcomes if each.name != each.changes))
    has_options = len(outcomes) > 1
    head = _dispatch_head(result) if isinstance(result, Result) else _profile_head(result)
    first = Section("", facts=dict(facts or {}), charts=options.mix(result, outcomes))
    grids = sections.result_grids(result, display)
    periods = grids.pop("periods", None)
    own_charts = charts_of(result)
    own = Section("Results", charts=own_charts.values(), grids=list(grids.values()))
    later = []
    if charts or tables:
        given = [grid(*each, case.currency, display) for each in (tables or {}).items()]
        later.append(Section("Findings", charts=charts, grids=given))
    if has_options:
        changes = {each.name: each.changes for each in options.leading(outcomes)[1:]}
        first.facts = {**first.facts, **{k: v for k, v in changes.items() if v not in ("", k)}}
        first.grids = [options.comparison(outcomes, case.currency, display)]
        later.append(options.section(result, outcomes, display))
        own_charts.pop("months", None)  # It stands beside the scenarios'.
        own.title = "The base in detail"
        own.metrics = head.pop("metrics")
        own.points = [line for line in (*head.pop("remarks"), *head.pop("details")) if line.strip()]
        head["is_proved"] &= all(map(options.is_proved, outcomes))
        head["status"] = f"The base: {head['status'][0].lower()}{head['status'][1:]}"
    later.append(own)
    not_kept = _leading_not_kept(result.not_kept)
    if not_kept != list(by_weight(result.not_kept)):
        later.append(Section("Not modelled", points=by_weight(result.not_kept)))
    later.append(Section("Appendix: all figures", facts=figure_texts(result)))
    later.append(sections.inputs(result, set_up or {}, display))
    if isinstance(result, ProfileResult) and periods:
        later.append(sections.schedule(result, periods, display))
    usual = "Economic dispatch" if isinstance(result, Result) else "Dispatch over a profile"
    return _page(
        title,
        display,
        name=case.name,
        subject=subject or usual,
        conclusion=conclusion or conclusions.conclusion(result, outcomes),
        not_kept=not_kept,
        first=first,
        sections=later,
        warning=warning,
        **head,
    )


def _leading_not_kept(not_kept: Sequence[str]) -> list[str]:
    """Of a long list, what is grave, and a count of the rest."""
    if sum(map(len, not_kept)) <= _MOST_LETTERS_NOT_KEPT:
        return list(by_weight(not_kept))
    grave = [each for each in not_kept if as_note(each).weight == GRAVE][:2]
    rest = len(not_kept) - len(grave)
    if not rest:
        return grave
    things = count(rest, "other thing" if grave else "thing")
    return [*grave, f"{things} that could change the answer, listed under Not modelled."]


def _page(title: str, display: Display, **contents: Any) -> str:
    def as_data(figure: Figure) -> Any:
        data = json.loads(plotly.io.to_json(displayed(figure, display), validate=False))
        if data["layout"]["height"] in _USUAL_HEIGHTS_PX:
            data["layout"]["height"] = _THIRD_OF_A_PAGE_PX
        return data

    common = {"version": version(), "day": date.today(), "plotly": get_plotlyjs()}
    blanks = {"conclusion": "", "first": Section(""), "metrics": [], "remarks": [], "details": []}
    tools = {"shown": display.text, "as_data": as_data}
    return encodable(_template().render(common | blanks | tools | contents, title=title.strip()))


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


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    return environment.from_string(Path(__file__).with_name("report.html").read_text("utf-8"))
