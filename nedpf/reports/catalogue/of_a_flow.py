"""The quantities of an AC power flow, by itself or under a dispatch."""

from nedpf.grid import violations
from nedpf.model.links import link_losses_mw
from nedpf.model.result import PowerFlow
from nedpf.reports.catalogue import of_a_network as network
from nedpf.reports.catalogue.declaration import Quantity, Table

# Adding 0 turns −0 into 0.
FLOW_AT_BUSES: list[Quantity[PowerFlow]] = [
    Quantity("vm_pu", "Voltage (p.u.)", 4),
    Quantity("va_deg", "Angle (°)", 3),
    Quantity("generation_mw", "Generation (MW)", 2, lambda f: f.generation.real.round(9) + 0.0),
    Quantity("generation_mvar", "Generation (MVAr)", 2, lambda f: f.generation.imag.round(9) + 0.0),
    Quantity("load_mw", "Load (MW)", 2, "load.real"),
    Quantity("load_mvar", "Load (MVAr)", 2, "load.imag"),
    Quantity("voltage_excess_pu", "Past voltage limit (p.u.)", 4, violations.voltage_excess_pu),
    Quantity(
        "reactive_excess_mvar", "Past reactive limit (MVAr)", 2, violations.reactive_excess_mvar
    ),
]


def flow_tables(flow: PowerFlow) -> dict[str, Table]:
    """Its DC lines are at their scheduled flows."""
    buses = {each.key: each.of(flow) for each in FLOW_AT_BUSES}
    tables = {"buses": {"bus": flow.network.bus_labels, **buses}}
    if network.has_dc_lines(flow):
        flow_mw = flow.network.live_links["p_mw"]
        tables["dc_lines"] = {
            **{each.key: each.of(flow) for each in network.DC_LINE_ENDS},
            "flow_mw": flow_mw,
            "losses_mw": link_losses_mw(flow.network, flow_mw),
            **{each.key: each.of(flow) for each in network.DC_LINE_LIMITS},
        }
    return tables
