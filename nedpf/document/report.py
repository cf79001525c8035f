"""One HTML file that opens with no network and prints on A4. Its first page holds the answer."""

import json
from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, cast

import jinja2
import plotly.io
from plotly.offline import get_plotlyjs

from nedpf.base.errors import InputError
from nedpf.base.version import version
from nedpf.base.words import power
from nedpf.charts.display import displayed
from nedpf.charts.style import Figure
from nedpf.document import method_comparison, options, sections, sizing
from nedpf.document.frames import as_a_result
from nedpf.document.options import Outcomes
from nedpf.document.sections import Section
from nedpf.io.cells.writer import encodable
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import OPTIMAL, Result
from nedpf.reports import conclusions, headlines, wording
from nedpf.reports.catalogue import AnyResult
from nedpf.reports.congestion import is_congested, rent_remark
from nedpf.reports.display import Display, display_of
from nedpf.reports.headlines import Metric
from nedpf.reports.network_check import network_findings
from nedpf.studies.comparison import Outcome, ProfileOutcome
from nedpf.studies.methods.comparison import Comparison
from nedpf.studies.sizing.result import Sizing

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
        display = display_of(result.result.case)
        return _page(title, display, **sizing.contents(result, display))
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
) -> str:
    """`outcomes` begin with the base, whose result is `result`. All is given in MW.

    `set_up` and `warning` are what only the caller knows.
    """
    case = result.case
    display = display_of(case, (each.name for each in outcomes if each.name != each.changes))
    has_options = len(outcomes) > 1
    head = _dispatch_head(result) if isinstance(result, Result) else _profile_head(result)
    first = Section("", charts=options.mix(result, outcomes))
    own = sections.results(result, display, with_months=not has_options)
    later = []
    if has_options:
        changes = {each.name: each.changes for each in options.leading(outcomes)[1:]}
        first.facts = {name: said for name, said in changes.items() if said not in ("", name)}
        first.grids = [options.comparison(outcomes, case.currency, display)]
        later.append(options.section(result, outcomes, display))
        own.title = "The base in detail"
        own.metrics = head.pop("metrics")
        own.points = [line for line in (*head.pop("remarks"), *head.pop("details")) if line.strip()]
        head["is_proved"] &= all(map(options.is_proved, outcomes))
        head["status"] = f"The base: {head['status'][0].lower()}{head['status'][1:]}"
    later.append(own)
    later += sections.appendices(result, result.not_kept, set_up or {}, display)
    subject = "Economic dispatch" if isinstance(result, Result) else "Dispatch over a profile"
    return _page(
        title,
        display,
        name=case.name,
        subject=subject,
        conclusion=conclusions.conclusion(result, outcomes),
        not_kept=sections.leading_not_kept(result.not_kept),
        first=first,
        sections=later,
        warning=warning,
        **head,
    )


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
            rent_remark(result) if is_congested(result) else "",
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
            rent_remark(run) if run.met.any() else "",
            headlines.reserves_over_time(run),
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
