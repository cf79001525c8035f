"""What the report on a comparison of methods holds."""

from typing import Any

from nedpf.charts.method_comparison import gap_chart
from nedpf.document.grids import grid
from nedpf.document.sections import Section
from nedpf.model.result import OPTIMAL
from nedpf.reports import method_comparison as words
from nedpf.reports.assumptions import assumptions
from nedpf.reports.display import Display
from nedpf.reports.tables import formula_table
from nedpf.studies.methods.comparison import Comparison


def contents(comparison: Comparison, display: Display) -> dict[str, Any]:
    """The variables of the report's template."""
    optimum = comparison.optimum
    case = optimum.case
    assumed = assumptions(optimum)
    del assumed["Method"]
    sections: list[dict[str, Any]] = [
        {
            "title": "Results",
            "charts": [gap_chart(comparison)],
            "grids": [
                grid("Costs reached", words.summary_table(comparison), case.currency, display)
            ],
        },
        {"title": "Methods and settings", "facts": words.set_up(comparison)},
        {
            "title": "Assumptions",
            "facts": assumed,
            "points": case.notes,
            "grids": [grid("Limits and costs", formula_table(case), case.currency, display)],
        },
    ]
    return {
        "name": case.name,
        "subject": "Comparison of methods",
        "not_kept": optimum.not_kept,
        "sections": [Section(**section) for section in sections],
        "warning": "",
        "metrics": words.metrics(comparison),
        "status": words.verdict(comparison),
        "is_proved": optimum.status == OPTIMAL and not comparison.is_stopped,
        "details": words.notes(comparison),
    }
