"""Solving a coupled program: its schedule and prices, or the reason that it has none."""

from dataclasses import dataclass, replace

import numpy as np

from nedpf.dispatch.coupling import Coupling
from nedpf.exact.program import Program, least_violation, lower_bound, minimise
from nedpf.model.arrays import Floats
from nedpf.model.words import listing, number

NO_SOLUTION = (
    "The solver found no solution, though no limit need be broken by a noticeable amount. The case "
    "lies on the very edge of what is feasible: ease a limit a little."
)
_NOTICEABLE_MW = 1e-6


@dataclass(frozen=True, eq=False)
class Schedule:
    """Arrays are indexed by period first. `bound` is for the sum of the periods' costs in $/h."""

    p_mw: Floats
    price: Floats
    bus_price: Floats
    shadow_price: Floats
    reserve_price: Floats
    bound: float


@dataclass(frozen=True)
class Cause:
    """Why a period cannot be met. `shortfall_mw` is negative for a surplus."""

    text: str
    shortfall_mw: float | None


def best_schedule(
    coupling: Coupling, give_mw: Floats | None = None, *, priced: bool = True
) -> Schedule | None:
    """The least-cost schedule, with each row's limits eased by `give_mw`.

    Settling the prices at kinks takes a second run, which `priced` can spare.
    """
    program, scale = coupling.program, coupling.case.curves.typical_price
    # A little more than is needed leaves the eased program an interior.
    for margin_mw in (0.0,) if give_mw is None else (1e-4, 1e-2, 1.0):
        if give_mw is not None:
            eased = give_mw + margin_mw * np.sign(give_mw)
            floor, ceiling = coupling.program.floor, coupling.program.ceiling
            program = replace(
                program, floor=floor + eased.clip(max=0), ceiling=ceiling + eased.clip(0)
            )
        if solution := minimise(program, scale):
            break
    else:
        return None
    prices = _next_mw_prices(coupling, program, solution.prices) if priced else solution.prices
    bus_price, line_price, reserve_price = coupling.by_period(prices)
    bus_price = np.where(coupling.can_respond, bus_price, np.nan)
    shadow_price = np.zeros((coupling.periods, len(coupling.dc.shift_mw) if coupling.dc else 0))
    shadow_price[:, coupling.lines] = np.abs(line_price)
    loaded, noise = coupling.shares != 0, 1e-6 * scale
    return Schedule(
        p_mw=coupling.outputs(solution.x),
        price=bus_price[:, loaded] @ coupling.shares[loaded],
        bus_price=bus_price,
        shadow_price=np.where(shadow_price > noise, shadow_price, 0.0),
        reserve_price=np.where(reserve_price > noise, reserve_price, 0.0),
        bound=coupling.fixed_cost + lower_bound(program, solution.prices),
    )


def _next_mw_prices(coupling: Coupling, program: Program, found: Floats) -> Floats:
    """The prices at a hair more demand, or less where no more can be met.

    At a kink or a limit a whole range of prices is valid, and the solver may return any of them.
    """
    load_mw, scale = coupling.load.sum(axis=1), coupling.case.curves.typical_price
    hair_mw = np.maximum(1e-3, 1e-7 * np.abs(load_mw))
    is_full = load_mw + coupling.required_mw + 2 * hair_mw > coupling.hi.sum(axis=1)
    for direction in (np.where(is_full, -1.0, 1.0), np.full(len(load_mw), -1.0)):
        shift = np.zeros(len(program.floor))
        coupling.by_period(shift)[0][:] = np.outer(direction * hair_mw, coupling.shares)
        nudged = replace(program, floor=program.floor + shift, ceiling=program.ceiling + shift)
        if solution := minimise(nudged, scale, retry=False):
            is_kink = np.abs(solution.prices - found).max() > 1e-3 * scale
            return solution.prices if is_kink else found
    return found


def diagnose(coupling: Coupling) -> tuple[Floats | None, dict[int, Cause]]:
    """The least easing of rows that admits a schedule, and the cause in each period that needs it.

    The reserve gives way first, then the lines, then the load.
    """
    weights, load_mw = np.zeros((2, len(coupling.program.floor))), coupling.load.sum(axis=1)
    # Of two periods that could take the blame, the later does. One that fails anyway takes it all.
    blame = 1.0 + 0.1 * np.linspace(1.0, 0.0, coupling.periods)
    hopeless = (load_mw < coupling.lo.sum(axis=1) - 1e-6) | (
        load_mw > coupling.hi.sum(axis=1) + 1e-6
    )
    blame[hopeless] *= 1e-3 if coupling.ramps else 1.0
    for side, balance_weight in zip(weights, (300.0, 100.0), strict=True):
        balances, lines, reserve = coupling.by_period(side)
        balances[:, coupling.anchors] = balance_weight * blame[:, None]
        lines[:], reserve[:] = 3.0 * blame[:, None], 0.1 * blame
    give_mw = least_violation(coupling.program, weights)
    if give_mw is None:
        return None, {}
    give_mw[np.abs(give_mw) <= _NOTICEABLE_MW] = 0.0
    balances, lines, reserve = coupling.by_period(give_mw)
    failed = np.flatnonzero(balances.any(axis=1) | lines.any(axis=1) | (reserve != 0)).tolist()
    return give_mw, {t: _cause(coupling, t, balances[t], lines[t], reserve[t]) for t in failed}


def _cause(coupling: Coupling, t: int, balances: Floats, lines: Floats, reserve: float) -> Cause:
    texts, network = [], coupling.dc.network if coupling.dc else None
    for row in np.flatnonzero(balances)[:5]:
        island, is_split = coupling.island[row], len(coupling.anchors) > 1
        where = network.island_name(island) if network and is_split else "the fleet"
        inside = coupling.island[coupling.unit_rows] == island
        load = coupling.load[t, coupling.island == island].sum()
        reach = np.clip(load, coupling.lo[t, inside].sum(), coupling.hi[t, inside].sum())
        by_ramps = coupling.ramps and abs(load + balances[row] - reach) > 1e-3
        fault = "is short by" if balances[row] < 0 else "has a surplus of"
        texts.append(
            f"{'within its ramps, ' if by_ramps else ''}{where} {fault} "
            f"{number(abs(balances[row]))} MW against a load of {number(load)} MW."
        )
    if network and lines.any():
        worst = np.argsort(-np.abs(lines))[: np.count_nonzero(lines)]
        needs = (
            f"{network.branch_name(coupling.lines[k])} by {number(abs(lines[k]))} MW" for k in worst
        )
        texts.append(
            f"No dispatch keeps every line within its rating. The least overload is "
            f"{listing(needs, 5)}. Raise the ratings by that much, or change the demand."
        )
    if reserve:
        wanted = coupling.required_mw[t]
        texts.append(
            f"The reserve is short by {number(-reserve)} MW: the fleet can hold at most "
            f"{number(round(max(wanted + reserve, 0), 6))} of the {number(wanted)} MW required. "
            "Lower the requirement or the demand, or raise reserve_max."
        )
    shortfall = -balances.sum() if balances.any() else np.abs(lines).sum() - reserve
    return Cause(" ".join(text[0].upper() + text[1:] for text in texts), float(shortfall))
