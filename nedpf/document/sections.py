"""The parts of a report that stand under a heading."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from nedpf.base.words import capital, count, listing
from nedpf.charts.of_results import Chart, charts_of
from nedpf.document.grids import Grid, grid
from nedpf.model.notes import GRAVE, as_note, by_weight
from nedpf.model.profile_result import ProfileResult
from nedpf.reports import catalogue
from nedpf.reports.assumptions import as_priced, assumptions, unit_rules
from nedpf.reports.catalogue import AnyResult
from nedpf.reports.display import Display
from nedpf.reports.headings import figure_texts
from nedpf.reports.headlines import Metric
from nedpf.reports.reserves import reserves_as_read
from nedpf.reports.series_used import series_table
from nedpf.reports.tables import formula_table

# More of what is not modelled would crowd the first page.
_MOST_LETTERS_NOT_KEPT = 300
_MOST_SERIES_ITEMS = 30
_MOST_CELLS = 20_000
_AT_ANY_LENGTH = ("outputs", "stored")
_MOST_PRINTED_CELLS = 300


@dataclass
class Section:
    """Its parts are set in this order."""

    title: str
    metrics: Sequence[Metric] = ()
    facts: Mapping[str, str] = field(default_factory=dict)
    points: Sequence[str] = ()
    charts: Iterable[Chart] = ()
    grids: list[Grid] = field(default_factory=list)
    remark: str = ""


def results(result: AnyResult, display: Display, *, with_months: bool = True) -> Section:
    """The chart by month is left out where it stands beside those of other runs."""
    charts = [chart for key, chart in charts_of(result).items() if with_months or key != "months"]
    grids = [
        grid(subject.title, table, result.case.currency, display)
        for subject, table in catalogue.tables_of(result)
        if subject.key != "periods"
    ]
    return Section("Results", charts=charts, grids=grids)


def leading_not_kept(not_kept: Sequence[str]) -> list[str]:
    """Of a long list, what is grave, and a count of the rest."""
    if sum(map(len, not_kept)) <= _MOST_LETTERS_NOT_KEPT:
        return list(by_weight(not_kept))
    grave = [each for each in not_kept if as_note(each).weight == GRAVE][:2]
    rest = len(not_kept) - len(grave)
    if not rest:
        return grave
    things = count(rest, "other thing" if grave else "thing")
    return [*grave, f"{things} that could change the answer, listed under Not modelled."]


def appendices(
    result: AnyResult, not_kept: Sequence[str], set_up: Mapping[str, str], display: Display
) -> list[Section]:
    found = []
    if leading_not_kept(not_kept) != list(by_weight(not_kept)):
        found.append(Section("Not modelled", points=by_weight(not_kept)))
    found.append(Section("Appendix: all figures", facts=figure_texts(result)))
    found.append(_inputs(result, set_up, display))
    if isinstance(result, ProfileResult):
        found.append(_schedule(result, display))
    return found


def _inputs(result: AnyResult, set_up: Mapping[str, str], display: Display) -> Section:
    case = as_priced(result)
    currency = case.currency
    curves = case.fleet.curves
    by = {"p_max": curves.p_max[curves.unit]}  # A unit's ranges stay together.
    grids = [grid("Limits and costs", formula_table(case), currency, display, by=by)]
    if rules := unit_rules(case):
        by = {"p_max": curves.p_max}
        grids.append(grid("The units' other data", rules, currency, display, by=by))
    if case.holds_products:
        profile = result.profile if isinstance(result, ProfileResult) else None
        grids.append(
            grid("The table of reserves", reserves_as_read(case, profile), currency, display)
        )
    if isinstance(result, ProfileResult):
        series = series_table(result, display)
        by = {"Mean": np.append(np.inf, series["Mean"][1:])}  # The demand always stays.
        grids.append(grid("The series that were used", series, currency, by=by))
    facts = assumptions(result) | dict(set_up)
    return Section("Appendix: inputs", facts=facts, points=result.notes, grids=grids)


def _schedule(run: ProfileResult, display: Display) -> Section:
    periods = [
        grid(subject.title, table, run.case.currency, display)
        for subject, table in catalogue.tables_of(run)
        if subject.key == "periods"
    ]
    section = Section("Appendix: period by period", grids=periods)
    left_out = []
    for series in catalogue.series_for_people(run):
        is_long = series.values.size > _MOST_CELLS and series.series.key not in _AT_ANY_LENGTH
        if is_long or len(series.items) > _MOST_SERIES_ITEMS:
            left_out.append(series.series.title)
            continue
        columns = series.columns()
        if series.subject.key != "units":
            columns = {capital(heading): values for heading, values in columns.items()}
        table = catalogue.period_column(run) | columns
        is_folded = series.values.size > _MOST_PRINTED_CELLS
        title = series.series.title
        section.grids.append(grid(title, table, run.case.currency, display, is_folded=is_folded))
    if left_out:
        section.remark = f"Too large to print here, and in the workbook: {listing(left_out, 9)}."
    return section
