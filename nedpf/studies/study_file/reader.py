"""Opening a study of any version."""

import json
import re
from dataclasses import fields, replace
from typing import Any

import numpy as np

from nedpf.base.errors import InputError
from nedpf.dispatch.demand_range import demand_range
from nedpf.io.cases import built_ins, load_case
from nedpf.io.cells.source import Source
from nedpf.io.fleet.reader import read_columns
from nedpf.io.fleet.writer import fleet_csv
from nedpf.io.network_tables import read_network
from nedpf.model.case import NETWORK, Case
from nedpf.model.currency import DOLLAR
from nedpf.model.fleet import Fleet
from nedpf.model.losses import LossFormula
from nedpf.model.network import Interface, Network, checked
from nedpf.model.reserve_table import Requirement
from nedpf.model.schema.options import DEFAULTS, OPTIONS, OWN_DEFAULTS
from nedpf.model.settings import Settings
from nedpf.studies.building import Finance
from nedpf.studies.profile_choice import DAY, OWN, UPLOADED, ProfileChoice, Upload
from nedpf.studies.scenarios import Scenario
from nedpf.studies.study import LineValues, Study, stand_in_note
from nedpf.studies.study_file.marks import notes_in
from nedpf.studies.study_file.profiles import profile_in
from nedpf.studies.study_file.values import number, sentences, typed
from nedpf.studies.study_file.writer import FORMAT, VERSION, network_out

_ADDED_IN_2: dict[str, Any] = {"ramps_count_reserve": False, "profile": None}
_ADDED_IN_3: dict[str, Any] = {
    "currency": DOLLAR,
    "over_time": {"kind": OWN, "upload_name": "", "periods": None, "linked": True},
    "uploaded_profile": None,
    "lines_before": [],
}


def is_study(source: Source) -> bool:
    """Told without parsing, so that a damaged study is still reported as one."""
    if source.suffix != ".json":
        return False
    return re.search(rf'"format"\s*:\s*"{FORMAT}"', source.text()[0]) is not None


def read_study(source: Source) -> Study:
    try:
        document = json.loads(source.text()[0])
    except (ValueError, RecursionError):
        raise InputError(
            "The study file is damaged, or is no study file: it is not JSON."
        ) from None
    return study_from(document)


def study_from(document: Any) -> Study:
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("This is not a nedpf study file.")
    version = document.get("version")
    if type(version) is int and version > VERSION:
        raise InputError(
            f"The study is in format version {version}, from a newer nedpf. This one reads up to "
            f"version {VERSION}: update it to open the file."
        )
    try:
        return _study(document)
    except KeyError as error:
        raise InputError(f"The study file is damaged: it has no {error.args[0]}.") from None
    except InputError as error:
        raise InputError(f"The study file is damaged. {error}") from None
    except (TypeError, ValueError, AttributeError, OverflowError):
        raise InputError("The study file is damaged: a value is of the wrong kind.") from None


def _study(document: dict[str, Any]) -> Study:
    version = typed(document["version"], int)
    if version < 1:
        raise ValueError
    if version < VERSION:
        # An option that came later is at its default.
        own_defaults = {f"own_{key}": default for key, default in OWN_DEFAULTS.items()}
        document = DEFAULTS | own_defaults | document
    if version < 2:
        document = _ADDED_IN_2 | document
    if version < 3:
        document = _ADDED_IN_3 | document
    if version < 4:
        document = _as_version_4(document)
    columns = {key: typed(values, list) for key, values in document["fleet"].items()}
    fleet = read_columns(columns).fleet
    losses = document["losses"]
    case = Case(
        name=typed(document["name"], str),
        fleet=fleet,
        demand_mw=number(document["demand_mw"]),
        losses=NETWORK if losses == NETWORK else _losses_in(losses, len(fleet)),
        network=_network_in(document["network"]),
        profile=profile_in(document["profile"], len(fleet)),
        currency=typed(document["currency"], str),
        shown_in_kw=typed(document.get("shown_in_kw", False), bool),
        ramps_count_reserve=typed(document["ramps_count_reserve"], bool),
        reserves=tuple(map(_requirement_in, typed(document.get("reserves", []), list))),
        **notes_in(document),
        **{key: _option_in(key, document[key]) for key in OPTIONS},
    )
    if version == 1:
        case = _with_built_in_profile(case)
    case = _as_built_in(case)
    if case.losses != NETWORK:
        demand_range(case)
    own_demand_mw = number(document["own_demand_mw"])
    own_losses = _losses_in(document["own_losses"], len(fleet))
    kron = None if document["kron"] is None else _losses_in(document["kron"], len(fleet))
    own_options = {key: _option_in(key, document[f"own_{key}"]) for key in OWN_DEFAULTS}
    replace(case, **own_options)  # A case checks the forms that its options may take.
    saved = {"gap": None} | document["settings"]
    settings = {field.name: saved[field.name] for field in fields(Settings)}
    study = Study(
        case=case,
        own_demand_mw=own_demand_mw,
        own_losses=own_losses,
        kron=kron,
        settings=Settings(**settings),
        finance=Finance(**document["finance"]),
        scenarios=tuple(Scenario(**scenario) for scenario in typed(document["scenarios"], list)),
        own_options=own_options,
        title=typed(document.get("title", ""), str),
        has_no_demand=typed(document["has_no_demand"], bool),
        over_time=_choice_in(document["over_time"], document["uploaded_profile"], case),
        lines_before=tuple(_line_in(line, case) for line in document["lines_before"]),
        has_own_period=typed(document.get("has_own_period", False), bool),
    )
    # A study from before that choice keeps the answer that it had.
    if (period := document.get("period")) is None:
        return study
    if not 1 <= typed(period, int) <= len(study.period_profile or ()):
        raise ValueError
    return study.with_period(period - 1).with_case(demand_mw=case.demand_mw)


