"""Which tables a result gets. Pages, reports and notebooks all take them from here.

The keys are those of `nedpf.tables`, so programs depend on them.
"""

from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import Result
from nedpf.reports import place_tables, profile_tables, security, tables
from nedpf.reports.link_tables import link_table
from nedpf.reports.tables import Table

TITLES = {
    "units": "Units",
    "periods": "Periods",
    "fuels": "Fuels",
    "lines": "Lines",
    "buses": "Buses",
    "dc_lines": "DC lines",
    "binding_outages": "Line outages that bind",
}


def tables_of(result: Result | ProfileResult) -> dict[str, Table]:
    return _of_a_dispatch(result) if isinstance(result, Result) else _of_a_profile(result)


def _of_a_dispatch(result: Result) -> dict[str, Table]:
    found = {"units": tables.dispatch_table(result)}
    if result.flow or result.congestion:
        network = result.case.grid()
        found["lines"] = tables.branch_table(network, result.flow, result.congestion)
        if result.ac:
            found["lines"]["shadow_price"] = result.ac.shadow_price
        found["buses"] = tables.bus_table(network, result.flow, result)
        if len(network.live_links):
            found["dc_lines"] = link_table(network, result.link_mw)
    if result.binding_outages:
        found["binding_outages"] = security.binding_outage_table(result)
    return found


def _of_a_profile(run: ProfileResult) -> dict[str, Table]:
    found = {"units": profile_tables.energy_table(run), "periods": profile_tables.period_table(run)}
    if fuels := profile_tables.fuel_table(run):
        found["fuels"] = fuels
    if run.flow_mw is not None:
        found["lines"] = place_tables.lines_over_time(run)
        found["buses"] = place_tables.buses_over_time(run)
    if run.binding_outages:
        found["binding_outages"] = security.outages_over_time_table(run)
    return found
