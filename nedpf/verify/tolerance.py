"""How near is near enough."""

import numpy as np

from nedpf.base.arrays import Floats


def tolerance_mw(demand_mw: Floats | float) -> Floats:
    return np.maximum(1e-6, 1e-9 * np.abs(demand_mw))
