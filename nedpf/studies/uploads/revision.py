"""Whether uploaded units are the study's own, and what of the study still fits them."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from nedpf.base.errors import InputError
from nedpf.base.spelling import word_of
from nedpf.io.cases import built_ins
from nedpf.io.parts import naming, roles
from nedpf.model.case import NETWORK, Case
from nedpf.model.currency import DOLLAR
from nedpf.model.fleet import Fleet
from nedpf.model.losses import LossFormula
from nedpf.model.network import Network
from nedpf.model.notes import subject_of
from nedpf.model.period import with_period_of
from nedpf.studies.choices import IGNORED, with_network_treatment
from nedpf.studies.fleet_edits import with_fleet
from nedpf.studies.profile_choice import OWN, ProfileChoice
from nedpf.studies.study import Study

_ONLY_A_NUMBER = re.compile(r"(?i)(g|gen|generator|u|unit|p|pg)?[ _#-]*\d+")


def is_revision(old: Case, new: Case) -> bool:
    """Most units must have their names. Any fleet has a G1, so that must also be much as it was."""
    before = old.fleet
    after = new.fleet
    shared = [(one, other) for other, one in enumerate(_places(before, after)) if one >= 0]
    is_nameless = naming.is_by_size(old.name) and naming.is_generic(new.name)
    if is_nameless or (new.name == old.name and old.name not in (*built_ins(), "pasted")):
        return bool(shared)
    alike = [
        other
        for one, other in shared
        if not _ONLY_A_NUMBER.fullmatch(after.labels[other])
        or _is_much_the_same(before.curves.of(one)[-1], after.curves.of(other)[-1])
    ]
    sizes = (len(before), len(after))
    return 2 * len(alike) > min(sizes) and 2 * len(shared) >= max(sizes)


def _places(before: Fleet, after: Fleet) -> list[int]:
    """Where each unit was, or −1. A name that has gone may have been spelt another way."""
    gone = {
        word_of(name): k for k, name in enumerate(before.labels) if name not in after.unit_called
    }
    gone.pop("", None)
    return [
        before.unit_called[name] if name in before.unit_called else gone.pop(word_of(name), -1)
        for name in after.labels
    ]


def _is_much_the_same(one: np.void, other: np.void) -> bool:
    return bool(one["hi"] == other["hi"] or one["b"] == other["b"])


def fits(network: Network, fleet: Fleet) -> bool:
    try:
        network.rows_of(fleet)
    except InputError:
        return False
    return True


def revised(study: Study, new: Case, replaced: Collection[str]) -> Study:
    """`new` has the units, and whatever else the files give. `replaced` are the files' roles."""
    old = study.case
    had_no_period = old.period is None and not study.has_own_period
    is_set = study.demand_mw != study.default_demand_mw
    network = new.network
    if network is None and old.network and fits(old.network, new.fleet):
        network = old.network
    study = _on_network(study, network)
    notes = _still_true(old.notes, replaced, is_on_its_network=_keeps_network(old, network))
    not_kept = _still_true(old.not_kept, replaced, is_on_its_network=_keeps_network(old, network))
    study = study.with_case(notes=notes, not_kept=not_kept)
    if new.profile:
        study = _with_own_profile(study.with_case(profile=None), new)
    if new.fleet is not old.fleet:
        study = with_fleet(study, new.fleet, np.array(_places(old.fleet, new.fleet), np.int64))
    case = study.case
    study = study.with_case(
        name=old.name if _keeps_its_name(old, new) else new.name,
        profile=new.profile or case.profile,
        reserves=new.reserves or case.reserves,
        notes=tuple(dict.fromkeys((*new.notes, *case.notes))),
        not_kept=tuple(dict.fromkeys((*new.not_kept, *case.not_kept))),
        currency=old.currency if new.currency == DOLLAR else new.currency,
        shown_in_kw=new.shown_in_kw or old.shown_in_kw,
        ramps_count_reserve=new.ramps_count_reserve or old.ramps_count_reserve,
    )
    study = _with_demand_of(_with_options_of(_with_losses_of(study, new), new), new, is_set)
    if had_no_period and new.period is not None:
        return replace(study.with_case(period=new.period), has_own_period=True)
    return replace(study, case=with_period_of(old, study.case))


