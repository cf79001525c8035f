"""Putting a case together from its tables, each in its role."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from nedpf.base.errors import InputError
from nedpf.base.words import listing
from nedpf.io.cells.rows import Sheet
from nedpf.io.cells.source import PASTE_IT, Source, faults_in
from nedpf.io.fleet.reader import Answers
from nedpf.io.matpower.reader import read_matpower
from nedpf.io.parts import roles
from nedpf.io.parts.additions import (
    OF_A_NETWORK,
    with_interfaces,
    with_losses,
    with_network,
    with_profile,
    with_reserves,
)
from nedpf.io.parts.naming import is_generic
from nedpf.io.parts.packs import Pack
from nedpf.io.parts.part import Opened, Part, opened
from nedpf.io.parts.spare import repeated_units, spare_for_a_network, spare_series
from nedpf.io.parts.units import ADDING, joined_units
from nedpf.io.pglib_uc import read_pglib_uc
from nedpf.io.pypsa.reader import is_pypsa, read_pypsa
from nedpf.model.case import Case
from nedpf.model.notes import GRAVE, UNREAD_SERIES, Note, about, as_note, by_weight
from nedpf.model.period import with_first_choice

_NEVER_NEEDED = (roles.SERIES, roles.NETWORK, roles.RESERVES)


@dataclass(frozen=True)
class Reading:
    """`roles` are by the tables' names, and `fields` by the headers of the units.

    Both are empty for a format that is read by its own specification.
    """

    case: Case
    roles: dict[str, str] = field(default_factory=dict)
    fields: dict[str, str] = field(default_factory=dict)


def read_parts(given: Sequence[Source | Pack], answers: Answers) -> Reading:
    return read_opened(opened(given), answers)


def read_opened(found: Opened, answers: Answers, units_of: Case | None = None) -> Reading:
    """If the tables hold no units, they are added to `units_of`."""
    try:
        reading = _read(found, answers, units_of)
    except InputError:
        # What is missing may be in a file that could not be opened.
        has_units = roles.UNITS in map(roles.own_role, found.parts)
        if found.faults and not has_units:
            name = max(found.faults, key=lambda each: each.endswith(".csv"))
            with faults_in(name):
                raise found.faults[name] from None
        raise
    if reading.case.profile is (units_of.profile if units_of else None):
        return reading
    return replace(reading, case=with_first_choice(reading.case))


def _read(found: Opened, answers: Answers, units_of: Case | None) -> Reading:
    if is_pypsa(found.parts):
        return Reading(without_answers(read_pypsa(found), answers))
    if found.strays:
        raise InputError(
            f"{found.strays[0]} is not a pglib-uc instance with thermal_generators, a study, or a "
            f"list of plain records. {PASTE_IT}"
        )
    if not found.parts:
        raise InputError(f"{found.title} holds no table.")
    parts = roles.roles_of(found.parts, answers.roles, has_units=units_of is not None)
    builder = _Builder(parts, answers)
    builder.set_aside(repeated_units(list(builder.having((roles.UNITS,)))))
    case = builder.units(units_of)
    builder.set_aside(spare_for_a_network(builder.having(OF_A_NETWORK), case.fleet))
    case = builder.add(case, OF_A_NETWORK, with_network)
    case = builder.add(case, (roles.INTERFACES,), with_interfaces)
    case = builder.add(case, (roles.RESERVES,), with_reserves)
    case = builder.add(case, (roles.LOSSES,), with_losses)
    builder.set_aside(spare_series(list(builder.having((roles.SERIES,))), case))
    case = builder.add(case, (roles.SERIES,), partial(with_profile, prices=builder.prices))
    case = _with_roles_said(case, found, builder, is_added=not builder.has_own_units)
    return Reading(case, {part.name: role for part, role in parts.items()}, builder.fields)


def without_answers(case: Case, answers: Answers) -> Case:
    if answers.quadratic is None and not answers.columns:
        return case
    note = "The case is no table with headers, so the choice of columns has no effect."
    return replace(case, notes=(*case.notes, note))


class _Builder:
    """A table that does not fit its role loses it, if the user did not ask for that table."""

    def __init__(self, parts: dict[Part, str], answers: Answers) -> None:
        self.parts = parts
        self.answers = answers
        self.has_own_units = roles.UNITS in parts.values()
        self.fields: dict[str, str] = {}
        self.prices: dict[str, list[Sheet]] = {}
        self.reasons: dict[Part, str] = {}

    def units(self, units_of: Case | None) -> Case:
        adding = self.having(ADDING)
        if not self.has_own_units:
            assert units_of is not None
            self._leave_out(
                adding, InputError("It must be given together with the table of units.")
            )
            return units_of
        main = next(iter(adding))
        del adding[main]
        label = main.name if len({part.source.name for part in self.parts}) > 1 else ""
        if main.sheet is None:
            self._leave_out(adding, InputError(f"{main.name} gives the units whole."))
            read = read_matpower if main.source.suffix == ".m" else read_pglib_uc
            with faults_in(label):
                return without_answers(read(main.source), self.answers)
        (case, self.fields), self.prices, failed = joined_units(main, adding, self.answers, label)
        for part, error in failed.items():
            self._leave_out({part: adding[part]}, error)
        return _about(roles.UNITS, case)

    def add(
        self, case: Case, wanted: Sequence[str], adder: Callable[[Case, dict[Part, str]], Case]
    ) -> Case:
        parts = self.having(wanted)
        try:
            return _about(wanted[0], adder(case, parts), case) if parts else case
        except InputError as error:
            if optional := {part: role for part, role in parts.items() if self._is_optional(part)}:
                self._leave_out(optional, error)
                return self.add(case, wanted, adder)
            raise

    def set_aside(self, reasons: dict[Part, str]) -> None:
        """Only those that merely lie among the others."""
        for part, why in reasons.items():
            if (part.is_packed or part.is_extra) and part.name not in self.answers.roles:
                self._drop(part, self.parts[part], why)

    def having(self, wanted: Sequence[str]) -> dict[Part, str]:
        return {part: role for part, role in self.parts.items() if role in wanted}

    def _is_optional(self, part: Part) -> bool:
        is_spare = part.is_extra or (part.is_packed and self.parts[part] in _NEVER_NEEDED)
        return is_spare and part.name not in self.answers.roles

    def _leave_out(self, parts: dict[Part, str], error: InputError) -> None:
        for part, role in parts.items():
            if not self._is_optional(part):
                with faults_in(part.name):
                    raise error
            self._drop(part, role, " ".join(map(str, error.problems[:2])))

    def _drop(self, part: Part, role: str, why: str) -> None:
        code = UNREAD_SERIES if role == roles.SERIES else ""
        self.reasons[part] = why and Note(f"as {role}. {why}", code)
        self.parts[part] = roles.NONE


def _about(role: str, case: Case, before: Case | None = None) -> Case:
    """With a subject for the notes that it has beyond those from `before`."""
    notes, not_kept = (before.notes, before.not_kept) if before else ((), ())
    return replace(
        case,
        notes=(*notes, *about(role, case.notes[len(notes) :])),
        not_kept=(*not_kept, *about(role, case.not_kept[len(not_kept) :])),
    )


def _with_roles_said(case: Case, found: Opened, builder: _Builder, *, is_added: bool) -> Case:
    by_role: dict[str, list[Part]] = {}
    for part, role in builder.parts.items():
        by_role.setdefault(role, []).append(part)
    by_reason: dict[str, list[str]] = {"": [n for n in found.unread if n not in found.faults]}
    for name, fault in found.faults.items():
        by_reason.setdefault(f"at all. {fault.problems[0]}", []).append(name)
    for part in by_role.pop(roles.NONE, []):
        by_reason.setdefault(builder.reasons.get(part, ""), []).append(part.name)
    not_kept = [
        Note(f"{listing(names, 12)} could not be read {why}", as_note(why).code, GRAVE)
        if why
        else f"Not used: {listing(names, 30)}."
        for why, names in by_reason.items()
        if names
    ]
    notes = [
        Note(f"Read as {role}: {listing((part.name for part in parts), 12)}.", subject=role)
        for role, parts in by_role.items()
        if len(builder.parts) > 1 or is_added
    ]
    return replace(
        case,
        name=case.name if is_added else _name(case, found, builder),
        notes=by_weight((*notes, *case.notes)),
        not_kept=by_weight((*case.not_kept, *not_kept)),
    )


def _name(case: Case, found: Opened, builder: _Builder) -> str:
    """That of the folder or zip that the units came in, or else of their file."""
    main = next(iter(builder.having((roles.UNITS,))))
    if main.is_packed:
        return found.title or case.name
    is_one_of_several = len({part.source.name for part in found.parts}) > 1
    if is_generic(case.name, is_one_of_several=is_one_of_several):
        return main.source.folder or found.title or case.name
    return case.name
