"""The few figures and remarks that head a result, on a page, in a report or in a notebook."""

from typing import NamedTuple

import numpy as np

from nedpf.base.words import count, listing, money, number, rounded
from nedpf.dispatch.not_kept import without_co2
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import INTERFACE_PRICE, RESERVE_PRICE, Result
from nedpf.reports import shortfalls
from nedpf.reports.congestion import rents_of
from nedpf.reports.display import display_of
from nedpf.reports.security import security_remark


class Metric(NamedTuple):
    label: str
    value: str
    help: str | None = None


def price_text(price: float | None, currency: str) -> str:
    if price is None:
        return "none"
    if 0 < abs(price) < 0.01:
        return f"{price:.4g} {currency}/MWh"
    decimals = 4 if abs(price) < 10 else 2
    return f"{price:,.{decimals}f} {currency}/MWh"


def _without_noise(price: float | None, result: Result) -> float | None:
    """A solver leaves a price of 0 a little to one side."""
    if price is None:
        return None
    slopes = np.abs(result.case.curves.slopes(result.p_mw))
    steepest = slopes[np.isfinite(slopes)].max(initial=0.0)
    return 0.0 if abs(price) < 1e-6 * min(steepest, 1.0) else price


def dispatch_metrics(result: Result) -> list[Metric]:
    currency = result.case.currency
    shown = price_text(_without_noise(result.price, result), currency)
    if result.proof:
        about = "Of the unit that takes a very small change. Non-convex costs have no true price."
        price = Metric("Incremental cost", shown, about)
    else:
        price = Metric("Marginal price", shown, "The cost of one more MW of demand.")
    served_mw = result.demand_mw - result.shed_mw
    average = (result.cost - result.lost_load_cost) / served_mw if served_mw > 0 else None
    return [
        Metric("Total cost", f"{money(result.cost)} {currency}/h"),
        price,
        Metric("Average cost", price_text(_without_noise(average, result), currency)),
        *(Metric(*amount) for amount in shortfalls.amounts(result)),
    ]


def profile_metrics(run: ProfileResult) -> list[Metric]:
    """None at all if no period is met."""
    if not run.met.any():
        return []
    currency = run.case.currency
    items = _totals(run)
    items += [Metric(*amount) for amount in shortfalls.amounts(run)]
    if run.renewable_share:
        about = "Of the energy served, what did not come from units that burn fuel."
        items.append(Metric("Renewable share", f"{run.renewable_share:.1%}", about))
    if not np.isnan(run.emissions_t).all():
        blank = without_co2(run.case.fleet)
        label = "CO2, where a rate is given" if blank else "CO2"
        items.append(Metric(label, f"{rounded(np.nansum(run.emissions_t))} t", blank or None))
    if run.case.allow_off and run.commitment:
        starts = count(int(run.starts.sum()), "start")
        about = "They are part of the total."
        items.append(Metric(f"Cost of {starts}", f"{money(run.start_cost)} {currency}", about))
    return items


def served_mwh(run: ProfileResult) -> float:
    return float((run.demand_mw - run.shed_mw)[run.met].sum() * run.profile.step_h)


def _totals(run: ProfileResult) -> list[Metric]:
    energy = display_of(run.case).energy
    currency = run.case.currency
    part = ""
    if not run.met.all():
        part = f" of {int(run.met.sum()):,} of {count(len(run.profile), 'period')}"
    if run.profile.market_price is not None:
        return [
            Metric(f"Profit{part}", f"{money(-run.total_cost)} {currency}"),
            Metric("Revenue", f"{money(run.revenue.sum())} {currency}", "Less what is bought."),
            Metric("Energy sold", energy(run.energy_mwh.sum()), "Less what is bought."),
        ]
    mwh = served_mwh(run)
    own_cost = run.total_cost - run.lost_load_cost
    average = price_text(own_cost / mwh if mwh > 0 else None, currency)
    about = "Without the cost of unserved energy and reserve." if run.lost_load_cost else None
    return [
        Metric(f"Cost{part}" if part else "Total cost", f"{money(run.total_cost)} {currency}"),
        Metric("Energy served", energy(mwh)),
        Metric("Average cost", average, about),
    ]


