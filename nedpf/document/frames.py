"""A result as DataFrames and Plotly figures."""

from typing import Any

import numpy as np
import pandas as pd

from nedpf.base.errors import InputError
from nedpf.charts.display import displayed
from nedpf.charts.method_comparison import gap_chart
from nedpf.charts.of_results import charts_of
from nedpf.charts.sizing import sizing_charts
from nedpf.charts.style import Figure
from nedpf.model.profile import Profile
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.reports import catalogue, method_comparison, sizing
from nedpf.reports.catalogue.declaration import holds
from nedpf.reports.display import IN_MW, display_of
from nedpf.reports.noise import without_noise
from nedpf.reports.search_tables import history_table
from nedpf.studies.methods.comparison import Comparison
from nedpf.studies.sizing.result import Sizing


def tables(result: Result | ProfileResult | Comparison | Sizing) -> dict[str, pd.DataFrame]:
    """`"units"` by name and, for a profile, `"periods"` and `"outputs"`. See docs/api.md."""
    if isinstance(result, Comparison):
        frames = {
            key: pd.DataFrame(each) for key, each in method_comparison.tables_of(result).items()
        }
        return frames | {"methods": frames["methods"].set_index("method")}
    if isinstance(result, Sizing):
        return {
            "summary": _summary(sizing.figures(result)),
            "units": pd.DataFrame(sizing.unit_table(result)).set_index("name"),
            "history": pd.DataFrame(sizing.history_table(result)).set_index("trial"),
        }
    result = as_a_result(result)
    frames = {}
    for key, subject in catalogue.subjects_of(result).items():
        frame = pd.DataFrame(without_noise(catalogue.columns_for_programs(result, subject)))
        if len(frame) and holds(subject.matters, result):
            frames[key] = frame.set_index(subject.index) if subject.index else frame
    frames["units"].index = pd.Index(result.case.fleet.labels, name="name")
    if isinstance(result, ProfileResult):
        frames["periods"].index = periods = _periods(result)
        for key, grid in catalogue.series_of(result).items():
            subject = grid.subject
            items = frames[subject.key].index[grid.items] if subject.index else grid.names
            if subject.key == "lines" and result.case.grid().line_names:
                items = pd.Index(frames["lines"]["name"])
            frames[key] = pd.DataFrame(without_noise(grid.values), periods, items)
    elif history := result.history or result.plain_search:
        frames["history"] = pd.DataFrame(history_table(result.case, history)).set_index("stage")
    return frames | {"summary": _summary(catalogue.figures_for_programs(result))}


def _summary(figures: dict[str, Any]) -> pd.DataFrame:
    return pd.Series(without_noise(figures), dtype=object).to_frame("value")


def figures(result: Result | ProfileResult | Comparison | Sizing) -> dict[str, Figure]:
    """The charts of the result's page."""
    if isinstance(result, Comparison):
        charts = {"convergence": gap_chart(result)}
        display = IN_MW
    elif isinstance(result, Sizing):
        charts = sizing_charts(result)
        display = display_of(result.result.case)
    else:
        charts = charts_of(as_a_result(result))
        display = display_of(result.case)
    # Ours skip Plotly's validation, without which a caller's `update_layout` would go astray.
    return {
        key: Figure(displayed(chart.figure, display).to_dict()) for key, chart in charts.items()
    }


def as_a_result(result: object) -> Result | ProfileResult:
    if not isinstance(result, Result | ProfileResult):
        raise InputError(
            f"Expected a result from solve or solve_profile, not a {type(result).__name__}."
        )
    return result


def _periods(run: ProfileResult) -> "pd.Index[Any]":
    """Times on the local clock where there are dates, or else the periods' own labels."""
    labels = [run.profile.label(t) for t in range(len(run.profile))]
    if run.profile.is_dated:
        return _in_its_zone(pd.DatetimeIndex(labels, name="period"), run.profile)
    if all(label.isdecimal() for label in labels):
        return pd.Index(np.array(labels).astype(np.int64), name="period")
    return pd.Index(labels, name="period")


def _in_its_zone(local: pd.DatetimeIndex, profile: Profile) -> pd.DatetimeIndex:
    """A time that the clocks repeat is their second if it has come before, or does not again."""
    if profile.time_zone is None:
        return local
    is_first = ~local.duplicated()
    first, second = (
        local.tz_localize(profile.time_zone, ambiguous=np.full(len(local), flag))
        for flag in (True, False)
    )
    if first[-1] == second[-1]:
        is_first &= local.duplicated(keep=False) | (profile.step_h > 1)
    return pd.DatetimeIndex(first.where(is_first, second))
