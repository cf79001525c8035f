"""A study's lines as a table to edit, and what each edited line was before."""

from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Ints, Records
from nedpf.base.errors import InputError, Problem
from nedpf.base.words import capital, listing, number
from nedpf.io.cases import built_ins, load_case
from nedpf.model.line_names import with_noun
from nedpf.model.network import Network
from nedpf.studies.fleet_edits import Columns
from nedpf.studies.study import LineValues, Study

EDITABLE = LineValues._fields[1:]


def line_rows(study: Study) -> tuple[Columns, Ints]:
    """The table, and the branch of each row."""
    network = study.case.grid()
    branches = network.branches
    rows = np.arange(len(branches))
    columns = {key: network.called(branches[key]).tolist() for key in ("from_bus", "to_bus")}
    columns |= {key: branches[key].tolist() for key in EDITABLE}
    columns["in_service"] = branches["in_service"].astype(bool).tolist()
    lines = list(network.line_labels) if network.line_names else (rows + 1).tolist()
    return {"line": lines, **columns}, rows


def with_line_rows(study: Study, columns: Columns, rows: Ints) -> tuple[Study, Ints]:
    labels = study.case.grid().line_labels
    rule = "a rating must be 0 MW or more, and cannot be blank."
    problems = [
        Problem(rule, row + 1, key, place=capital(with_noun(labels[row])))
        for key in ("rating_mw", "emergency_mw")
        for row, mw in enumerate(columns[key])
        if mw is None or mw < 0
    ]
    if problems:
        raise InputError(problems)
    branches = study.case.grid().branches.copy()
    for key in EDITABLE:
        branches[key] = columns[key]
    return _with_branches(study, branches), rows


def without_line_edits(study: Study) -> Study:
    return _with_branches(study, _branches_before(study))


def edited_lines(study: Study) -> list[str]:
    return [study.case.grid().line_labels[before.line - 1] for before in study.lines_before]


def line_changes(study: Study) -> list[str]:
    """A sentence for each edited line."""
    network = study.case.grid()
    sentences = []
    for before in study.lines_before:
        now = _values(network.branches, before.line - 1)
        changes = []
        if now.in_service != before.in_service:
            changes.append("put in service" if now.in_service else "taken out of service")
        if now.rating_mw != before.rating_mw:
            changes.append(f"rating {_from_to(before.rating_mw, now.rating_mw)}")
        if now.emergency_mw != before.emergency_mw:
            changes.append(f"emergency rating {_from_to(before.emergency_mw, now.emergency_mw)}")
        sentences.append(f"{capital(network.branch_name(before.line - 1))}: {listing(changes)}.")
    return sentences


def _from_to(before_mw: float, now_mw: float) -> str:
    return f"from {number(before_mw)} to {number(now_mw)} MW"


def _values(branches: Records, row: int) -> LineValues:
    rating_mw, emergency_mw, in_service = branches[list(EDITABLE)][row].tolist()
    return LineValues(row + 1, rating_mw, emergency_mw, bool(in_service))


def _branches_before(study: Study) -> Records:
    branches = study.case.grid().branches.copy()
    for before in study.lines_before:
        for key in EDITABLE:
            branches[key][before.line - 1] = getattr(before, key)
    return branches


def _with_branches(study: Study, branches: Records) -> Study:
    before = _branches_before(study)
    is_edited = np.any([branches[key] != before[key] for key in EDITABLE], axis=0)
    lines_before = tuple(_values(before, row) for row in np.flatnonzero(is_edited).tolist())
    network = replace(study.case.grid(), branches=branches)
    if not lines_before:
        network = _as_built_in(study, network)
    return replace(study.with_case(network=network), lines_before=lines_before)


def _as_built_in(study: Study, network: Network) -> Network:
    """A built-in case is told by its very network."""
    original = load_case(study.case.name).network if study.case.name in built_ins() else None
    is_same = (
        original is not None
        and np.array_equal(original.branches, network.branches)
        and np.array_equal(original.buses, network.buses)
    )
    return original if original and is_same else network