def lower_bound(result: Result | ProfileResult) -> str:
    """Empty if there is none."""
    if result.lower_bound is None:
        return ""
    unit = result.case.currency + ("/h" if isinstance(result, Result) else "")
    if isinstance(result, ProfileResult) and result.profile.market_price is not None:
        return f"The upper bound on the profit is {money(-result.lower_bound)} {unit}."
    return f"The lower bound on the cost is {money(result.lower_bound)} {unit}."


def _reserve_prices(result: Result) -> str:
    prices = zip(result.case.reserves, result.limit_prices[RESERVE_PRICE], strict=True)
    priced = [
        f"{row.name} at {price_text(price, result.case.currency)}" for row, price in prices if price
    ]
    return f"Reserves are priced: {listing(priced, 4)}." if priced else "No reserve has a price."


def reserves_over_time(run: ProfileResult) -> str:
    """Empty without reserve products."""
    market = run.reserve_market
    if not (run.case.holds_products and market and run.met.any()):
        return ""
    payment = market.payment
    if not (paid := np.flatnonzero(payment.round(2))).size:
        return "Reserve products are held, and none has a price."
    currency = run.case.currency
    most = paid[payment[paid].argmax()]
    share = "all" if len(paid) == 1 else f"with {money(payment[most])} {currency}"
    return (
        f"Units earn {money(payment.sum())} {currency} from reserve products, {share} from "
        f"{run.case.reserves[most].name}."
    )


def remarks(result: Result) -> str:
    """What else an engineer would want to know at a glance."""
    case = result.case
    parts = []
    if case.fixed_losses_mw is None:
        parts.append(f"Losses are {number(result.losses_mw)} MW.")
    elif case.fixed_losses_mw:
        parts.append(f"Losses are fixed at {number(case.fixed_losses_mw)} MW.")
    if case.holds_products:
        parts.append(_reserve_prices(result))
    elif result.reserve_price is not None:
        reserve_price = _without_noise(result.reserve_price, result)
        parts.append(f"Reserve is priced at {price_text(reserve_price, case.currency)}.")
    if result.congestion:
        if binding := _binding_limits(result):
            names = listing(binding, 3)
            cost = money(result.congestion.cost)
            parts.append(f"Congestion costs {cost} {case.currency}/h, at {names}.")
        elif not result.binding_outages:
            parts.append("No line limit binds.")
    if case.secure:
        parts.append(security_remark(result))
    if result.emissions_t is not None:
        parts.append(f"CO2 is {number(round(result.emissions_t, 1))} t/h.")
        if blank := without_co2(case.fleet):
            parts.append(blank)
    return " ".join(parts)


def _binding_limits(result: Result) -> list[str]:
    """The lines by their rent."""
    assert result.congestion
    network = result.case.grid()
    lines = np.flatnonzero(result.congestion.shadow_price)
    lines = lines[np.argsort(-rents_of(result).of_lines[lines], kind="stable")]
    interfaces = np.flatnonzero(result.limit_prices.get(INTERFACE_PRICE, []))
    return [
        *(f"interface {network.interfaces[k].name}" for k in interfaces),
        *map(network.branch_name, lines),
    ]


def search_remark(result: Result) -> str:
    """Empty if no search was run."""
    history = result.plain_search
    if history is None:
        return ""
    stages = count(int(history.stage[-1]), "stage")
    if not result.proof:
        return f"Hooke-Jeeves took {stages}."
    reached = f"{money(history.cost[-1])} {result.case.currency}/h"
    return f"By itself, Hooke-Jeeves took {stages} to reach {reached}."


def security_over_time(run: ProfileResult) -> str:
    """Empty unless the run is secure."""
    parts = []
    if run.security_cost is not None:
        cost = f"{money(run.security_cost)} {run.case.currency}"
        parts.append(f"Security costs {cost} more than line limits alone.")
    if run.case.secure and not run.binding_outages:
        parts.append("No outage binds in a period that is met.")
    return " ".join(parts)
