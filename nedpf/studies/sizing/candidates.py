"""Choosing the units of a study that may grow, and setting their costs."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from nedpf.base.errors import InputError
from nedpf.model.fleet import Fleet
from nedpf.studies.sizing.result import Sizing
from nedpf.studies.study import Study

# A chosen unit may at first grow by so many times the demand, with so many hours of storage.
_TIMES_THE_DEMAND = 3
_HOURS = 4


def growing_units(fleet: Fleet) -> list[str]:
    """One that has a cost and may add 0 is among them, so that it is not lost during an edit."""
    most = np.fmax(fleet.build_max_mw, fleet.build_max_mwh)
    has_a_cost = np.fmax(fleet.capital_cost, fleet.energy_capital_cost) > 0
    is_listed = fleet.in_service & ((most > 0) | ((most == 0) & has_a_cost))
    return [fleet.labels[i] for i in np.flatnonzero(is_listed)]


def with_growing_units(study: Study, names: Sequence[str]) -> Study:
    """One that no longer grows keeps its costs."""
    fleet = study.case.fleet
    peak_mw = float(study.profile.demand_mw.max()) if study.profile else study.demand_mw
    before = growing_units(fleet)
    for name in set(before) ^ set(names):
        unit = fleet.unit_called[name]
        size_mw = max(peak_mw, fleet.curves.p_max[unit]) or 1.0
        most_mw = float(f"{_TIMES_THE_DEMAND * size_mw:.1g}") if name in names else None
        study = with_field(study, name, "build_max_mw", most_mw)
        if fleet.is_store[unit]:
            study = with_field(study, name, "build_max_mwh", most_mw and _HOURS * most_mw)
    return study


def with_field(study: Study, name: str, key: str, value: float | None) -> Study:
    fleet = study.case.fleet
    if name not in fleet.unit_called:
        raise InputError(f"The fleet has no unit called {name}.")
    values = getattr(fleet, key).copy()
    values[fleet.unit_called[name]] = np.nan if value is None else value
    change: dict[str, Any] = {key: values}
    return study.with_case(fleet=replace(fleet, **change))


def is_a_scenario(study: Study, sizing: Sizing) -> bool:
    """One that changes anything else as well is another."""
    best = sizing.scenario
    return any(
        replace(each, name=best.name, named_by_changes=False, new_units=None) == best
        for each in study.scenarios
    )


def with_its_scenario(study: Study, sizing: Sizing) -> Study:
    if is_a_scenario(study, sizing):
        return study
    name = sizing.scenario.in_words(study.case.currency)
    return study.with_scenario(replace(sizing.scenario, name=name, named_by_changes=True))
