"""Every quantity of one period's result."""

from collections.abc import Callable
from typing import Any

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.grid import violations
from nedpf.model.links import link_losses_mw
from nedpf.model.result import PowerFlow, Result
from nedpf.reports.catalogue import of_a_network as network
from nedpf.reports.catalogue import of_areas, of_congestion, of_reserves
from nedpf.reports.catalogue.declaration import Catalogue, Quantity, Subject
from nedpf.reports.catalogue.of_a_flow import FLOW_AT_BUSES
from nedpf.reports.nodal_prices import price_columns
from nedpf.reports.wording import unit_states


def _incremental_cost(result: Result) -> Floats:
    down, up = result.case.curves.slopes(result.p_mw)
    return np.select([np.isfinite(up), np.isfinite(down)], [up, down], np.nan)


def _price_at_each_unit(result: Result) -> Floats:
    fleet = result.case.fleet
    prices = price_columns(result)["bus_price"][result.case.grid().rows_of(fleet)]
    return np.where(fleet.in_service, prices, np.nan)


def _nodal(result: Result) -> object:
    return result.ac or result.congestion


def _is_on_a_network(result: Result) -> bool:
    return bool(result.flow or result.congestion)


def _has_both_flows(result: Result) -> bool:
    return bool(result.flow and result.congestion)


def _of_its_flow(value: Callable[[PowerFlow], Any]) -> Callable[[Result], Any]:
    return lambda result: value(result.flow) if result.flow else None


def _part_of_the_price(key: str, label: str, json_key: str = "") -> Quantity[Result]:
    return Quantity(
        key, label, 2, lambda result: price_columns(result)[key], needs=_nodal, json_key=json_key
    )


def _ac_loading(flow: PowerFlow) -> Floats:
    return violations.loading_percent(flow.network, violations.apparent_mva(flow))


def flow_mw(result: Result) -> Floats:
    """Under line limits it is the DC model's."""
    if result.congestion:
        return result.congestion.flow_mw
    assert result.flow
    return result.flow.into_from.real


def _loading(result: Result) -> Floats:
    if result.flow and not result.congestion:
        return _ac_loading(result.flow)
    return violations.loading_percent(result.case.grid(), flow_mw(result))


def _shadow_price(result: Result) -> Floats:
    nodal = result.ac or result.congestion
    assert nodal
    return nodal.shadow_price


def _link_mw(result: Result) -> Floats:
    """As scheduled, unless they were dispatched."""
    return result.case.grid().live_links["p_mw"] if result.link_mw is None else result.link_mw


_PRICED = "case.short_reserve_price"
_FIGURES: list[Quantity[Result]] = [
    Quantity("status", "Status"),
    Quantity("method", "Method"),
    Quantity("currency", "Currency", None, "case.currency", matters=lambda _: False),
    Quantity("period", "Period", None, "case.in_period.label", needs="case.in_period"),
    Quantity("demand_mw", "Demand (MW)", 2),
    Quantity("losses_mw", "Losses (MW)", 3),
    Quantity("cost", "Total cost ($/h)", 2),
    Quantity("lower_bound", "Lower bound ($/h)", 2),
    Quantity("gap", "Relative gap", 6),
    Quantity("price", "Marginal price ($/MWh)", 4),
    Quantity("shed_mw", "Load shed (MW)", 2, matters=_PRICED),
    Quantity("surplus_mw", "Surplus dumped (MW)", 2, matters=_PRICED),
    Quantity("reserve_short_mw", "Reserve short (MW)", 2, matters=_PRICED),
    Quantity(
        "lost_load_cost",
        "Cost of unserved energy and reserve ($/h)",
        2,
        item="Cost of what is short, included ($/h)",
        matters=_PRICED,
    ),
    Quantity("reserve_price", "Reserve price ($/MWh)", 4, needs="reserve_price"),
    Quantity(
        "congestion_cost", "Cost of congestion ($/h)", 2, "congestion.cost", needs="congestion"
    ),
    *of_congestion.OF_A_DISPATCH.figures,
    Quantity("security_cost", "Cost of security ($/h)", 2, needs="case.secure"),
    Quantity("emissions_t", "CO2 (t/h)", 2, matters="emissions_t"),
    Quantity("stages", "Stages of the search", matters="history"),
    Quantity("evaluations", "Evaluations", matters="history"),
]

