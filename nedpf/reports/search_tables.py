"""Tables about the search: its angles and history, the methods, and the paper's printed figures."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from nedpf.dispatch.api import solve
from nedpf.dispatch.convex import slack_of
from nedpf.model.case import Case
from nedpf.model.history import History, angles_of
from nedpf.model.result import Result
from nedpf.reports.catalogue.declaration import Table
from nedpf.search.formulation import Formulation


def angle_table(case: Case, history: History) -> Table:
    """The paper's slack has no angle."""
    ends_mw = history.p_mw[[0, -1]]
    theta = angles_of(ends_mw, case.curves.p_min, case.curves.p_max)
    theta[:, ~case.fleet.in_service] = np.nan
    theta[:, slack_of(case)] = np.nan
    return {
        "name": case.fleet.labels,
        "start_mw": ends_mw[0],
        "start_angle": theta[0],
        "final_angle": theta[1],
        "p_mw": ends_mw[1],
    }


def history_table(case: Case, history: History) -> Table:
    labels = case.fleet.labels
    table = {
        "stage": history.stage,
        "move": history.move,
        "cost": history.cost,
        "step": history.step,
        "slack": [labels[i] for i in history.slack.tolist()],
    }
    for label, p_mw in zip(labels, history.p_mw.T, strict=True):
        table[f"{label} (MW)"] = p_mw
    for label, theta in zip(labels, history.theta.T, strict=True):
        table[f"{label} (rad)"] = theta
    return table | {"evaluations": history.evaluations}


def formulation_table(case: Case, form: Formulation) -> Table:
    labels = [case.fleet.labels[i] for i in form.units[:-1].tolist()]
    columns = {f"M: {label}": column for label, column in zip(labels, form.M.T, strict=True)}
    return {"name": labels, "D (MW)": form.D, **columns, "V": form.V}


def _worst_broken_limit(result: Result) -> str:
    outside_mw = result.case.curves.outside_mw(result.p_mw)
    worst = int(outside_mw.argmax())
    if outside_mw[worst] > 1e-6:
        return f"{result.case.fleet.labels[worst]}, by {outside_mw[worst]:,.2f} MW"
    return "none"


def method_table(results: list[Result]) -> Table:
    return {
        "method": [result.method for result in results],
        "status": [result.status for result in results],
        "cost": np.array([result.cost for result in results]),
        "lower_bound": np.array([result.lower_bound for result in results], float),
        "limit_broken": [_worst_broken_limit(result) for result in results],
        "stages": [result.stages for result in results],
        "evaluations": [result.evaluations for result in results],
    }


def method_outputs_table(results: list[Result]) -> Table:
    fleet = results[0].case.fleet
    limits = {"name": fleet.labels, "p_min": fleet.curves.p_min, "p_max": fleet.curves.p_max}
    return limits | {f"{result.method} (MW)": result.p_mw for result in results}


def printed_table(printed: Mapping[str, Any], result: Result, form: Formulation) -> Table:
    """The numbers are text, since a column holds both a count and measurements."""
    names = result.case.fleet.names
    unit = f"{result.case.currency}/h"
    rows = [
        (f"Cost ({unit})", printed["cost"], result.cost),
        ("Stages", printed["stages"], result.stages),
    ]
    if "ac_cost" in printed:
        full_cost = solve(result.case, ac=True).cost
        rows.insert(1, (f"Table 5: AC optimal power flow ({unit})", printed["ac_cost"], full_cost))
    for key, label, computed in (
        ("p_mw", "Output of {} (MW)", result.p_mw),
        ("theta", "θ of {}, a search variable (rad)", form.angles(result.p_mw)),
        ("M_diagonal", "Diagonal of M for {}", form.M.diagonal()),
        ("V", "V for {}", form.V),
    ):
        # The slack has no angle, so some of these stop short of the last unit.
        for name, theirs, ours in zip(names, printed[key], computed.tolist(), strict=False):
            rows.append((label.format(name), theirs, ours))
    rows.append(("K", printed["K"], form.K))
    table: Table = {"figure": [], "printed": [], "computed": []}
    for figure, theirs, ours in rows:
        decimals = 0 if figure == "Stages" else 3
        table["figure"].append(figure)
        table["printed"].append(f"{theirs:,.{decimals}f}")
        table["computed"].append(f"{ours:,.{decimals}f}")
    return table
