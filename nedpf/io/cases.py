"""Loading a case: a built-in one by its name, or a file."""

import difflib
import os
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from nedpf.base.errors import InputError
from nedpf.io.cells.frames import frame_source, is_frame
from nedpf.io.cells.rows import sheets_of
from nedpf.io.cells.source import Source
from nedpf.io.fleet.reader import Answers
from nedpf.io.loss_table import read_losses
from nedpf.io.matpower.reader import read_matpower
from nedpf.io.network_tables import read_network
from nedpf.io.parts.packs import Pack, folder_at
from nedpf.io.parts.reader import read_parts, without_answers
from nedpf.io.profile.reader import read_files
from nedpf.model.case import Case
from nedpf.model.losses import LossFormula
from nedpf.paths import DATA

if TYPE_CHECKING:
    import pandas as pd

Place: TypeAlias = "str | os.PathLike[str] | pd.DataFrame"


@dataclass(frozen=True)
class BuiltIn:
    """An entry of data/cases.toml. `printed` holds the paper's own figures for its cases.

    A table that it lacks is that of the case that it is `like`.
    """

    name: str
    about: str
    origin: str
    demand_mw: float
    losses_mw: float = 0.0
    base_mva: float = 100.0
    allow_off: bool = False
    reserve_mw: float | str = 0.0
    lost_load: float | None = None
    like: str = ""
    printed: Mapping[str, Any] | None = None

    def file(self, kind: str) -> Path | None:
        paths = (DATA / f"{name}.{kind}.csv" for name in (self.name, self.like))
        return next(filter(Path.exists, paths), None)


@cache
def built_ins() -> dict[str, BuiltIn]:
    entries = tomllib.loads((DATA / "cases.toml").read_text(encoding="utf-8"))
    return {name: BuiltIn(name, **entry) for name, entry in entries.items()}


def load_case(
    source: Place,
    *,
    quadratic: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> Case:
    """A built-in case by name, or a table, workbook, MATPOWER or pglib-uc file by path.

    `quadratic` names the quadratic cost column where the table does not show it. `columns` maps
    headers to fields, or to "" to ignore them. Raises InputError with every problem found.
    """
    answers = Answers(quadratic, columns or {})
    if isinstance(source, str) and source in built_ins():
        return without_answers(_built_in(source), answers)
    return read_case(source_at(source), answers)


def load_grid(source: str | os.PathLike[str]) -> Case:
    """A case for a power flow, which needs no costs."""
    if Path(source).suffix.lower() == ".m":
        return read_matpower(Source.at(source), costs=False)
    return load_case(source)


def read_case(source: Source | Pack, answers: Answers) -> Case:
    return read_parts([source], answers).case


def source_at(path: Place) -> Source | Pack:
    if is_frame(path):
        return frame_source(path)
    if not isinstance(path, str | os.PathLike):
        raise InputError(
            f"A case is given by its name or path, or as a DataFrame, not by {type(path).__name__}."
        )
    if not Path(path).suffix and not os.path.exists(path):  # noqa: PTH110 (Path.exists may raise)
        near = difflib.get_close_matches(os.fspath(path).lower(), built_ins(), 1)
        advice = f"Did you mean {near[0]}?" if near else "`nedpf cases` lists the built-in ones."
        raise InputError(f"{os.fspath(path)} is neither a built-in case nor a file. {advice}")
    return folder_at(path) if os.path.isdir(path) else Source.at(path)  # noqa: PTH112


@cache
def _built_in(name: str) -> Case:
    entry = built_ins()[name]
    own = DATA / f"{name}.csv"
    case = read_case(Source.at(own if own.exists() else DATA / f"{entry.like}.csv"), Answers())
    losses = LossFormula.fixed(entry.losses_mw)
    if path := entry.file("losses"):
        losses, _ = read_losses(sheets_of(Source.at(path)), case.fleet)
    network = None
    if (buses := entry.file("buses")) and (branches := entry.file("branches")):
        network = read_network(entry.base_mva, buses.read_text(), branches.read_text())
    profile = None
    if path := entry.file("profile"):
        profile = read_files([Source.at(path)], case).profile
    return replace(
        case,
        name=name,
        demand_mw=float(entry.demand_mw),
        losses=losses,
        network=network,
        notes=(),
        allow_off=entry.allow_off,
        reserve_mw=entry.reserve_mw,
        lost_load=entry.lost_load,
        profile=profile,
    )
