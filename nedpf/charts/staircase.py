"""Many blocks of output as few steps, in which each layer keeps all its MW and all its cost."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nedpf.base.arrays import Floats, Ints
from nedpf.charts.style import drawn_prices

# Blocks are merged only within one of so many slices of the width, and one of the height.
_SLICES_ACROSS = 100
_SLICES_UP = 60
# Further slices begin so many blocks from the one at the demand, where people look closest.
_NEAR_DEMAND = np.array([-64, -16, -4, -1, 0, 1, 2, 5, 17, 65])


class Blocks(NamedTuple):
    """Blocks of output at one price each, to be stacked from `start_mw` upwards."""

    start_mw: float
    width_mw: Floats
    price: Floats
    unit: Ints

    def by_price(self) -> "Blocks":
        order = np.argsort(self.price, kind="stable")
        return Blocks(self.start_mw, self.width_mw[order], self.price[order], self.unit[order])

    @property
    def ends_mw(self) -> Floats:
        return self.start_mw + np.cumsum(self.width_mw)


class Steps(NamedTuple):
    """Step k runs from `edges_mw[k]` to `edges_mw[k + 1]`."""

    edges_mw: Floats
    price: Floats
    layer: Ints

    def outline(self, layer: int) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
        """The corners of one layer's steps. Single precision halves what the browser is sent."""
        is_own = self.layer == layer
        height = np.where(is_own, self.price, 0.0)
        # At each edge: the height to its left, and the height to its right.
        y = np.column_stack([np.append(0.0, height), np.append(height, 0.0)])
        corners = np.append(False, is_own) | np.append(is_own, False)
        x = np.repeat(self.edges_mw[corners], 2)
        return x.astype(np.float32), y[corners].ravel().astype(np.float32)


def merged_steps(blocks: Blocks, layer: Ints, demand_mw: float) -> Steps:
    """In each slice of the rising `blocks`, a step for each layer, at its mean price."""
    layers = int(layer.max()) + 1
    step = _slices(blocks, demand_mw) * layers + layer
    width_mw = np.bincount(step, blocks.width_mw)
    used = np.flatnonzero(width_mw)
    cost = np.bincount(step, blocks.width_mw * blocks.price)
    price = drawn_prices(cost[used] / width_mw[used])
    order = np.lexsort((price, used // layers))
    edges_mw = blocks.start_mw + np.append(0.0, np.cumsum(width_mw[used[order]]))
    return Steps(edges_mw, price[order], used[order] % layers)


def _slices(blocks: Blocks, demand_mw: float) -> Ints:
    """Each block's slice. Those around the demand, and the two ends, have one to themselves."""
    ends_mw = blocks.ends_mw
    price = blocks.price
    across = np.searchsorted(ends_mw, np.linspace(blocks.start_mw, ends_mw[-1], _SLICES_ACROSS))
    up = np.searchsorted(price, np.linspace(price[0], price[-1], _SLICES_UP))
    marginal = np.searchsorted(ends_mw, demand_mw) + _NEAR_DEMAND
    firsts = np.concatenate([across, up, marginal, [1, len(price) - 1]])
    is_first = np.zeros(len(price), bool)
    is_first[firsts.clip(0, len(price) - 1)] = True
    return np.cumsum(is_first)
