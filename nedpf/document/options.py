"""Scenarios in a report: side by side on its first page, and then each by itself."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from nedpf.charts import profile
from nedpf.charts.mix import mix_chart
from nedpf.charts.months import monthly_energy_chart
from nedpf.charts.of_results import Chart, profile_scenario_charts, scenario_charts
from nedpf.document.grids import Grid, grid, side_by_side
from nedpf.document.sections import Section
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import OPTIMAL, Result
from nedpf.reports import profile_tables, scenarios
from nedpf.reports.catalogue import AnyResult
from nedpf.reports.catalogue.declaration import Table
from nedpf.reports.display import Display
from nedpf.reports.savings import is_whole, ranked
from nedpf.reports.tables import outcome_table
from nedpf.studies.comparison import Outcome, ProfileOutcome

Outcomes = Sequence[Outcome] | Sequence[ProfileOutcome]
# With the base. More would not leave the first page its chart.
_MOST_SIDE_BY_SIDE = 5


def _table(outcomes: Outcomes) -> Table:
    if isinstance(outcomes[0], Outcome):
        table = outcome_table(cast(list[Outcome], outcomes))
    else:
        table = profile_tables.scenarios_for_people(cast(list[ProfileOutcome], outcomes))
    table.pop("cause", None)  # The points have more room for it.
    return table


def is_proved(outcome: Outcome | ProfileOutcome) -> bool:
    result = outcome.result
    if isinstance(result, ProfileResult):
        return result.overall_status == OPTIMAL
    return result is not None and result.status == OPTIMAL


def leading(outcomes: Outcomes) -> Outcomes:
    """The base and, of too many scenarios, the best."""
    if len(outcomes) <= _MOST_SIDE_BY_SIDE:
        return outcomes
    best = [each for each in ranked(outcomes) if each is not outcomes[0]]
    return cast(Outcomes, [outcomes[0], *best[: _MOST_SIDE_BY_SIDE - 1]])


def comparison(
    outcomes: Outcomes, currency: str, display: Display, *, with_status: bool = True
) -> Grid:
    shown = leading(outcomes)
    table = _table(shown)
    if not with_status:
        del table["status"]
    if all(map(is_whole, shown)):
        table.pop("periods_met", None)
    # What is 0 or blank throughout does not bear on the choice.
    table = {
        key: column
        for key, column in table.items()
        if not isinstance(column, np.ndarray) or np.nan_to_num(column).round(6).any()
    }
    title = "The options side by side"
    if len(shown) < len(outcomes):
        title = f"The base and the best {len(shown) - 1} of {len(outcomes) - 1:,} scenarios"
    return side_by_side(title, table, currency, display)


def mix(result: AnyResult, outcomes: Outcomes) -> list[Chart]:
    options = {each.name: each.result for each in leading(outcomes) if each.result}
    figure = mix_chart(options or {"": result})
    return [Chart("Energy mix", figure)] if len(figure.data) > (0 if options else 1) else []


def section(base: AnyResult, outcomes: Outcomes, display: Display) -> Section:
    currency = base.case.currency
    others = outcomes[1:]
    points = scenarios.savings(outcomes)
    points += scenarios.reasons(others)
    points += scenarios.caveats(outcomes)
    points += scenarios.own_notes(others, base.notes)
    found = Section("Scenarios", points=points)
    if len(outcomes) > _MOST_SIDE_BY_SIDE:
        found.facts = {each.name: each.changes for each in others}
        found.grids.append(grid("Beside the base", _table(outcomes), currency, display))
    if isinstance(base, Result):
        found.charts = scenario_charts(cast(list[Outcome], outcomes))
    else:
        runs = [(each.name, each.result) for each in leading(outcomes)]
        found.charts = [
            *profile_scenario_charts(_table(outcomes), currency),
            *(_energy(name, run) for name, run in runs if isinstance(run, ProfileResult)),
        ]
        found.remark = scenarios.OVER_A_PROFILE
    return found


def _energy(name: str, run: ProfileResult) -> Chart:
    if len(run.months) > 1 and len(run.profile) > profile.MOST_POINTS:
        return Chart(f"{name}: energy by month", monthly_energy_chart(run))
    return Chart(f"{name}: generation", profile.generation_chart(run, slice(0, len(run.profile))))
