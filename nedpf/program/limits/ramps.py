"""Each unit's change from one period to the next stays within its ramps."""

import numpy as np

from nedpf.model.ramps import Ramps
from nedpf.program.blocks.block import Block
from nedpf.program.builder import Builder
from nedpf.program.linear import Linear

RAMP = "ramp"


class Ramping(Block):
    """Ramps never give way: where they bind too hard, the balance takes the blame."""

    def __init__(
        self, builder: Builder, ramps: Ramps, p_mw: Linear, reserve_mw: Linear | None
    ) -> None:
        """`reserve_mw` is given where a unit must be able to deliver it within its ramp."""
        now_mw = p_mw.take(ramps.units)
        change_mw = now_mw - now_mw.earlier(np.nan_to_num(ramps.before_mw))
        builder.rows(RAMP, change_mw, floor=-ramps.fall_mw, ceiling=ramps.rise_mw)
        if reserve_mw:
            risen_mw = change_mw + reserve_mw.take(ramps.units)
            builder.rows("ramp with reserve", risen_mw, ceiling=ramps.rise_mw)
