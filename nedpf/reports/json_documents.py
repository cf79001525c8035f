"""Results as JSON. Keys may be added, but never removed or changed: programs depend on them."""

from typing import Any

from nedpf.grid.violations import violations
from nedpf.model.result import PowerFlow, Result
from nedpf.reports import catalogue
from nedpf.reports.catalogue import AnyResult
from nedpf.reports.catalogue.declaration import Table
from nedpf.reports.catalogue.of_a_flow import flow_tables
from nedpf.reports.noise import without_noise
from nedpf.reports.tables import values_of

Document = dict[str, Any]


def records(table: Table) -> list[Document]:
    columns = [values_of(column) for column in table.values()]
    return [dict(zip(table, row, strict=True)) for row in zip(*columns, strict=True)]


def result_document(result: AnyResult) -> Document:
    document = without_noise(catalogue.figures_for_programs(result))
    document |= {"notes": result.notes, "not_kept": result.not_kept}
    for key, subject in catalogue.subjects_of(result).items():
        table = without_noise(catalogue.columns_for_programs(result, subject))
        document[subject.json_key or key] = records(table)
    for grid in catalogue.series_of(result).values():
        series = grid.series
        if series.lies_in_periods:
            for period, values in zip(document["periods"], without_noise(grid.values), strict=True):
                period[series.json_key] = values_of(values)
        elif grid.is_small or not series.is_in_the_csv:
            for item, values in zip(grid.items, without_noise(grid.values).T, strict=True):
                document[grid.subject.key][item][series.json_key] = values_of(values)
    if isinstance(result, Result) and (result.ac or result.congestion):
        document["binding_lines"] = [each for each in document["lines"] if each["shadow_price"]]
    return document


def failed_flow_document(iterations: int) -> Document:
    return {"converged": False, "iterations": iterations, "losses_mw": None, "buses": []}


def flow_document(flow: PowerFlow, notes: tuple[str, ...]) -> Document:
    return {
        "converged": True,
        "iterations": flow.iterations,
        "losses_mw": without_noise(flow.losses_mw),
        "notes": [*notes, *flow.notes, *violations(flow)],
        **{key: records(without_noise(table)) for key, table in flow_tables(flow).items()},
    }
