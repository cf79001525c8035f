"""Exchanging the slack when the search stalls.

Every move trades against the slack, so one that sits on a limit or a kink, or has a steep curve,
blocks trades that other units would gain from. The choice looks only at the present point.
"""

from nedpf.base.arrays import Record, Records
from nedpf.base.compiled import kernel_inline, kernel_part
from nedpf.model.curves import margin
from nedpf.search.bold import sweep_is_spent
from nedpf.search.state import State

# An exchange after this many stages at one Δθ reduces Δθ as well.
_STAGES_BEFORE_REDUCTION = 10
# At or below this Δθ, a slack that is party to the best trade gives way to its partner at once.
_FINE_STEP = 1e-6
# A slack is at a limit within this share of its range.
_AT_A_LIMIT = 1e-3


@kernel_part
def exchange_slack(state: State) -> bool:
    """Take another slack if one would let the search go on, and say whether it did."""
    run = state.run
    attempts = 2 if run.delta_theta < run.epsilon else 1
    if not run.limited or run.idle_exchanges >= attempts or _keeps_to_the_paper(state):
        return False
    _measure_margins(state)
    successor = _next_slack(run, state.margins)
    if successor == run.slack:
        return False
    slow = sweep_is_spent(run, len(state.units)) or run.stages_at_step >= _STAGES_BEFORE_REDUCTION
    if slow and run.delta_theta >= run.epsilon * run.q:
        run.delta_theta /= run.q
    run.slack = successor
    run.bold = True
    run.stages_at_step = 0
    run.idle_exchanges += 1
    return True


@kernel_inline
def _keeps_to_the_paper(state: State) -> bool:
    """While a smooth slack has room, and Δθ can still be reduced."""
    run = state.run
    slack = state.units[run.slack]
    has_room = min(slack.p - slack.lo, slack.hi - slack.p) > _AT_A_LIMIT * (slack.hi - slack.lo)
    is_own = run.is_small and not run.bold and slack.quadratic
    keeps: bool = is_own and has_room and run.delta_theta >= run.epsilon
    return keeps


@kernel_inline
def _measure_margins(state: State) -> None:
    ranges = state.ranges
    turn = min(state.run.delta_theta, 1e-4)
    for i in range(len(state.units)):
        unit = state.units[i]
        # How near a step of this size can bring the unit to a limit or a kink.
        edge_mw = (unit.hi - unit.lo) * (turn * (turn + 2.0 * abs(unit.sin * unit.cos)) + 1e-15)
        own = state.margins[i]
        own.up_slope, own.up_room = margin(ranges, unit.first, unit.last, unit.p, 1.0, edge_mw)
        own.down_slope, own.down_room = margin(ranges, unit.first, unit.last, unit.p, -1.0, edge_mw)
        own.up_slope /= state.weights[i]
        own.down_slope /= state.weights[i]
        own.curvature = max(unit.a, 0.0)


@kernel_inline
def _next_slack(run: Record, margins: Records) -> int:
    """One unit of the trade with the most to gain, or the present slack if that is negligible.

    The first attempt picks the flatter unit of the two, and the second the other.
    """
    slack: int = run.slack
    riser, faller, gain = _best_trade(margins)
    if gain <= run.negligible:
        return slack
    if slack in (riser, faller):
        if run.idle_exchanges == 0 and run.delta_theta > _FINE_STEP:
            return slack
        return faller if slack == riser else riser
    rising, falling = margins[riser], margins[faller]
    if rising.curvature == falling.curvature:
        return riser if rising.up_room > falling.down_room else faller
    return riser if rising.curvature < falling.curvature else faller


@kernel_inline
def _best_trade(margins: Records) -> tuple[int, int, float]:
    """The unit to raise, the unit to lower, and what they would save in $/h."""
    riser = faller = 0
    for i in range(len(margins)):
        if margins[i].up_slope < margins[riser].up_slope:
            riser = i
        if margins[i].down_slope > margins[faller].down_slope:
            faller = i

    # The cheapest and the dearest unit may have little room, so let each pick a better partner.
    best = 0.0
    for _ in range(2):
        for i in range(len(margins)):
            gain = _gain(margins[i], margins[faller])
            if i != faller and gain > best:
                best = gain
                riser = i
        for i in range(len(margins)):
            gain = _gain(margins[riser], margins[i])
            if i != riser and gain > best:
                best = gain
                faller = i
    return riser, faller, best


@kernel_part
def _gain(rising: Record, falling: Record) -> float:
    """What two units would save by trading output, in $/h."""
    difference = falling.down_slope - rising.up_slope
    if not difference > 0.0:
        return 0.0
    curvature = rising.curvature + falling.curvature
    mw = min(rising.up_room, falling.down_room, difference / (2.0 * curvature))
    gain: float = (difference - curvature * mw) * mw
    return gain
