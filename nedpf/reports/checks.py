"""The check of a dispatch or a schedule, as figures, tables, text, JSON and a workbook."""

import numpy as np

from nedpf.base.words import money
from nedpf.model.result import OPTIMAL, Result
from nedpf.reports.catalogue.declaration import Table
from nedpf.reports.headlines import Metric
from nedpf.reports.json_documents import Document, records
from nedpf.reports.noise import without_noise
from nedpf.reports.other_costs import with_rows
from nedpf.reports.shortfalls import TITLES
from nedpf.reports.tables import values_of
from nedpf.reports.terminal import table_text
from nedpf.reports.workbooks import results_sheets, workbook
from nedpf.studies.checking import Check
from nedpf.studies.schedule_check import ScheduleCheck

AnyCheck = Check | ScheduleCheck
_MOST_PRINTED_FAULTS = 50


def verdict(check: AnyCheck) -> str:
    if check.broken:
        return "It is not feasible, so its cost is no fair match for the optimum."
    if check.lost_load_cost:
        return "It keeps every limit, but falls short at a price."
    return "It meets the demand within every limit."


def _optimum(check: AnyCheck) -> Document | None:
    best = check.optimum
    if best is None:
        return None
    if isinstance(best, Result):
        return {"status": best.status, "cost": best.cost, "lower_bound": best.lower_bound}
    return {"status": best.overall_status, "cost": best.total_cost, "lower_bound": best.lower_bound}


def metrics(check: AnyCheck) -> list[Metric]:
    unit = check.case.currency + ("/h" if isinstance(check, Check) else "")
    found = [Metric("Its cost", f"{money(check.cost)} {unit}")]
    if isinstance(check, Check):
        found.append(Metric("Its losses", f"{check.losses_mw:,.3f} MW"))
        found.append(Metric("Balance error", f"{round(check.surplus_mw, 4) + 0.0:+,.4f} MW"))
    else:
        found.append(Metric("Worst balance error", f"{np.abs(check.surplus_mw).max():,.4f} MW"))
        found.append(Metric("Violations", f"{len(check.broken):,}"))
    optimum = _optimum(check)
    if optimum is None or check.excess is None:
        if isinstance(check, Check):
            found.append(Metric("Excess over the best known", "no dispatch exists"))
        return found
    name = "optimum" if optimum["status"] == OPTIMAL else "best known"
    found.append(Metric(f"The {name}", f"{money(optimum['cost'])} {unit}"))
    found.append(Metric(f"Excess over the {name}", f"{round(check.excess, 2) + 0.0:+,.2f} {unit}"))
    return found


def check_table(check: AnyCheck) -> Table:
    """By unit or, for a schedule, by period. Its costs sum to the check's."""
    if isinstance(check, ScheduleCheck):
        return _period_table(check)
    lost = {"Falling short": {"cost": check.lost_load_cost}} if check.lost_load_cost else {}
    return with_rows(_unit_table(check), lost)


def _unit_table(check: Check) -> Table:
    table = {"name": check.case.fleet.labels, "p_mw": check.p_mw, "cost": check.unit_cost}
    if check.optimum:
        table["optimum_mw"] = check.optimum.p_mw
        table["difference_mw"] = check.p_mw - check.optimum.p_mw
    return table


def _period_table(check: ScheduleCheck) -> Table:
    profile = check.profile
    table: Table = {
        "period": [profile.label(t) for t in range(len(profile))],
        "demand_mw": profile.demand_mw,
        "losses_mw": check.losses_mw,
        "balance_error_mw": check.surplus_mw,
        "period_cost": check.period_cost,
    }
    table |= {key: mw for key in TITLES if (mw := getattr(check.lost, key)).any()}
    if check.optimum:
        table["optimum_cost"] = check.optimum.cost
    return table


def fault_table(check: AnyCheck) -> Table:
    if isinstance(check, Check):
        return {"fault": check.broken}
    return {
        "period": [check.profile.label(fault.period) for fault in check.faults],
        "name": [fault.unit for fault in check.faults],
        "fault": [fault.text for fault in check.faults],
    }


def check_text(check: AnyCheck) -> str:
    lines = [f"{check.case.name}: {verdict(check)}"]
    lines += [f"- {fault}" for fault in check.broken[:_MOST_PRINTED_FAULTS]]
    if (more := len(check.broken) - _MOST_PRINTED_FAULTS) > 0:
        lines.append(f"And {more:,} more. --out faults.csv writes them all.")
    lines += [f"Not modelled: {sentence}" for sentence in check.not_kept]
    figures = [f"{each.label:<28}{each.value}" for each in metrics(check)]
    table = table_text(check_table(check), check.case.currency)
    return "\n\n".join([table, "\n".join(lines), "\n".join(figures)])


def check_document(check: AnyCheck) -> Document:
    document: Document = {
        "currency": check.case.currency,
        "cost": check.cost,
        "lost_load_cost": check.lost_load_cost,
        "optimum": _optimum(check),
        "excess": check.excess,
        "broken": check.broken,
        "notes": check.notes,
        "not_kept": check.not_kept,
    }
    if isinstance(check, Check):
        document["losses_mw"], document["surplus_mw"] = values_of(
            [check.losses_mw, check.surplus_mw]
        )
        document["units"] = records(_unit_table(check))
    else:
        table = _period_table(check)
        table["cost"] = table.pop("period_cost")
        document["periods"] = records(table)
        document["faults"] = records(fault_table(check))
    return without_noise(document)


def check_workbook(check: AnyCheck) -> bytes:
    unit = check.case.currency + ("/h" if isinstance(check, Check) else "")
    optimum = _optimum(check) or {}
    summary = {
        "Case": check.case.name,
        "Meaning": verdict(check),
        "Not kept": " ".join(check.not_kept) or "nothing",
        f"Its cost ({unit})": check.cost,
        f"Best cost ({unit})": optimum.get("cost"),
        "Status of the best": optimum.get("status"),
        f"Excess ({unit})": check.excess,
    }
    sheets = {"Faults": fault_table(check)}
    sheets["Units" if isinstance(check, Check) else "Periods"] = check_table(check)
    return workbook(results_sheets(summary, check.notes, sheets))
