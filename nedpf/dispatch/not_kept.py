"""What a case holds that could change the answer, and that a run leaves out."""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.words import count, listing, number
from nedpf.model.case import NETWORK, Case
from nedpf.model.fleet import Fleet
from nedpf.model.memory import same_at_any_demand
from nedpf.model.notes import GRAVE, Note, by_weight
from nedpf.model.reactive import unit_range
from nedpf.program.limits import LIMITS, spanning_limits


@same_at_any_demand
def not_kept(case: Case, *, over_time: bool = False, linked: bool = False) -> tuple[str, ...]:
    """`over_time` is for a profile, and `linked` for one whose periods are tied together."""
    sentences = [*case.not_kept, *_of_time(case, over_time, linked), *_of_network(case)]
    sentences += [sentence for limit in LIMITS for sentence in limit.left_out(case)]
    if (unsized := np.flatnonzero(case.fleet.lacks_maximum)).size:
        names = listing((case.fleet.names[i] for i in unsized), 4)
        text = f"With no maximum, and no MW from a profile, nothing comes from {names}."
        sentences.append(Note(text, weight=GRAVE))
    if case.carbon_price and (blank := without_co2(case.fleet)):
        sentences.append(blank)
    return by_weight(sentences)


def negative_losses(case: Case, losses_mw: Floats) -> tuple[str, ...]:
    """Kron's formula gives them where a coefficient is wrong, or far from where it was fitted."""
    least_mw = float(np.min(losses_mw, initial=0.0))
    if case.losses == NETWORK or case.losses.is_fixed or least_mw > -1e-4:
        return ()
    text = (
        f"The losses come out below 0, at {number(least_mw)} MW, so power is gained from nothing. "
        "Check the loss coefficients."
    )
    return (Note(text, weight=GRAVE),)


def without_co2(fleet: Fleet) -> str:
    """Empty if every unit that runs has a rate."""
    blank = np.flatnonzero(~fleet.has_co2 & fleet.in_service)
    if not blank.size:
        return ""
    return f"With no co2 rate, CO2 is counted as 0 for {listing(fleet.names[i] for i in blank)}."


def _of_time(case: Case, over_time: bool, linked: bool) -> list[str]:
    fleet = case.fleet
    sentences = []
    why = "each period is dispatched by itself" if over_time else "they need a profile"
    if case.in_period:
        why = "one period is dispatched by itself"
    if fleet.has_ramps and over_time and not linked:
        sentences.append(f"Ramps are not modelled: {why}.")
    if fleet.has_ramps and not over_time and case.allow_off and not np.isnan(fleet.p_prev).all():
        sentences.append(
            "Ramps do not stop a unit from switching off, or from starting at its minimum."
        )
    if fleet.has_switching_rules and not (linked and case.allow_off):
        reason = why if case.allow_off else "every unit is on throughout"
        sentences.append(f"Start costs and minimum up and down times are not applied: {reason}.")
        if (units := np.flatnonzero((fleet.stop_cost > 0) & fleet.in_service)).size:
            names = listing((fleet.names[i] for i in units), 4)
            sentences.append(f"Stop costs are not applied ({names}).")
    if (stores := np.flatnonzero(fleet.is_store & fleet.in_service)).size and not linked:
        names = listing((fleet.names[i] for i in stores), 4)
        sentences.append(f"Limits on stored energy are not applied to {names}: {why}.")
    if case.ramps_count_reserve and not (linked and case.allow_off):
        sentences.append("Reserve is not limited by the ramps.")
    if not linked and (spanning := spanning_limits(case)):
        sentences.append(f"The limit on {listing(spanning)} is not applied: {why}.")
    if not over_time:
        sentences += without_own_profile(case)
    return sentences


def without_own_profile(case: Case) -> list[str]:
    """For a case whose profile holds requirements, and is more than an example of a day."""
    own = case.profile
    if own is None or case.in_period:
        return []
    sentences = []
    if own.least_mw is not None or own.reserve_mw is not None:
        sentences.append("The available MW and the reserve in the case's profile are not applied.")
    elif own.capped.size:
        names = listing((case.fleet.names[i] for i in own.capped), 3)
        sentences.append(f"The MW available in the case's profile are not applied to {names}.")
    if own.prices or own.fuel_prices or own.market_price is not None:
        sentences.append("The prices in the case's profile are not applied.")
    if case.holds_products and (own.reserve_requirements or own.reserve_prices):
        sentences.append("The reserves are as in their table, and not as in the case's profile.")
    return sentences


def _of_outages(case: Case) -> list[str]:
    network = case.grid()
    if not case.secure:
        emergency_mw = network.branches["emergency_mw"]
        differs = (emergency_mw > 0) & (emergency_mw != network.branches["rating_mw"])
        if rated := int(np.sum(differs & np.isfinite(network.emergency_rating_mw))):
            return [
                "N-1 security is off, which leaves out the emergency ratings of "
                f"{count(rated, 'line')}."
            ]
        return []
    sentences = []
    if (skipped := np.flatnonzero(network.splits)).size:
        names = listing(map(network.branch_name, skipped), 3)
        sentences.append(f"Outages that would split the network are skipped: {names}.")
    if network.has_angle_limit.any():
        sentences.append("Angle limits are not applied after an outage.")
    if len(network.live_links):
        sentences.append("The loss of a DC line is not among the outages.")
    return sentences


def _of_flexible_loads(case: Case) -> list[str]:
    """MATPOWER ties the MVAr of such a load to its MW."""
    fleet = case.fleet
    is_load = (fleet.curves.p_min < 0) & (fleet.curves.p_max == 0)
    lo_mvar, hi_mvar = unit_range(case.grid(), fleet)
    loads = np.flatnonzero(is_load & (lo_mvar < hi_mvar))
    if not loads.size:
        return []
    names = listing((fleet.names[i] for i in loads), 4)
    return [f"Flexible loads are not held to a constant power factor: {names}."]


def _of_network(case: Case) -> list[str]:
    network = case.network
    if network is None:
        return []
    if case.ac:
        return _of_flexible_loads(case)
    sentences = []
    if not case.line_limits:
        limits = []
        if rated := int(np.sum(network.live & (network.branches["rating_mw"] > 0))):
            limits.append(f"the ratings of {count(rated, 'line')}")
        if angled := int(network.has_angle_limit.sum()):
            limits.append(f"the angle limits of {count(angled, 'line')}")
        if limits:
            sentences.append(f"Line limits are off, which leaves out {listing(limits)}.")
        islands = len(np.unique(network.island[network.connected]))
        if islands > 1 and case.losses != NETWORK:
            sentences.append(f"The network's {islands:,} islands are dispatched as one.")
    if len(network.live_links) and not case.line_limits:
        sentences.append(_of_links(case))
    sentences += _of_outages(case)
    if case.has_reserve:
        sentences.append("Reserve is not checked against islands and lines.")
    sentences.append("Voltage and reactive limits are not enforced.")
    return sentences


def _of_links(case: Case) -> str:
    links = case.grid().live_links
    ends = listing(map(case.grid().between, links), 4)
    if case.losses == NETWORK:
        return f"DC lines are held at their scheduled flows, and not dispatched: {ends}."
    return f"DC lines are not dispatched, and their limits and losses are left out: {ends}."
