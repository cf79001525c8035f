"""What the search works on. Its steps change a `State` in place."""

from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats, Ints, Record, Records

# Where a unit stands: the sine and cosine of its angle θ, its output in MW and its cost in $/h.
_POINT = [("sin", "f8"), ("cos", "f8"), ("p", "f8"), ("cost", "f8")]
UNIT = np.dtype(
    [
        *_POINT,
        *((name, "f8") for name in ("lo", "hi", "a", "b", "c")),
        ("first", "i4"),
        ("last", "i4"),
        ("quadratic", "?"),  # Its cost is a·P² + b·P + c. Any other's is in `ranges[first:last]`.
        ("logged", "?"),  # It has an entry in this stage's log.
    ],
    align=True,
)
# Where a unit stood at the base point.
LOG_ENTRY = np.dtype([*_POINT, ("unit", "i8")])
# The slack's incremental costs between which a unit is quiet.
QUIET = np.dtype([("low", "f8"), ("high", "f8")])
# A unit's incremental cost and room in MW, upwards and downwards, and its curvature.
MARGIN = np.dtype(
    [(name, "f8") for name in ("up_slope", "up_room", "down_slope", "down_room", "curvature")]
)
RUN = np.dtype(
    [
        # hooke_jeeves.py
        ("delta_theta", "f8"),  # The incremental change Δθ, in radians.
        ("q", "f8"),  # The step reduction factor.
        ("epsilon", "f8"),  # The termination parameter ε.
        ("cost", "f8"),  # G(θ) at the base point, in $/h.
        ("evaluations", "i8"),
        # stages.py
        ("stage", "i8"),
        ("most_stages", "i8"),
        ("most_evaluations", "i8"),  # The stage that reaches it is the last.
        ("stages_at_step", "i8"),  # Since Δθ was reduced or the slack exchanged.
        ("move", "i8"),  # What the last stage did, as the history names it.
        ("finished", "?"),
        ("negligible", "f8"),  # A gain in $/h that is not worth a bold sweep or another slack.
        # base_point.py
        ("log_length", "i8"),
        ("base_slack", "i8"),
        # slack_limits.py and exchange.py
        ("slack", "i8"),
        ("limited", "?"),  # The slack's limits count. The `paper` method ignores them.
        ("idle_exchanges", "i8"),  # Exchanges at this Δθ since the last gain.
        # bold.py
        ("bold", "?"),
        ("is_small", "?"),  # The fleet is, so the search keeps to the paper's steps while it can.
        ("floor_mw", "f8"),  # The slack's nearest limits or kinks.
        ("ceiling_mw", "f8"),
        # quiet.py
        ("price", "f8"),  # The slack's incremental cost.
        ("slack_at_waking", "i8"),
        # recording.py
        ("rows", "i8"),
        ("stages_per_row", "i8"),
    ],
    align=True,
)


class SearchProblem(NamedTuple):
    """What a search is given. `RUN` and `State` explain the names that they share with it."""

    ranges: Records
    first: Ints  # Each unit's first range, as in `Curves`.
    loss_b: Floats
    weights: Floats
    start_mw: Floats
    slack: int
    limited: bool
    delta_theta: float
    q: float
    epsilon: float
    most_stages: int
    most_evaluations: int


class State(NamedTuple):
    run: Record  # RUN: every scalar, in a record so that a step can change it.
    units: Records  # UNIT
    ranges: Records  # The units' cost curves.
    loss_b: Floats  # Kron's B, which is empty for fixed losses.
    weights: Floats  # Each unit's 1 − ∂losses/∂P.
    base_weights: Floats  # The same at the base point.
    log: Records  # LOG_ENTRY, for each unit that this stage has moved.
    quiet: Records  # QUIET, by unit.
    margins: Records  # MARGIN, by unit.
    stages: Records  # The history's rows.
    outputs_mw: Floats  # The history's outputs, [row, unit].
