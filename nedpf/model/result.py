"""A verified dispatch, and the evidence that comes with it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from nedpf.base.arrays import Bools, Complexes, Floats, Ints, freeze_arrays
from nedpf.base.jupyter import HasHeadline
from nedpf.model.case import Case
from nedpf.model.curves import Curves
from nedpf.model.fleet import Fleet
from nedpf.model.history import History
from nedpf.model.instance import Instance
from nedpf.model.links import link_losses_mw
from nedpf.model.network import Network
from nedpf.model.reserve_market import ReserveMarket
from nedpf.model.security import BindingOutage, skipped_outages
from nedpf.model.settings import Settings

OPTIMAL = "optimal"
LOCAL_OPTIMUM = "local-optimum"
BEST_FOUND = "best-found"
LIMIT_BROKEN = "limit-broken"
INFEASIBLE = "infeasible"
UNSOLVED = "unsolved"
QUADRATIC_PROGRAM = "quadratic-program"
MIXED_INTEGER = "mixed-integer"
DYNAMIC_PROGRAM = "dynamic-programming"
DYNAMIC_SEARCH = "dynamic-search"
INTERIOR_POINT = "interior-point"
RESERVE_PRICE = "reserve"
INTERFACE_PRICE = "interfaces"
# The relative gap within which an answer counts as proved.
PROVED_GAP = 1e-6


def relative_gap(cost: Floats | float, bound: Floats | float, curves: Curves) -> Floats:
    """(cost − bound) / |cost|. A cost of almost 0 counts as that of a typical kW."""
    return np.asarray((cost - bound) / np.maximum(np.abs(cost), 1e-3 * curves.typical_price))


@dataclass(frozen=True, eq=False)
class PowerFlow:
    """A converged AC power flow. Complex power is in MW and MVAr, into the network or branch.

    `p_mw` is each unit's output after `imbalance_mw` has been taken up. `mismatch_mw` is the
    worst mismatch at the start and after each iteration.
    """

    network: Network
    method: str
    voltage: Complexes
    generation: Complexes
    load: Complexes
    into_from: Complexes
    into_to: Complexes
    p_mw: Floats
    imbalance_mw: float
    mismatch_mw: Floats
    holds_voltage: Bools
    notes: tuple[str, ...]
    fleet: Fleet

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def iterations(self) -> int:
        return len(self.mismatch_mw) - 1

    @property
    def vm_pu(self) -> Floats:
        return np.abs(self.voltage)

    @property
    def va_deg(self) -> Floats:
        return np.angle(self.voltage, deg=True)

    @property
    def losses_mw(self) -> float:
        """The losses in branches."""
        return float((self.into_from + self.into_to).real.sum())

    @property
    def total_losses_mw(self) -> float:
        """What the units supply beyond the load: branches, shunts and DC lines."""
        network = self.network
        links_mw = link_losses_mw(network, network.live_links["p_mw"]).sum()
        return self.losses_mw + float(network.buses["g_mw"] @ self.vm_pu**2 + links_mw)


@dataclass(frozen=True, eq=False)
class Congestion:
    """Prices by bus (NaN where no unit can serve it), and DC flows and shadow prices by branch."""

    bus_price: Floats
    flow_mw: Floats
    shadow_price: Floats
    cost: float


@dataclass(frozen=True, eq=False)
class AcDispatch:
    """`q_mvar` is by unit, `shadow_price` by branch, and the rest by bus (NaN where it is dead).

    `loss_factor` is the rise in losses for one more MW at a bus, served from the row `reference`.
    """

    q_mvar: Floats
    bus_price: Floats
    loss_factor: Floats
    reference: Ints
    shadow_price: Floats

    def __post_init__(self) -> None:
        freeze_arrays(self)


@dataclass(frozen=True, eq=False)
class Proof:
    """How a non-convex answer was reached. `best` and `bound` are costs after `nodes` nodes."""

    nodes: Floats
    best: Floats
    bound: Floats
    found_by: str
    start_costs: Floats
    plain: History | None


@dataclass(frozen=True, eq=False, repr=False)
class Result(HasHeadline):
    """docs/api.md describes the fields. Arrays have one entry for each unit, in file order.

    `unserved_mw` is by bus under line limits: load that is shed (+), or a surplus (−).
    `limit_prices` has each limit's own, by item. `held_mw` is by reserve product and unit.
    """

    case: Case
    settings: Settings
    status: str
    method: str
    cost: float
    lower_bound: float | None
    gap: float | None
    price: float | None
    demand_mw: float
    losses_mw: float
    p_mw: Floats
    unit_cost: Floats
    penalty_factor: Floats
    reserve_mw: Floats | None
    stages: int
    evaluations: int
    notes: tuple[str, ...]
    not_kept: tuple[str, ...]
    history: History | None
    proof: Proof | None
    flow: PowerFlow | None
    congestion: Congestion | None
    link_mw: Floats | None = None
    binding_outages: tuple[BindingOutage, ...] = ()
    security_cost: float | None = None
    ac: AcDispatch | None = None
    unserved_mw: Floats | None = None
    shed_mw: float = 0.0
    surplus_mw: float = 0.0
    reserve_short_mw: float = 0.0
    lost_load_cost: float = 0.0
    limit_prices: Mapping[str, Floats] = field(default_factory=dict)
    held_mw: Floats | None = None

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def __repr__(self) -> str:
        return f"Result({self.status!r}, cost={self.cost}, price={self.price})"

    @property
    def reserve_price(self) -> float | None:
        """None unless there is just one."""
        prices = self.limit_prices.get(RESERVE_PRICE)
        return None if prices is None or len(prices) > 1 else float(prices[0])

    @cached_property
    def reserve_market(self) -> ReserveMarket | None:
        if self.held_mw is None:
            return None
        reserves = Instance.of_one_period(self.case, self.demand_mw).reserves
        price = self.limit_prices[RESERVE_PRICE]
        takes_a_price = self.case.market_price is not None
        return ReserveMarket(reserves, self.held_mw[None], price[None], 1.0, takes_a_price)

    @property
    def skipped_outages(self) -> tuple[int, ...]:
        return skipped_outages(self.case)

    @property
    def plain_search(self) -> History | None:
        """Of a proof's many searches, the one from the default start."""
        if self.proof and self.proof.plain:
            return self.proof.plain
        return self.history

    @property
    def emissions_t(self) -> float | None:
        """Tonnes of CO2 an hour, or None where no unit has a rate."""
        fleet = self.case.fleet
        if not fleet.has_co2.any():
            return None
        return float(np.nansum(fleet.emissions_t(self.p_mw, self.case.is_on(self.p_mw))))
