"""A profile's results by bus and by line, under line limits."""

import numpy as np

from nedpf.model.profile_result import ProfileResult
from nedpf.reports.profile_tables import period_column
from nedpf.reports.tables import Table, branch_table


def lines_over_time(run: ProfileResult) -> Table:
    assert run.flow_mw is not None
    assert run.shadow_price is not None
    table = branch_table(run.case.grid(), None, None)
    del table["in_service"]
    return table | {
        "binding_hours": run.binding_hours,
        "highest_flow_mw": np.fmax.reduce(np.abs(run.flow_mw), axis=0),
        "highest_shadow_price": np.fmax.reduce(run.shadow_price, axis=0),
    }


def binding_lines_over_time(run: ProfileResult) -> Table:
    """The one that binds longest comes first."""
    table = lines_over_time(run)
    hours = table["binding_hours"]
    rows = np.argsort(-hours, kind="stable")[: np.count_nonzero(hours)]
    return {key: column[rows] for key, column in table.items()}


def buses_over_time(run: ProfileResult) -> Table:
    assert run.bus_price is not None
    periods = np.isfinite(run.bus_price).sum(axis=0)
    table = {
        "bus": run.case.grid().bus_labels,
        "lowest_price": np.fmin.reduce(run.bus_price, axis=0),
        "mean_price": np.nansum(run.bus_price, axis=0) / np.where(periods, periods, np.nan),
        "highest_price": np.fmax.reduce(run.bus_price, axis=0),
    }
    if run.shed_mw.any() and run.unserved_mw is not None:
        shed_mw = np.fmax(run.unserved_mw, 0.0).round(6)
        table["shed_mwh"] = shed_mw.sum(axis=0) * run.profile.step_h
    return table


def nodal_price_table(run: ProfileResult) -> Table:
    assert run.bus_price is not None
    unit = f"{run.case.currency}/MWh"
    numbers = run.case.grid().bus_labels
    prices = {f"bus {bus} ({unit})": run.bus_price[:, k] for k, bus in enumerate(numbers)}
    return period_column(run) | prices


def flow_table(run: ProfileResult) -> Table:
    assert run.flow_mw is not None
    network = run.case.grid()
    lines = range(len(network.branches))
    return period_column(run) | {f"{network.branch_name(k)} (MW)": run.flow_mw[:, k] for k in lines}
