"""What an answer takes for granted, for a reader who did not set it up."""

import numpy as np

from nedpf.base.words import count, listing, number, power
from nedpf.model.case import LARGEST, LARGEST_RUNNING, NETWORK, Case
from nedpf.model.currency import in_currency
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.reports.tables import Table
from nedpf.reports.wording import fleet_size
from nedpf.studies import choices

_NETWORK = {
    choices.IGNORED: "Its limits are not kept.",
    choices.LOSSES: "Its losses are counted, and its limits are not kept.",
    choices.LINES: "Line limits are kept, on the DC model.",
    choices.SECURE: "Line limits are kept on the DC model, and emergency ratings after any one "
    "outage.",
    choices.AC: "Line, voltage and reactive limits are kept, on the AC model.",
}
# By the fleet's fields. $ stands for the case's currency.
_RULES = {
    "p_prev": "Previous output (MW)",
    "ramp_up": "Ramp up (MW/h)",
    "ramp_down": "Ramp down (MW/h)",
    "reserve_max": "Most reserve (MW)",
    "co2": "CO2 (t/MWh)",
    "must_run": "Must run",
    "min_up": "Least time on (h)",
    "min_down": "Least time off (h)",
    "initial_hours": "Time on before (h)",
    "per_period": "Ramps and times count periods",
    "start_cost": "Start ($)",
    "warm_start_cost": "Warm start ($)",
    "cold_start_cost": "Cold start ($)",
    "stop_cost": "Stop ($)",
    "energy_mwh": "Storage (MWh)",
    "charge_efficiency": "Charging efficiency",
    "discharge_efficiency": "Discharging efficiency",
    "standing_loss": "Share lost in an hour",
    "energy_start_mwh": "First level (MWh)",
    "energy_end_mwh": "Last level (MWh)",
    "cyclic": "Ends as it starts",
}


def unit_rules(case: Case) -> Table:
    """What else the units were given, beside limits and costs. Empty if nothing."""
    fleet = case.fleet
    table: Table = {}
    if any(fleet.zones):
        table["Prohibited zones (MW)"] = [
            "; ".join(f"{number(lo)} to {number(hi)}" for lo, hi in zones) for zones in fleet.zones
        ]
    for field, title in _RULES.items():
        values = getattr(fleet, field)
        is_given = values if values.dtype == bool else ~np.isnan(values)
        if is_given.any():
            table[in_currency(title, case.currency)] = values
    return {"name": list(fleet.labels), **table} if table else {}


def assumptions(result: Result | ProfileResult) -> dict[str, str]:
    case = result.case
    if isinstance(result, Result):
        said = {"Demand": f"{power(result.demand_mw)}, not counting losses"}
    else:
        said = _over_time(result)
    said["Fleet"] = fleet_size(case.fleet)
    if out := [case.fleet.labels[i] for i in (~case.fleet.in_service).nonzero()[0]]:
        said["Out of service"] = listing(out, 20)
    said["Switching"] = "Units may switch off." if case.allow_off else "Every unit is on."
    said["Losses"] = _losses(case)
    said["Network"] = _NETWORK[choices.network_treatment(case)] if case.network else "None"
    said["Reserve"] = _reserve(result)
    said["Lost load"] = _lost_load(case)
    if case.carbon_price or case.fleet.has_co2.any():
        said["Carbon price"] = f"{number(case.carbon_price)} {case.currency}/t"
    said["Method"] = _method(result)
    return said


def _over_time(run: ProfileResult) -> dict[str, str]:
    profile = run.profile
    periods = (
        f"{count(len(profile), 'period')} of {profile.step_h * 60:g} minutes, from "
        f"{profile.label(0)} to {profile.label(len(profile) - 1)}"
    )
    demand = f"{power(run.demand_mw.min())} to {power(run.demand_mw.max())}, not counting losses"
    if profile.market_price is not None:
        demand = "None: the fleet sells and buys at the profile's price."
    ties = "Each period is dispatched by itself."
    if run.linked:
        ties = "Any ramps, start costs, minimum times and stored energy are kept."
    return {"Profile": periods, "Demand": demand, "Between periods": ties}


def _losses(case: Case) -> str:
    if case.losses == NETWORK:
        return "From an AC power flow"
    if case.fixed_losses_mw is None:
        return "By Kron's coefficients"
    return f"Fixed at {power(case.fixed_losses_mw)}" if case.fixed_losses_mw else "None"


def _reserve(result: Result | ProfileResult) -> str:
    case = result.case
    if isinstance(result, ProfileResult) and result.profile.reserve_mw is not None:
        reserve_mw = result.profile.reserve_mw
        return f"The profile's: {power(reserve_mw.min())} to {power(reserve_mw.max())}"
    if case.reserve_percent:
        return f"{number(case.reserve_percent)}% of the demand"
    if case.reserve_mw == LARGEST_RUNNING:
        return "Enough for the output of any running unit"
    if case.reserve_mw == LARGEST:
        return f"{power(case.required_reserve_mw)}, for the largest unit"
    return power(case.required_reserve_mw) if case.has_reserve else "None"


def _lost_load(case: Case) -> str:
    text = "The demand must be met."
    if case.lost_load:
        text = f"Load shed or a surplus costs {number(case.lost_load)} {case.currency}/MWh."
    if price := case.short_reserve_price:
        text += f" Reserve that is short costs {number(price)} {case.currency}/MW an hour."
    return text


def _method(result: Result | ProfileResult) -> str:
    if isinstance(result, ProfileResult) or not result.plain_search:
        return result.method
    settings = result.settings
    return (
        f"{result.method}, with a first step of {settings.step:g} rad, divided by "
        f"{settings.reduction:g} down to {settings.tolerance:g} rad"
    )