_UNITS: list[Quantity[Result]] = [
    Quantity("name", "Unit", None, "case.fleet.names"),
    Quantity("alias", "Alias", None, "case.fleet.alias", needs=lambda r: any(r.case.fleet.alias)),
    Quantity("p_mw", "Output (MW)", 3),
    Quantity("state", "State", None, unit_states),
    Quantity("p_min", "Minimum (MW)", 2, "case.fleet.curves.p_min"),
    Quantity("p_max", "Maximum (MW)", 2, "case.fleet.curves.p_max"),
    Quantity("cost", "Cost ($/h)", 2, "unit_cost"),
    Quantity("incremental_cost", "Incremental cost ($/MWh)", 4, _incremental_cost),
    Quantity(
        "penalty_factor", "Penalty factor", 4, matters=lambda r: r.case.fixed_losses_mw is None
    ),
    Quantity("reserve_mw", "Reserve (MW)", 2, needs="reserve_mw"),
    of_reserves.unit_revenue("reserve_revenue_per_h", "Reserve revenue ($/h)"),
    Quantity("q_mvar", "Output (MVAr)", 2, "ac.q_mvar", needs="ac"),
    Quantity("bus_price", "LMP ($/MWh)", 2, _price_at_each_unit, needs=_nodal),
    Quantity(
        "emissions_t_per_h",
        "CO2 (t/h)",
        2,
        lambda r: r.case.fleet.emissions_t(r.p_mw, r.case.is_on(r.p_mw)),
        needs="emissions_t",
    ),
]

_BUSES: list[Quantity[Result]] = [
    Quantity("bus", "Bus", None, "case.network.bus_labels"),
    _part_of_the_price("bus_price", "LMP ($/MWh)", json_key="price"),
    _part_of_the_price("energy_price", "Energy ($/MWh)"),
    _part_of_the_price("loss_price", "Losses ($/MWh)"),
    _part_of_the_price("congestion_price", "Congestion ($/MWh)"),
    *(
        Quantity(each.key, each.label, each.decimals, _of_its_flow(each.of), needs="flow")
        for each in FLOW_AT_BUSES
    ),
]

_LINES: list[Quantity[Result]] = [
    *network.LINE,
    Quantity("flow_mw", "Flow (MW)", 2, flow_mw),
    Quantity("loading_percent", "Loading (%)", 1, _loading),
    Quantity("shadow_price", "Shadow price ($/MWh)", 2, _shadow_price, needs=_nodal),
    of_congestion.OF_A_DISPATCH.of_lines,
    Quantity("ac_flow_mw", "AC flow (MW)", 2, "flow.into_from.real", needs=_has_both_flows),
    Quantity(
        "ac_loading_percent", "AC loading (%)", 1, _of_its_flow(_ac_loading), needs=_has_both_flows
    ),
    Quantity("flow_mvar", "Flow (MVAr)", 2, "flow.into_from.imag", needs="flow"),
    Quantity(
        "losses_mw",
        "Losses (MW)",
        3,
        _of_its_flow(lambda f: (f.into_from + f.into_to).real),
        needs="flow",
    ),
    Quantity("in_service", "In service", None, "case.network.live"),
]

_DC_LINES: list[Quantity[Result]] = [
    *network.DC_LINE_ENDS,
    Quantity("flow_mw", "Flow (MW)", 2, _link_mw),
    Quantity("losses_mw", "Losses (MW)", 3, lambda r: link_losses_mw(r.case.grid(), _link_mw(r))),
    *network.DC_LINE_LIMITS,
]

_INTERFACES: list[Quantity[Result]] = [
    *network.INTERFACE,
    Quantity("flow_mw", "Flow (MW)", 2, lambda r: r.case.grid().interface_signs @ flow_mw(r)),
    Quantity("shadow_price", "Shadow price ($/MWh)", 2, network.interface_prices),
]

DISPATCH: Catalogue[Result] = Catalogue(
    _FIGURES,
    [
        Subject("units", "Units", _UNITS, index="name", sheet="Results", sums_to_the_total=True),
        *of_reserves.OF_A_DISPATCH,
        Subject(
            "lines",
            "Lines",
            _LINES,
            needs=_is_on_a_network,
            index="line",
            sheet="Branches",
            only_where="shadow_price",
        ),
        Subject("buses", "Buses", _BUSES, needs=_is_on_a_network, index="bus"),
        of_areas.OF_A_DISPATCH,
        of_congestion.OF_A_DISPATCH.ranking,
        Subject(
            "dc_lines",
            "DC lines",
            _DC_LINES,
            needs=lambda r: _is_on_a_network(r) and network.has_dc_lines(r),
        ),
        Subject(
            "interfaces",
            "Interfaces",
            _INTERFACES,
            needs=network.interface_prices,
            index="interface",
        ),
        Subject(
            "binding_outages",
            "Binding contingencies",
            network.BINDING_OUTAGE,
            needs="case.secure",
            sheet="Binding outages",
        ),
        network.SKIPPED_OUTAGES,
    ],
)
