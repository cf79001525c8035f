"""What the search over a profile works on."""

from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Floats, Ints, Records

# The outputs of two units in one period, and the cheapest way to them from the first period.
CHOICE = np.dtype([("own", "f8"), ("slack", "f8"), ("cost", "f8"), ("previous", "i8")])
MOST_CHOICES = 128
MOST_TARGETS = 256


class Problem(NamedTuple):
    """Arrays are indexed [period, unit]. The last unit is unserved energy, or a surplus.

    Unit i owns `ranges[first[t, i]:first[t, i + 1]]`. `before_mw` is NaN where it is not known.
    """

    ranges: Records
    first: Ints
    fall_mw: Floats
    rise_mw: Floats
    before_mw: Floats
    loss_b: Floats  # Empty for fixed losses.
    loss_b0: Floats
    penalty: float  # For each MW outside a unit's ranges.
    prices_unserved: bool  # False if its price is only that penalty.


class TradeState(NamedTuple):
    p_mw: Floats
    surcharge: Floats  # A kick's price on each output.
    is_stale: Ints  # By pair: 1 if either unit has moved since the two last traded.
    choices: Records  # CHOICE, [period, k]
    targets_mw: Floats  # Where one unit might go in one period.
    counts: Ints  # The choices in each period.
    trades: Ints  # One number: how many have been tried.
