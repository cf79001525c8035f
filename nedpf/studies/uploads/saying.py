"""The line that says what an upload replaced."""

from collections.abc import Mapping, Sequence

from nedpf.base.words import count, listing, number
from nedpf.io.fleet.writer import fleet_columns
from nedpf.io.parts import roles
from nedpf.io.parts.additions import OF_A_NETWORK
from nedpf.model.fleet import Fleet
from nedpf.model.schema.fields import CORE
from nedpf.studies.study import Study
from nedpf.studies.uploads import series


def what_changed(before: Study, after: Study, given: Mapping[str, str]) -> str:
    """`given` has the role of each table by its name."""
    by_role: dict[str, list[str]] = {}
    for name, role in given.items():
        by_role.setdefault(role, []).append(name)
    unused = by_role.pop(roles.NONE, [])
    parts = (f"the {role} by {listing(names, 3)}" for role, names in by_role.items())
    sentences = [f"Replaced: {listing(parts)}."]
    if unused:
        sentences.append(f"Not used: {listing(unused, 3)}.")
    if len(after.case.fleet) != len(before.case.fleet):
        units = count(len(after.case.fleet), "unit")
        sentences.append(f"The fleet now has {units}, where it had {len(before.case.fleet):,}.")
    if gone := _fields_lost(before.case.fleet, after.case.fleet):
        sentences.append(f"No unit has {listing(gone)} any longer.")
    if after.case.network not in (None, before.case.network) and not by_role.keys() & set(
        OF_A_NETWORK
    ):
        sentences.append("The network is the file's too.")
    if before.case.network and not after.case.network:
        sentences.append("The network is left out, since the units are not all on its buses.")
    if after.case.holds_products and not before.case.holds_products:
        sentences.append("The reserve is now that of the table.")
    if roles.SERIES in by_role:
        sentences += _of_the_series(before, after, by_role[roles.SERIES])
    if before.case.period is None and (label := after.period_label):
        sentences.append(f"The dispatch is now that of period {label}.")
    if after.default_demand_mw not in (before.default_demand_mw, after.demand_mw):
        sentences.append(
            f"The demand stays at your {number(after.demand_mw)} MW; the files give "
            f"{number(after.default_demand_mw)}."
        )
    return " ".join([*sentences, "All else stays. Undo takes it back."])


def _fields_lost(before: Fleet, after: Fleet) -> list[str]:
    """They may have come from another table, or from an edit."""
    if after is before:
        return []
    kept = _fields_filled(after)
    return [key for key in _fields_filled(before) if key not in kept]


def _fields_filled(fleet: Fleet) -> list[str]:
    columns = fleet_columns(fleet)
    return [
        key for key in columns if key != "in_service" and (key not in CORE or any(columns[key]))
    ]


def _of_the_series(before: Study, after: Study, new: Sequence[str]) -> list[str]:
    now = [table.name for table in series.in_use(after)]
    gone = [table.name for table in series.in_use(before) if table.name not in now]
    if before.profile and not series.in_use(before):
        gone = ["the earlier profile"]
    sentences = [f"No longer used: {listing(gone, 3)}."] if gone else []
    if kept := [name for name in now if not any(each.startswith(name) for each in new)]:
        sentences.append(f"Still used: {listing(kept, 3)}.")
    if after.profile is None:
        sentences.append("Choose the demand's columns on the Time series page.")
    elif bare := sorted(_with_series(before) - _with_series(after)):
        sentences.append(f"There is no longer a series for {listing(bare)}.")
    return sentences


def _with_series(study: Study) -> set[str]:
    units = study.profile.named_units.astype(int).tolist() if study.profile else []
    return {study.case.fleet.labels[unit] for unit in units}