def _as_version_4(document: dict[str, Any]) -> dict[str, Any]:
    """A stand-in demand was told by a note, and a scenario that had no name by its words."""
    stand_in = stand_in_note(number(document["own_demand_mw"]))
    notes = sentences(document["notes"])
    scenarios = []
    for each in typed(document["scenarios"], list):
        words = Scenario(**each).in_words(document["currency"])
        scenarios.append(each | {"named_by_changes": each["name"] == words})
    return document | {
        "notes": [note for note in notes if note != stand_in],
        "finance": {},
        "has_no_demand": stand_in in notes,
        "scenarios": scenarios,
    }


def _option_in(key: str, value: Any) -> Any:
    return value if OPTIONS[key].metavar else typed(value, bool)


def _requirement_in(value: Any) -> Requirement:
    return Requirement(
        name=typed(value["name"], str),
        required_mw=number(value["required_mw"]),
        product=typed(value["product"], str),
        is_up=typed(value["is_up"], bool),
        minutes=np.inf if value["minutes"] is None else number(value["minutes"]),
        units=sentences(value["units"]),
        areas=tuple(typed(area, int) for area in typed(value["areas"], list)),
        price=number(value["price"]),
    )


def _line_in(value: Any, case: Case) -> LineValues:
    line = typed(value["line"], int)
    rating_mw = number(value["rating_mw"])
    emergency_mw = np.inf if value["emergency_mw"] is None else number(value["emergency_mw"])
    if not 1 <= line <= len(case.grid().branches) or min(rating_mw, emergency_mw) < 0:
        raise ValueError
    return LineValues(line, rating_mw, emergency_mw, typed(value["in_service"], bool))


def _choice_in(value: Any, uploaded: Any, case: Case) -> ProfileChoice:
    profile = profile_in(uploaded, len(case.fleet))
    upload = None if profile is None else Upload(typed(value["upload_name"], str), profile)
    kind = value["kind"]
    if kind not in (OWN, DAY, UPLOADED) or (kind == UPLOADED and upload is None):
        raise ValueError
    periods = None
    if value["periods"] is not None:
        first, last = value["periods"]
        periods = (typed(first, int), typed(last, int))
        in_use = profile if kind == UPLOADED else case.profile
        if in_use is None or not 1 <= first <= last <= len(in_use):
            raise ValueError
    # A study from before that choice keeps the answer that it had.
    commits = typed(value.get("commits", False), bool)
    return ProfileChoice(kind, upload, periods, typed(value["linked"], bool), commits)


def _with_built_in_profile(case: Case) -> Case:
    """Version 1 saved no profile, and found a built-in case's by its name."""
    if case.name not in built_ins():
        return case
    original = load_case(case.name)
    if original.profile is None:
        return case
    old_units = np.array([original.fleet.unit_called.get(label, -1) for label in case.fleet.labels])
    return replace(case, profile=original.profile.following(old_units))


def _as_built_in(case: Case) -> Case:
    """A built-in case that was saved unedited is that case again, with its link and its errata."""
    if case.name not in built_ins():
        return case
    original = load_case(case.name)
    if fleet_csv(case.fleet) in map(fleet_csv, (original.fleet, _costs_alone(original.fleet))):
        case = replace(case, fleet=original.fleet)
    if network_out(original.network) == network_out(case.network):
        case = replace(case, network=original.network)
    return case


def _costs_alone(fleet: Fleet) -> Fleet:
    """As versions 1 and 2 saved it."""
    no_price = np.full(len(fleet), np.nan)
    return replace(fleet, fuel_use=None, fuel_price=no_price, fuel_unit=("",) * len(fleet))


def _network_in(value: Any) -> Network | None:
    if value is None:
        return None
    network = read_network(
        number(value["base_mva"]), value["buses"], value["branches"], value.get("dc_lines")
    )
    names = typed(value.get("bus_names", {}), dict)
    line_names = sentences(value.get("line_names", []))
    interfaces = tuple(
        Interface(typed(name, str), sentences(lines), float(min_mw), float(max_mw))
        for name, lines, min_mw, max_mw in value.get("interfaces", [])
    )
    if len(line_names) not in (0, len(network.branches)):
        raise ValueError
    bus_names = {int(bus): typed(name, str) for bus, name in names.items()}
    return checked(replace(network, names=bus_names, line_names=line_names, interfaces=interfaces))


def _losses_in(value: Any, units: int) -> LossFormula:
    if not isinstance(value, dict):
        if number(value) < 0:
            raise ValueError
        return LossFormula.fixed(value)
    b = np.array(value["b"], float)
    b0 = np.array(value["b0"], float)
    if b.shape != (units, units) or b0.shape != (units,):
        raise ValueError
    if not (abs(b + b0) < 1e15).all():
        raise ValueError
    return LossFormula((b + b.T) / 2, b0, number(value["b00"]))
