"""The tables that a MATPOWER file defines, after the statements that change them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError, Problem
from nedpf.io.cells.numbers import quoted
from nedpf.io.matpower.expressions import Expression, NotUnderstoodError
from nedpf.io.matpower.harmless import changes_nothing

# MATPOWER's names for the columns of its tables, in order.
COLUMNS = {
    "bus": "BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN",
    "gen": "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN PC1 PC2 QC1MIN QC1MAX QC2MIN "
    "QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF",
    "branch": "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS ANGMIN ANGMAX",
    "gencost": "MODEL STARTUP SHUTDOWN NCOST COST",
}
_CODES = ("PQ PV REF NONE", "PW_LINEAR POLYNOMIAL")
_STRING = r"""(?<![\w\])])'(?:[^'\n]|'')*'|"[^"\n]*\""""
# A continued line ends in this, so that it still counts as a line.
_CONTINUED = "\v"
_REMARKS = re.compile(rf"(?=['\"%#.])(?:({_STRING})|[%#].*|(\.\.\..*\n))")
_OUTSIDE = re.compile(rf"[\[\](){{}};,\n]|{_STRING}")
_INSIDE = re.compile(rf"(?=[\[\](){{}}'\"])(?:[\[\](){{}}]|{_STRING})")
_LITERALS = re.compile(rf"{_STRING}|[\s{{}};,]|[-+]?[\d.]+(?:[eE][-+]?\d+)?")
_NAME = r"[A-Za-z]\w*(?:\.[A-Za-z]\w*)*"


@dataclass
class Workspace:
    """Matrices and lists of strings by name, and the line of each row that was typed out."""

    prefix: str = "mpc."
    matrices: dict[str, Floats] = field(default_factory=dict)
    strings: dict[str, list[str]] = field(default_factory=dict)
    lines: dict[str, list[int]] = field(default_factory=dict)
    applied: list[int] = field(default_factory=list)
    passed_over: list[int] = field(default_factory=list)
    # Variables whose values were not worked out, so that no table may depend on them.
    opaque: set[str] = field(default_factory=set)


def read_workspace(text: str) -> Workspace:
    space = Workspace()
    for names in (*COLUMNS.values(), *_CODES):
        space.matrices |= {name: np.array([[k + 1.0]]) for k, name in enumerate(names.split())}
    # For each open `if`, whether its statements count.
    taken: list[bool] = []
    for line, statement in _statements(_without_remarks(text)):
        if statement == "return" and all(taken):
            break
        try:
            if not _steer(space, statement, taken) and all(taken):
                _follow(space, statement, line)
        except (NotUnderstoodError, RecursionError):
            shown = quoted(" ".join(statement[:200].split()))
            message = (
                f"the statement {shown} is not understood, and the file is never run. Run it in "
                "MATPOWER and write it with savecase."
            )
            raise InputError(Problem(message, line)) from None
    return space


def _steer(space: Workspace, statement: str, taken: list[bool]) -> bool:
    """Follow an `if`, `else` or `end`. False if the statement is none of them."""
    keyword = re.split(r"\W", statement, maxsplit=1)[0]
    if keyword == "if":
        condition = statement.removeprefix("if")
        holds = all(taken) and bool(Expression(condition, space.matrices).value().all())
        taken.append(holds)
    elif statement == "else" and taken:
        taken[-1] = not taken[-1]
    elif statement in ("end", "endif", "endfunction"):
        if taken:
            taken.pop()
    elif keyword in ("for", "while", "switch", "try", "elseif", "else"):
        raise NotUnderstoodError
    else:
        return False
    return True


def _without_remarks(text: str) -> str:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "%{" in text:
        text = _without_block_remarks(text)
    return _REMARKS.sub(_what_stays, text + "\n")


def _without_block_remarks(text: str) -> str:
    """Their lines are left empty, so that the others keep their numbers."""
    lines = []
    depth = 0
    for line in text.split("\n"):
        if line.strip() == "%{":
            depth += 1
        lines.append("" if depth else line)
        if depth and line.strip() == "%}":
            depth -= 1
    return "\n".join(lines)


def _what_stays(match: re.Match[str]) -> str:
    string, continuation = match.groups()
    if string:
        return string
    return _CONTINUED if continuation else ""


def _statements(text: str) -> Iterator[tuple[int, str]]:
    start = 0
    position = 0
    depth = 0
    line = 1
    while mark := (_INSIDE if depth > 0 else _OUTSIDE).search(text, position):
        position = mark.end()
        if mark[0] in "[({":
            depth += 1
        elif mark[0] in "])}":
            depth -= 1
        elif mark[0] in ";,\n":
            if statement := text[start : mark.start()].strip():
                yield line, statement
            line += text.count("\n", start, position) + text.count(_CONTINUED, start, position)
            start = position
    if depth > 0:
        raise InputError(Problem("a bracket is never closed. Is the file cut short?", line))