def _keeps_its_name(old: Case, new: Case) -> bool:
    """A corrected gen.csv does not rename a model."""
    return naming.is_generic(new.name) and old.name not in (*built_ins(), "pasted")


def without(study: Study, gone: Collection[str]) -> Study:
    """Less what its tables of these roles gave, for files that are to be read in other roles."""
    if {roles.NETWORK, roles.LINES, roles.BUSES, roles.DC_LINES} & set(gone):
        study = _on_network(study, None)
    if roles.LOSSES in gone:
        none = LossFormula.fixed(0)
        study = replace(study.with_case(losses=none, ac=False), own_losses=none, kron=None)
    if roles.RESERVES in gone:
        reserve_mw = 0.0 if study.case.holds_products else study.case.reserve_mw
        study = study.with_case(reserves=(), reserve_mw=reserve_mw)
    if roles.SERIES in gone:
        choice = ProfileChoice(commits=study.over_time.commits)
        study = replace(study.with_case(profile=None), over_time=choice)
    tables = tuple(table for table in study.tables if table.role not in gone)
    notes = tuple(each for each in study.case.notes if subject_of(each) not in gone)
    return replace(study.with_case(notes=notes), tables=tables)


def _on_network(study: Study, network: Network | None) -> Study:
    old = study.case.network
    if network is None:
        study = with_network_treatment(study, IGNORED)
    has_its_lines = old and network and network.branches is old.branches
    study = replace(study, lines_before=study.lines_before if has_its_lines else ())
    return study.with_case(network=network)


def _keeps_network(old: Case, network: Network | None) -> bool:
    before = old.network
    if before is None or network is None:
        return False
    return network.branches is before.branches or network.buses is before.buses


def _still_true(
    sentences: Sequence[str], replaced: Collection[str], *, is_on_its_network: bool
) -> tuple[str, ...]:
    """One with no subject is of a whole case, and stays while its units or its network do."""
    gone = set(replaced)
    if not is_on_its_network:
        gone |= {roles.NETWORK, roles.LINES, roles.BUSES, roles.DC_LINES}
    if roles.UNITS in gone and not is_on_its_network:
        gone.add("")
    return tuple(each for each in sentences if subject_of(each) not in gone)


def _with_own_profile(study: Study, new: Case) -> Study:
    periods = study.over_time.periods
    assert new.profile is not None
    still_fit = periods is not None and study.profile_kind == OWN and periods[1] <= len(new.profile)
    return study.with_profile_choice(kind=OWN, periods=periods if still_fit else None)


def _with_losses_of(study: Study, new: Case) -> Study:
    losses = new.losses
    if losses == NETWORK or new.fixed_losses_mw == 0:
        return study
    study = replace(study, own_losses=losses, kron=None if losses.is_fixed else losses)
    return study if study.case.losses == NETWORK else study.with_case(losses=losses)


def _with_options_of(study: Study, new: Case) -> Study:
    """Those that the files state. One that the user has changed stays in use."""
    for name, own in study.own_options.items():
        if stated := getattr(new, name):
            if getattr(study.case, name) == own:
                study = study.with_case(**{name: stated})
            study = replace(study, own_options={**study.own_options, name: stated})
    return study


def _with_demand_of(study: Study, new: Case, is_set: bool) -> Study:
    """A demand that the user has set stays in use."""
    if new.demand_mw is None and not study.has_no_demand:
        return study
    if new.demand_mw is None and is_set:
        return study
    own = Study.of(new, study.demand_mw)
    study = replace(study, own_demand_mw=own.demand_mw, has_no_demand=own.has_no_demand)
    return study if is_set else study.with_case(demand_mw=own.demand_mw)
