"""An AC optimal power flow in per unit, over the buses that are energised."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from nedpf.base.arrays import Complexes, Floats, Ints
from nedpf.grid.ac_model import AcModel


class Sources(NamedTuple):
    """Variables y in lo ≤ y ≤ hi that cost Σ ½·curvature·y² + slope·y, in $/h.

    `matrix @ y + fixed` is what they inject: P at every bus of the network, then Q.
    """

    matrix: csr_array
    fixed: Floats
    lo: Floats
    hi: Floats
    slope: Floats
    curvature: Floats

    @property
    def typical_price(self) -> float:
        """The size of the dearer units' costs, which scales the problem."""
        prices = np.abs(self.slope) + np.abs(
            self.curvature * np.where(self.curvature, self.hi, 0.0)
        )
        return float(np.quantile(prices[prices > 0], 0.8)) if prices.any() else 1.0


class Ends(NamedTuple):
    """Both ends of every live branch: the from ends, then the to ends.

    The power into an end is V_near²·own + V_near·V_far·mutual·exp(j·(θ_near − θ_far)).
    """

    near: Ints
    far: Ints
    own: Complexes
    mutual: Complexes
    rating: Floats


@dataclass(frozen=True, eq=False)
class OpfProblem:
    """Buses are numbered by their place in `buses`, and branches by theirs in `branches`.

    `demand` is the load less what is injected whatever y is: P at each bus, then Q. Angles are in
    radians, and a missing limit is infinite.
    """

    model: AcModel
    buses: Ints
    branches: Ints
    references: Ints
    ends: Ends
    shunt: Complexes
    demand: Floats
    v_min: Floats
    v_max: Floats
    angle_min: Floats
    angle_max: Floats
    sources: Sources


def opf_problem(model: AcModel, load_mva: Complexes, sources: Sources) -> OpfProblem:
    network = model.network
    base_mva = network.base_mva
    buses = np.flatnonzero(model.energised)
    place = np.cumsum(model.energised) - 1
    branches = np.flatnonzero(network.live & model.energised[network.ends[0]])
    start, end = (place[rows[branches]] for rows in network.ends)
    y = model.two_ports
    table = network.branches[branches]
    rating = np.where(table["rating_mw"] > 0, table["rating_mw"] / base_mva, np.inf)
    ends = Ends(
        near=np.concatenate([start, end]),
        far=np.concatenate([end, start]),
        own=np.concatenate([y.from_from[branches], y.to_to[branches]]).conj(),
        mutual=np.concatenate([y.from_to[branches], y.to_from[branches]]).conj(),
        rating=np.tile(rating, 2),
    )
    rows = np.concatenate([buses, buses + len(network.buses)])
    load = np.concatenate([load_mva.real, load_mva.imag]) / base_mva
    own = network.buses[buses]
    return OpfProblem(
        model=model,
        buses=buses,
        branches=branches,
        references=place[model.references],
        ends=ends,
        shunt=(own["g_mw"] - 1j * own["b_mvar"]) / base_mva,
        demand=(load - sources.fixed)[rows],
        # Limits that are missing or absurd still have to keep a voltage above 0 and finite.
        v_min=np.clip(own["v_min_pu"], 0.05, 3.0),
        v_max=np.clip(own["v_max_pu"], 0.05, 3.0),
        angle_min=np.radians(table["angle_min_deg"]),
        angle_max=np.radians(table["angle_max_deg"]),
        sources=sources._replace(matrix=sources.matrix[rows]),
    )