def _follow(space: Workspace, statement: str, line: int) -> None:
    try:
        _apply(space, statement, line)
    except NotUnderstoodError:
        _pass_over(space, re.sub(_STRING, "''", statement).replace(_CONTINUED, " "))
        space.passed_over.append(line)


def _pass_over(space: Workspace, code: str) -> None:
    """Refuse a statement unless it leaves the case as it is."""
    variables = [*space.matrices, *space.strings, *space.opaque]
    lost = []
    if re.fullmatch(r"clear(vars)?( +\w+)*", code):
        lost = code.split()[1:]
        if space.lines and (not lost or {"all", "variables", "classes"} & set(lost)):
            raise NotUnderstoodError
    else:
        if assignment := re.fullmatch(r"(\w+) *=(?!=) *(.*)", code, re.DOTALL):
            lost = [assignment[1]]
            code = assignment[2]
        if not changes_nothing(code, variables):
            raise NotUnderstoodError
    if {space.prefix.rstrip("."), "baseMVA", *COLUMNS} & set(lost):
        raise NotUnderstoodError
    for name in variables:
        if name.partition(".")[0] in lost:
            space.matrices.pop(name, None)
    space.opaque.update(lost)


def _apply(space: Workspace, statement: str, line: int) -> None:
    if header := re.match(r"function\b\s*+(?:\[?\s*+(\w+)\s*+\]?\s*+=)?", statement):
        if space.lines:
            raise NotUnderstoodError  # A second function.
        space.prefix = f"{header[1]}." if header[1] else ""
        return
    target, equals, value = (part.strip() for part in statement.partition("="))
    if statement == "define_constants" or re.fullmatch(
        r"idx_(bus|gen|brch|cost)|struct(\(\))?", value
    ):
        return
    if not equals:
        raise NotUnderstoodError
    if not re.fullmatch(_NAME, target):
        _assign_part(space, target, value)
        space.applied.append(line)
    elif value.startswith(("{", "'", '"')) and not _LITERALS.sub("", value):
        space.strings[target] = [text[1:-1].strip() for text in re.findall(_STRING, value)]
    elif value.startswith("[") and value.find("]") == len(value) - 1:
        space.matrices[target], space.lines[target] = _matrix(space, value[1:-1], line)
    else:
        space.matrices[target] = Expression(value, space.matrices).value().copy()
        space.lines.pop(target, None)


def _assign_part(space: Workspace, target: str, value: str) -> None:
    """An assignment to some rows and columns, such as `mpc.bus(:, PD) = 0`."""
    name, (rows, columns) = Expression(target, space.matrices).place()
    new = Expression(value, space.matrices).value()
    if new.size != 1 and new.shape != (rows.size, columns.size):
        raise NotUnderstoodError
    space.matrices[name][rows, columns] = new


def _matrix(space: Workspace, body: str, line: int) -> tuple[Floats, list[int]]:
    rows: list[list[float]] = []
    lines = []
    for text in body.split("\n"):
        for row in text.split(";"):
            for values in _rows_in(space, row, line):
                if rows and len(values) != len(rows[0]):
                    message = (
                        f"this row has {len(values)} values, but the first has {len(rows[0])}."
                    )
                    raise InputError(Problem(message, line))
                rows.append(values)
                lines.append(line)
        line += 1 + text.count(_CONTINUED)
    matrix = np.array(rows) if rows else np.zeros((0, 0))
    return matrix, lines


def _rows_in(space: Workspace, text: str, line: int) -> list[list[float]]:
    """One row or none, or all those of a table that is named, as in `[mpc.gen; …]`."""
    try:
        values = list(map(float, text.replace(",", " ").split()))
    except ValueError:
        if text.strip() in space.matrices:
            return list(space.matrices[text.strip()].tolist())
        values = _computed_row(space, text, line)
    return [values] if values else []


def _computed_row(space: Workspace, row: str, line: int) -> list[float]:
    # A sign with space on both sides is an operator; with space only before, it starts a value.
    row = re.sub(r" ?([*/^]) ?| ([+-]) ", r"\1\2", " ".join(row.split()))
    values = []
    for entry in row.replace(",", " ").split():
        try:
            values.append(float(Expression(entry, space.matrices).value().item()))
        except (NotUnderstoodError, ValueError):
            raise InputError(Problem(f"{quoted(entry)} is not a number.", line)) from None
    return values
