"""Where two units may go in one period. One moves, and the other takes up the balance."""

import math

from nedpf.base.arrays import Record
from nedpf.base.compiled import kernel_inline, kernel_part
from nedpf.model.curves import EDGE_MW, nearest_point, range_cost, range_slope
from nedpf.search.balance import change_to_deliver
from nedpf.search.dynamic.state import MOST_CHOICES, MOST_TARGETS, Problem, TradeState

# On each side of the present output.
_MOST_VALVE_POINTS = 4
_TARGETS_PER_RANGE = 5 * (2 * _MOST_VALVE_POINTS + 3)


@kernel_inline
def unit_cost(problem: Problem, t: int, i: int, p: float) -> float:
    """With a penalty outside its ranges, where a start may lie."""
    held, cost = nearest_point(problem.ranges, problem.first[t, i], problem.first[t, i + 1], p)
    outside_mw = abs(held - p)
    return cost + problem.penalty * outside_mw if outside_mw > EDGE_MW else cost


@kernel_part
def list_choices(
    problem: Problem, state: TradeState, t: int, i: int, j: int, step_mw: float
) -> None:
    """The first is to stay."""
    stay = state.choices[t, 0]
    stay.own = state.p_mw[t, i]
    stay.slack = state.p_mw[t, j]
    stay.cost = 0.0
    count = 1
    for mover, slack in ((i, j), (j, i)):
        now_mw = state.p_mw[t, mover]
        stay.cost += unit_cost(problem, t, mover, now_mw) + state.surcharge[t, mover] * now_mw
        weight, slack_weight = _weights(problem, state, t, mover, slack)
        for k in range(
            _list_targets(problem, state, t, mover, slack, slack_weight / weight, step_mw)
        ):
            p = state.targets_mw[k]
            if not abs(p - now_mw) > EDGE_MW or count == MOST_CHOICES:
                continue
            q = state.p_mw[t, slack] + _response_mw(
                problem, mover, slack, weight, slack_weight, p - now_mw
            )
            own_range = _range_at(problem, t, mover, p)
            slack_range = _range_at(problem, t, slack, q)
            if own_range < 0 or slack_range < 0:
                continue
            choice = state.choices[t, count]
            count += 1
            choice.own, choice.slack = (p, q) if mover == i else (q, p)
            choice.cost = state.surcharge[t, mover] * p + state.surcharge[t, slack] * q
            choice.cost += range_cost(problem.ranges[own_range], p)
            choice.cost += range_cost(problem.ranges[slack_range], q)
    state.counts[t] = count


@kernel_inline
def _list_targets(
    problem: Problem, state: TradeState, t: int, i: int, slack: int, ratio: float, step_mw: float
) -> int:
    """A step, a ramp from its own last or next output, and each kink or a ramp from one."""
    targets = state.targets_mw
    p = state.p_mw[t, i]
    later = min(t + 1, len(state.p_mw) - 1)
    earlier_mw = state.p_mw[t - 1, i] if t > 0 else problem.before_mw[i]
    rise_mw, fall_mw = problem.rise_mw[t, i], problem.fall_mw[t, i]
    next_rise_mw, next_fall_mw = problem.rise_mw[later, i], problem.fall_mw[later, i]
    targets[0] = p + step_mw
    targets[1] = earlier_mw + rise_mw
    targets[2] = earlier_mw - fall_mw
    targets[3] = state.p_mw[later, i] - next_rise_mw
    targets[4] = state.p_mw[later, i] + next_fall_mw
    targets[5] = _at_equal_cost(problem, state, t, i, slack, ratio) if i < slack else math.nan
    count = 6
    for k in range(problem.first[t, i], problem.first[t, i + 1]):
        if count + _TARGETS_PER_RANGE > MOST_TARGETS:
            break
        r = problem.ranges[k]
        first, last, spacing_mw = _valve_points(r, p)
        for n in range(first - 1, last + 2):
            kink = r.lo if n < first else r.hi if n > last else r.origin + n * spacing_mw
            targets[count] = kink
            targets[count + 1] = kink + rise_mw
            targets[count + 2] = kink - fall_mw
            count += 3
            if next_rise_mw != fall_mw or next_fall_mw != rise_mw:
                targets[count] = kink - next_rise_mw
                targets[count + 1] = kink + next_fall_mw
                count += 2
    return count


@kernel_inline
def _valve_points(r: Record, p: float) -> tuple[int, int, float]:
    """The first and the last of those inside the range and near `p`, and their spacing."""
    if r.e == 0.0 or r.f == 0.0:
        return 0, -1, 0.0
    spacing_mw = math.pi / abs(r.f)
    nearest = math.floor((p - r.origin) / spacing_mw)
    first = max(math.floor((r.lo - r.origin) / spacing_mw) + 1, nearest - _MOST_VALVE_POINTS)
    last = min(math.floor((r.hi - r.origin) / spacing_mw), nearest + _MOST_VALVE_POINTS)
    return first, max(last, first - 1), spacing_mw


@kernel_inline
def _at_equal_cost(
    problem: Problem, state: TradeState, t: int, i: int, j: int, ratio: float
) -> float:
    """Where two smooth units have one incremental cost. `ratio` is of j's weight to i's."""
    p, q = state.p_mw[t, i], state.p_mw[t, j]
    own = problem.ranges[_range_at(problem, t, i, p)]
    slack = problem.ranges[_range_at(problem, t, j, q)]
    if own.e != 0.0 or slack.e != 0.0:
        return math.nan
    gain = (range_slope(slack, q, 1.0) + state.surcharge[t, j]) / ratio
    gain -= range_slope(own, p, 1.0) + state.surcharge[t, i]
    target_mw: float = p + gain / (2.0 * (own.a + slack.a))
    return target_mw


@kernel_inline
def _range_at(problem: Problem, t: int, i: int, p: float) -> int:
    """−1 if there is none. Of two that share the point, the cheaper."""
    found = -1
    for k in range(problem.first[t, i], problem.first[t, i + 1]):
        r = problem.ranges[k]
        if r.lo - EDGE_MW <= p <= r.hi + EDGE_MW:
            if found < 0 or range_cost(r, p) < range_cost(problem.ranges[found], p):
                found = k
    return found


@kernel_inline
def _response_mw(
    problem: Problem, i: int, j: int, weight: float, slack_weight: float, change_mw: float
) -> float:
    """What unit j must change by when unit i does: under Kron losses, the root of a quadratic."""
    b = problem.loss_b
    if len(b) == 0:
        return -change_mw
    need_mw = (b[i, i] * change_mw - weight) * change_mw
    return change_to_deliver(need_mw, slack_weight - 2.0 * b[i, j] * change_mw, b[j, j])


@kernel_inline
def _weights(problem: Problem, state: TradeState, t: int, i: int, j: int) -> tuple[float, float]:
    """The share of each unit's next MW that reaches the load."""
    if len(problem.loss_b) == 0:
        return 1.0, 1.0
    own, other = 1.0 - problem.loss_b0[i], 1.0 - problem.loss_b0[j]
    for k in range(len(problem.loss_b)):
        own -= 2.0 * problem.loss_b[i, k] * state.p_mw[t, k]
        other -= 2.0 * problem.loss_b[j, k] * state.p_mw[t, k]
    return own, other
