"""Continuous piecewise-linear functions, each an array of points (x, y) in rising order of x.

One with no points is infinite everywhere.
"""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.compiled import kernel, kernel_part

X = 0
Y = 1
# Two ranges that miss each other by less than this meet.
NEAR = 1e-9


@kernel_part
def append(line: Floats, count: int, x: float, y: float) -> int:
    """After the first `count` points. Returns the new count."""
    if count and x <= line[count - 1, X]:
        line[count - 1, Y] = min(line[count - 1, Y], y)
        return count
    line[count, X] = x
    line[count, Y] = y
    return count + 1


@kernel_part
def _before(line: Floats, k: int, x: float) -> float:
    """The value at an x between points k − 1 and k."""
    if k == 0 or x >= line[k, X]:
        return float(line[k, Y])
    share = (x - line[k - 1, X]) / (line[k, X] - line[k - 1, X])
    return float(line[k - 1, Y] + share * (line[k, Y] - line[k - 1, Y]))


@kernel_part
def value_at(line: Floats, x: float, steep: float) -> float:
    """Beyond its ends a line rises at the slope `steep`."""
    last = len(line) - 1
    if x <= line[0, X]:
        return float(line[0, Y] + steep * (line[0, X] - x))
    if x >= line[last, X]:
        return float(line[last, Y] + steep * (x - line[last, X]))
    k = 1
    while line[k, X] < x:
        k += 1
    return _before(line, k, x)


@kernel_part
def _write_over(line: Floats, lo: float, hi: float, steep: float, out: Floats) -> int:
    count = append(out, 0, lo, value_at(line, lo, steep))
    for k in range(len(line)):
        if lo < line[k, X] < hi:
            count = append(out, count, line[k, X], line[k, Y])
    return append(out, count, hi, value_at(line, hi, steep))


@kernel
def over(line: Floats, lo: float, hi: float, steep: float) -> Floats:
    """Cut or extended to run from `lo` to `hi`."""
    out = np.empty((len(line) + 2, 2))
    return out[: _write_over(line, lo, hi, steep, out)]


@kernel
def lower(a: Floats, b: Floats, b_rise: float) -> Floats:
    """min(a, b + b_rise), for lines over the same range. `a` may have no points."""
    out = np.empty((2 * (len(a) + len(b)), 2))
    if len(a) == 0:
        for k in range(len(b)):
            append(out, k, b[k, X], b[k, Y] + b_rise)
        return out[: len(b)]
    count = i = j = 0
    last_x = last_y = last_excess = 0.0
    while i < len(a) and j < len(b):
        x = min(a[i, X], b[j, X])
        on_a = _before(a, i, x)
        on_b = _before(b, j, x) + b_rise
        excess = on_a - on_b
        if excess * last_excess < 0:
            share = last_excess / (last_excess - excess)
            crossing = min(last_x + share * (x - last_x), x)
            count = append(out, count, crossing, last_y + share * (on_a - last_y))
        is_of_a = a[i, X] == x
        is_of_b = b[j, X] == x
        if (is_of_a and excess <= 0) or (is_of_b and excess >= 0):
            count = append(out, count, x, min(on_a, on_b))
        i += is_of_a
        j += is_of_b
        last_x, last_y, last_excess = x, on_a, excess
    return out[:count]


@kernel_part
def _is_steeper(a: Floats, i: int, b: Floats, j: int) -> bool:
    """Whether `a` rises faster after its point i than `b` after its point j."""
    rise_a = (a[i + 1, Y] - a[i, Y]) * (b[j + 1, X] - b[j, X])
    rise_b = (b[j + 1, Y] - b[j, Y]) * (a[i + 1, X] - a[i, X])
    return bool(rise_a > rise_b)


@kernel_part
def _convex_until(line: Floats, first: int) -> int:
    """The last point of the convex run that begins at `first`."""
    last = min(first + 1, len(line) - 1)
    while last + 1 < len(line) and not _is_steeper(line, last - 1, line, last):
        last += 1
    return last


@kernel_part
def _merge_slopes(a: Floats, b: Floats, out: Floats) -> int:
    """The convolution of two convex lines has the pieces of both, in order of slope."""
    i = j = 0
    count = append(out, 0, a[0, X] + b[0, X], a[0, Y] + b[0, Y])
    while i + 1 < len(a) or j + 1 < len(b):
        if i + 1 == len(a) or (j + 1 < len(b) and _is_steeper(a, i, b, j)):
            j += 1
        else:
            i += 1
        count = append(out, count, a[i, X] + b[j, X], a[i, Y] + b[j, Y])
    return count


@kernel
def convolved(a: Floats, b: Floats, lo: float, hi: float, steep: float) -> Floats:
    """The least a(u) + b(x − u) for each x from `lo` to `hi`: the best of their convex runs'."""
    least = np.empty((0, 2))
    merged = np.empty((len(a) + len(b), 2))
    fitted = np.empty((len(merged) + 2, 2))
    i = 0
    while i < max(len(a) - 1, 1):
        a_last = _convex_until(a, i)
        j = 0
        while j < max(len(b) - 1, 1):
            b_last = _convex_until(b, j)
            count = _merge_slopes(a[i : a_last + 1], b[j : b_last + 1], merged)
            count = _write_over(merged[:count], lo, hi, steep, fitted)
            least = lower(least, fitted[:count], 0.0)
            j = max(b_last, 1)
        i = max(a_last, 1)
    return least


@kernel
def best_split(a: Floats, b: Floats, x: float) -> tuple[float, float]:
    """The least a(u) + b(x − u) at one x, and its u. It lies at a point of one or the other."""
    lo = max(a[0, X], x - b[-1, X])
    hi = min(a[-1, X], x - b[0, X])
    least = np.inf
    best = lo
    if lo > hi + NEAR:
        return least, best
    for k in range(len(a) + len(b)):
        u = a[k, X] if k < len(a) else x - b[k - len(a), X]
        if lo - NEAR <= u <= hi + NEAR:
            total = value_at(a, u, 0.0) + value_at(b, x - u, 0.0)
            if total < least:
                least = total
                best = u
    return least, best


@kernel_part
def _furthest_chord(line: Floats, first: int, tolerance: float) -> int:
    """The last point to which a chord from `first` passes within `tolerance` of those between."""
    least_slope = -np.inf
    most_slope = np.inf
    for k in range(first + 1, len(line)):
        width = line[k, X] - line[first, X]
        rise = line[k, Y] - line[first, Y]
        if not least_slope <= rise / width <= most_slope:
            return k - 1
        least_slope = max(least_slope, (rise - tolerance) / width)
        most_slope = min(most_slope, (rise + tolerance) / width)
    return len(line) - 1


@kernel
def thinned(line: Floats, tolerance: float) -> Floats:
    """With fewer points, nowhere above the line, and at most twice `tolerance` below it."""
    out = np.empty((len(line), 2))
    count = append(out, 0, line[0, X], line[0, Y])
    first = 0
    while first + 1 < len(line):
        last = _furthest_chord(line, first, tolerance)
        slope = (line[last, Y] - line[first, Y]) / (line[last, X] - line[first, X])
        excess = 0.0
        for k in range(first + 1, last):
            on_chord = line[first, Y] + slope * (line[k, X] - line[first, X])
            excess = max(excess, on_chord - line[k, Y])
        append(out, count, line[first, X], line[first, Y] - excess)
        count = append(out, count, line[last, X], line[last, Y] - excess)
        first = last
    return out[:count]
