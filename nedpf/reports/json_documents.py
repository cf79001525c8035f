"""Results as JSON. Keys may be added, but never removed or changed: programs depend on them."""

from typing import Any

from nedpf.grid.violations import violations
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import PowerFlow, Result
from nedpf.reports.link_tables import link_table
from nedpf.reports.nodal_prices import price_columns
from nedpf.reports.noise import without_noise
from nedpf.reports.place_tables import lines_over_time
from nedpf.reports.security import binding_outage_table, skipped_outage_table
from nedpf.reports.shortfalls import TITLES
from nedpf.reports.tables import (
    Table,
    binding_ac_line_table,
    binding_line_table,
    name_columns,
    values_of,
)

Document = dict[str, Any]


def records(table: Table) -> list[Document]:
    columns = [values_of(column) for column in table.values()]
    return [dict(zip(table, row, strict=True)) for row in zip(*columns, strict=True)]


def unit_columns(result: Result | ProfileResult) -> Table:
    if isinstance(result, ProfileResult):
        return _unit_columns_over_time(result)
    units = {
        **name_columns(result.case.fleet),
        "p_mw": result.p_mw,
        "cost": result.unit_cost,
        "penalty_factor": result.penalty_factor,
    }
    if result.reserve_mw is not None:
        units["reserve_mw"] = result.reserve_mw
    if result.ac:
        units["q_mvar"] = result.ac.q_mvar
    return units


def _unit_columns_over_time(run: ProfileResult) -> Table:
    return {
        **name_columns(run.case.fleet),
        "energy_mwh": run.energy_mwh,
        "cost": run.unit_cost,
        "starts": run.starts,
        "start_cost": run.unit_start_cost,
        "stop_cost": run.unit_stop_cost,
        "revenue": run.revenue,
        "curtailed_mwh": run.curtailed_mwh,
        "run_hours": run.run_hours,
        "fuel_use": run.fuel_use,
        "fuel_unit": run.case.fleet.fuel_unit,
    }


def period_columns(run: ProfileResult) -> Table:
    return {
        "demand_mw": run.demand_mw,
        "status": run.status,
        "cost": run.cost,
        "price": run.price,
        "shortfall_mw": run.shortfall_mw,
        "cause": [run.causes.get(t) for t in range(len(run.profile))],
        **{key: getattr(run, key) for key in TITLES},
    }


def result_document(result: Result) -> Document:
    document: Document = {
        "status": result.status,
        "method": result.method,
        "currency": result.case.currency,
        "cost": result.cost,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "price": result.price,
        "demand_mw": result.demand_mw,
        "losses_mw": result.losses_mw,
        **{key: getattr(result, key) for key in TITLES},
        "lost_load_cost": result.lost_load_cost,
        "stages": result.stages,
        "evaluations": result.evaluations,
        "notes": result.notes,
        "not_kept": result.not_kept,
    }
    if result.reserve_mw is not None:
        document["reserve_price"] = result.reserve_price
    if result.ac:
        document["binding_lines"] = records(binding_ac_line_table(result))
    document["units"] = records(unit_columns(result))
    if prices := price_columns(result):
        buses = {"bus": result.case.grid().bus_labels, "price": prices.pop("bus_price"), **prices}
        if result.ac and result.flow:
            buses |= {"vm_pu": result.flow.vm_pu, "va_deg": result.flow.va_deg}
        document["buses"] = records(buses)
    if congestion := result.congestion:
        network = result.case.grid()
        lines = binding_line_table(network, congestion)
        kept = ("line", "from_bus", "to_bus", "flow_mw", "rating_mw", "shadow_price")
        document["congestion_cost"] = congestion.cost
        document["binding_lines"] = records({key: lines[key] for key in kept})
    if result.link_mw is not None:
        document["dc_lines"] = records(link_table(result.case.grid(), result.link_mw))
    elif result.flow and len(result.flow.network.live_links):
        document["dc_lines"] = records(link_table(result.flow.network))
    return without_noise(document | _security(result))


def _security(result: Result | ProfileResult) -> Document:
    if not result.case.secure:
        return {}
    return {
        "security_cost": result.security_cost,
        "binding_outages": records(binding_outage_table(result)),
        "skipped_outages": records(skipped_outage_table(result.case.grid())),
    }


def profile_document(run: ProfileResult) -> Document:
    periods = period_columns(run)
    if run.bus_price is not None and run.flow_mw is not None:
        periods["bus_price"] = [values_of(row) for row in run.bus_price]
        periods["flow_mw"] = [values_of(row) for row in run.flow_mw]
    document: Document = {
        "status": run.overall_status,
        "currency": run.case.currency,
        "total_cost": run.total_cost,
        "start_cost": run.start_cost,
        "stop_cost": run.stop_cost,
        "lost_load_cost": run.lost_load_cost,
        "lower_bound": run.lower_bound,
        "gap": run.gap,
        "method": run.method,
        "step_h": run.profile.step_h,
        "notes": run.notes,
        "not_kept": run.not_kept,
        "periods": records(periods),
        "units": records(unit_columns(run)),
        "fuels": [
            {"fuel": fuel, **dict(zip(totals._fields, values_of(totals), strict=True))}
            for fuel, totals in run.by_fuel.items()
        ],
        **_security(run),
    }
    if run.bus_price is not None:
        lines = lines_over_time(run)
        kept = ("line", "from_bus", "to_bus", "rating_mw", "binding_hours")
        document["buses"] = records({"bus": run.case.grid().bus_labels})
        document["lines"] = records({key: lines[key] for key in kept})
    if run.link_mw is not None:
        links = run.case.grid().live_links
        ends = records({end: run.case.grid().called(links[end]) for end in ("from_bus", "to_bus")})
        document["dc_lines"] = [
            line | {"flow_mw": values_of(flow_mw)}
            for line, flow_mw in zip(ends, run.link_mw.T, strict=True)
        ]
    return without_noise(document)


def failed_flow_document(iterations: int) -> Document:
    return {"converged": False, "iterations": iterations, "losses_mw": None, "buses": []}


def flow_document(flow: PowerFlow, notes: tuple[str, ...]) -> Document:
    buses = {"bus": flow.network.bus_labels, "vm_pu": flow.vm_pu, "va_deg": flow.va_deg}
    document: Document = {
        "converged": True,
        "iterations": flow.iterations,
        "losses_mw": flow.losses_mw,
        "notes": [*notes, *flow.notes, *violations(flow)],
        "buses": records(buses),
    }
    if len(flow.network.live_links):
        document["dc_lines"] = records(link_table(flow.network))
    return without_noise(document)
