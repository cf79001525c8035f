"""Bold sweeps, which take the place of pattern moves where a slack with little room rejects those.

A search turns bold, for good, once it has exchanged the slack or lingered at one Δθ. On a small
fleet it does either only once the slack is at a limit, or the paper's steps have stalled. A bold
sweep is an exploratory search with four changes:

- it takes the units in a new order at each stage;
- a move that gains is doubled for as long as it does;
- a move that the slack has no room for is cut to that room, and its unit becomes the slack;
- a flatter unit that has moved becomes the slack.
"""

import math

from nedpf.base.arrays import Record
from nedpf.base.compiled import kernel_inline, kernel_part
from nedpf.search.angles import Angle
from nedpf.search.balance import response_mw
from nedpf.search.slack_limits import slack_cost
from nedpf.search.state import State
from nedpf.search.trials import Trial

# Stages at one Δθ after which the sweeps turn bold.
STAGES_BEFORE_BOLD = 8
STAGES_BEFORE_BOLD_IF_SMALL = 50
MOST_UNITS_IF_SMALL = 15
# A turn is doubled only while its cosine is above this.
LEAST_COS_TO_DOUBLE = 0.9
# A bold sweep that moves fewer than one unit in this many has done its work at this Δθ.
_UNITS_PER_MOVE = 20
# A unit is clear of its limits where |sin θ·cos θ| is above this.
_CLEAR_OF_LIMITS = 0.1
_GOLDEN_SECTION = 0.6180339887498949


@kernel_inline
def sweep_stride(n: int, stage: int) -> int:
    """A stride that visits each of n units once, and differs from stage to stage."""
    stride = 1 + int(n * ((stage * _GOLDEN_SECTION) % 1.0))
    while math.gcd(stride, n) != 1:
        stride -= 1
    return stride


@kernel_inline
def doubled(turn: Angle) -> Angle:
    return Angle(2.0 * turn.sin * turn.cos, 1.0 - 2.0 * turn.sin * turn.sin)


@kernel_inline
def cut_to_room(state: State, i: int, trial: Trial) -> Trial:
    """As much of unit i's trial as brings the slack to its next limit or kink."""
    run = state.run
    unit = state.units[i]
    slack = state.units[run.slack]
    run.evaluations += 1
    slack_p = run.floor_mw if trial.p > unit.p else run.ceiling_mw
    if len(state.loss_b):
        p = unit.p + response_mw(state.loss_b, state.weights, run.slack, slack_p - slack.p, i)
    else:
        p = unit.p + slack.p - slack_p
    # The unit is to be the slack, so it is priced as one, and its angle only keeps the quadrant.
    cost = slack_cost(unit, state.ranges, p, run.limited)
    cost_of_slack = slack_cost(slack, state.ranges, slack_p, run.limited)
    return Trial(trial.sin, trial.cos, p, cost, slack_p, cost_of_slack)


@kernel_inline
def is_better_slack(unit: Record, slack: Record) -> bool:
    """A steep slack limits every trade, so a flatter unit that is clear of its limits is better."""
    better: bool = 0.0 <= unit.a < slack.a and abs(unit.sin * unit.cos) > _CLEAR_OF_LIMITS
    return better


@kernel_part
def sweep_is_spent(run: Record, n: int) -> bool:
    """Whether a bold sweep moved so few of n units that a smaller Δθ would do better."""
    few_moved = run.log_length * _UNITS_PER_MOVE < n
    spent: bool = run.bold and few_moved and run.delta_theta >= run.epsilon
    return spent
