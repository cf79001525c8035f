"""Writing a study.

Any change to the layout needs a new VERSION, and a step in the reader that brings older ones up.
"""

import json
import math
from collections.abc import Callable
from dataclasses import asdict
from typing import Any, NamedTuple

from nedpf.io.fleet.writer import fleet_columns
from nedpf.io.network_tables import network_text
from nedpf.model.fleet import Fleet
from nedpf.model.losses import LossFormula
from nedpf.model.network import Network
from nedpf.model.reserve_table import Requirement
from nedpf.model.schema.options import options_of
from nedpf.studies.profile_choice import OWN, UPLOADED
from nedpf.studies.study import LineValues, Study
from nedpf.studies.study_file.marks import marks_out
from nedpf.studies.study_file.profiles import profile_out

FORMAT = "nedpf-study"
VERSION = 4


class Bulk(NamedTuple):
    """A part of a study that may be large, and what makes JSON values of it."""

    value: object
    out: Callable[[Any], Any]

    def json(self) -> str:
        return json.dumps(self.out(self.value), allow_nan=False)


def study_json(study: Study) -> str:
    texts = {key: json.dumps(value, allow_nan=False) for key, value in setup_of(study).items()}
    texts |= {key: bulk.json() for key, bulk in bulk_of(study).items()}
    lines = (f"{json.dumps(key)}: {text}" for key, text in texts.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def setup_of(study: Study) -> dict[str, Any]:
    """The keys that are small, and change often."""
    case = study.case
    choice = study.over_time
    is_unread = choice.kind == UPLOADED and choice.uploaded is None
    return {
        "format": FORMAT,
        "version": VERSION,
        "name": case.name,
        "demand_mw": case.demand_mw,
        "currency": case.currency,
        "shown_in_kw": case.shown_in_kw,
        "title": study.title,
        "ramps_count_reserve": case.ramps_count_reserve,
        **options_of(case),
        "reserves": [_requirement_out(row) for row in case.reserves],
        "own_demand_mw": study.own_demand_mw,
        "period": None if case.period is None else case.period + 1,
        "has_own_period": study.has_own_period,
        "has_no_demand": study.has_no_demand,
        **{f"own_{key}": value for key, value in study.own_options.items()},
        "settings": asdict(study.settings),
        "finance": asdict(study.finance),
        "scenarios": [asdict(scenario) for scenario in study.scenarios],
        "not_kept": case.not_kept,
        "note_marks": marks_out(*case.notes, *case.not_kept),
        "over_time": {
            "kind": OWN if is_unread else choice.kind,
            "upload_name": choice.upload.name if choice.upload else "",
            "periods": None if is_unread else choice.periods,
            "linked": choice.linked,
            "commits": choice.commits,
        },
        "lines_before": [_line_out(line) for line in study.lines_before],
    }


def _line_out(line: LineValues) -> dict[str, Any]:
    """JSON has no infinity. Null is an emergency rating without limit."""
    emergency_mw = None if math.isinf(line.emergency_mw) else line.emergency_mw
    return line._asdict() | {"emergency_mw": emergency_mw}


def _requirement_out(row: Requirement) -> dict[str, Any]:
    return row._asdict() | {"minutes": None if math.isinf(row.minutes) else row.minutes}


def bulk_of(study: Study) -> dict[str, Bulk]:
    case = study.case
    return {
        "notes": Bulk(case.notes, list),
        "losses": Bulk(case.losses, _losses_out),
        "own_losses": Bulk(study.own_losses, _losses_out),
        "kron": Bulk(study.kron, _losses_out),
        "fleet": Bulk(case.fleet, _fleet_out),
        "network": Bulk(case.network, network_out),
        "profile": Bulk(case.profile, profile_out),
        "uploaded_profile": Bulk(study.over_time.uploaded, profile_out),
    }


def _fleet_out(fleet: Fleet) -> dict[str, list[Any]]:
    return {key: _nan_as_none(values) for key, values in fleet_columns(fleet).items()}


def _nan_as_none(values: list[Any]) -> list[Any]:
    return [None if isinstance(value, float) and math.isnan(value) else value for value in values]


def network_out(network: Network | None) -> dict[str, Any] | None:
    if network is None:
        return None
    tables: dict[str, Any] = {
        "base_mva": network.base_mva,
        "buses": network_text(network.buses),
        "branches": network_text(network.branches),
    }
    if len(network.links):
        tables["dc_lines"] = network_text(network.links)
    if network.names:
        tables["bus_names"] = dict(network.names)
    if network.line_names:
        tables["line_names"] = network.line_names
    if network.interfaces:
        # JSON has no infinity, so the limits are text.
        tables["interfaces"] = [
            [name, lines, repr(min_mw), repr(max_mw)]
            for name, lines, min_mw, max_mw in network.interfaces
        ]
    return tables


def _losses_out(losses: LossFormula | str | None) -> Any:
    if not isinstance(losses, LossFormula):
        return losses
    if losses.is_fixed:
        return losses.b00
    return {"b": losses.b.tolist(), "b0": losses.b0.tolist(), "b00": losses.b00}
