"""The record of one Hooke-Jeeves search."""

from dataclasses import dataclass

import numpy as np

from nedpf.base.arrays import Floats, Ints, Records, freeze_arrays

START, EXPLORATION, PATTERN, PATTERN_FAILED, REDUCTION, EXCHANGE, TIES, LOSSES = range(8)
MOVES = (
    "start",
    "exploration",
    "pattern",
    "pattern failed",
    "step reduced",
    "slack exchanged",
    "ties shared",
    "losses updated",
)
# A history holds about this many outputs. Past that, stages are dropped evenly.
HISTORY_VALUES = 250_000
STAGE = np.dtype(
    [
        ("stage", "i8"),
        ("evaluations", "i8"),
        ("cost", "f8"),
        ("step", "f8"),
        ("move", "i8"),
        ("slack", "i8"),
        ("bold", "?"),
    ],
    align=True,
)


def angles_of(p_mw: Floats, p_min: Floats, p_max: Floats) -> Floats:
    """Equation 8 backwards: angles in [0, π/2]. A unit that cannot move has angle 0."""
    span = np.where(p_max > p_min, p_max - p_min, np.inf)
    return np.arcsin(np.sqrt(np.clip((p_mw - p_min) / span, 0.0, 1.0)))


@dataclass(frozen=True, eq=False)
class History:
    """The base point after each stage. `p_mw` and `theta` are indexed [row, unit]."""

    _rows: Records
    p_mw: Floats
    _p_min: Floats
    _p_max: Floats

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def stage(self) -> Ints:
        return self._rows["stage"]

    @property
    def evaluations(self) -> Ints:
        """Of the cost, by the end of each stage."""
        return self._rows["evaluations"]

    @property
    def cost(self) -> Floats:
        return self._rows["cost"]

    @property
    def step(self) -> Floats:
        return self._rows["step"]

    @property
    def slack(self) -> Ints:
        """The unit that took up the balance."""
        return self._rows["slack"]

    @property
    def move(self) -> tuple[str, ...]:
        return tuple(MOVES[kind] for kind in self._rows["move"])

    @property
    def theta(self) -> Floats:
        """Angles in radians, folded into [0, π/2]: sin² gives the same output there."""
        return angles_of(self.p_mw, self._p_min, self._p_max)

    @property
    def left_the_paper_at(self) -> int | None:
        """The first stage that is not one of the paper's own steps."""
        stages = self.stage[self._rows["bold"]]
        return int(stages[0]) if stages.size else None

    @property
    def thinned(self) -> bool:
        """Whether stages were dropped to bound memory."""
        return len(self._rows) <= int(self.stage[-1])


def extended(history: History, p_mw: Floats, move: int, saving: float) -> History:
    """The history with one more stage, which moved to `p_mw` and saved `saving` $/h."""
    last = history._rows[-1:].copy()
    last["stage"] += 1
    last["move"] = move
    last["cost"] -= saving
    rows = np.concatenate([history._rows, last])
    return History(rows, np.vstack([history.p_mw, p_mw]), history._p_min, history._p_max)


def joined(histories: list[History]) -> History:
    """Searches that ran one after another, each on newer losses, as one history."""
    stride = 1 + sum(history.p_mw.size for history in histories) // HISTORY_VALUES
    rows = []
    outputs = []
    stages = 0
    evaluations = 0
    for history in histories:
        renumbered = history._rows.copy()
        renumbered["stage"] += stages
        renumbered["move"][0] = LOSSES if stages else START
        stages = renumbered["stage"][-1] + 1
        renumbered["evaluations"] += evaluations
        evaluations = renumbered["evaluations"][-1]
        last = len(renumbered) - 1
        kept = [*range(0, last, stride), last]
        rows.append(renumbered[kept])
        outputs.append(history.p_mw[kept])
    first = histories[0]
    return History(np.concatenate(rows), np.vstack(outputs), first._p_min, first._p_max)
