"""A comparison of methods, as words, tables, text, JSON and a workbook."""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.words import count, listing, money, power
from nedpf.model.case import NETWORK
from nedpf.model.result import OPTIMAL, PROVED_GAP
from nedpf.reports.catalogue.declaration import Table
from nedpf.reports.headlines import Metric
from nedpf.reports.json_documents import Document, records
from nedpf.reports.noise import without_noise
from nedpf.reports.tables import values_of
from nedpf.reports.terminal import table_text
from nedpf.reports.workbooks import results_sheets, workbook
from nedpf.studies.methods.comparison import Comparison, Method

_STOPPED = "The comparison was stopped, so only the runs that were done are counted."
_HOW_TO_READ = (
    "Best, mean, worst and the standard deviation are over the feasible runs. Evaluations and time "
    "are the mean for one run. A method that is not random runs once, from the default start."
)
_COST_FUNCTION = (
    "The fleet's cost, for all. The rivals choose MW. The unit of widest range takes up the "
    "balance, the others share what it has no room for, and a unit in a zone goes to its edge."
)
_EVALUATIONS = (
    "One for each trial point. A trial of Hooke-Jeeves counts as one, though it prices only two "
    "units. The trials that it skips as sure to fail, and the incremental costs by which the "
    "default picks a new slack, are not counted. It is compiled and the rivals are not, so compare "
    "evaluations before times."
)
_NETWORK_LOSSES = (
    "The methods search on a second-order model of the losses about the local optimum. Each "
    "result is then balanced and verified on the AC power flow."
)


def reference_name(comparison: Comparison) -> str:
    """What the gaps are measured to."""
    optimum = comparison.optimum
    if optimum.status == OPTIMAL:
        return "proved optimum"
    return "local optimum" if optimum.lower_bound is None else "lower bound"


def metrics(comparison: Comparison) -> list[Metric]:
    optimum = comparison.optimum
    reference = f"{money(comparison.reference)} {optimum.case.currency}/h"
    return [
        Metric("Demand", power(optimum.demand_mw)),
        Metric(reference_name(comparison).capitalize(), reference),
        Metric("Evaluations for each run", f"{comparison.budget:,}"),
        Metric("Seeds", f"{comparison.seeds:,}"),
    ]


def verdict(comparison: Comparison) -> str:
    """Who wins. A method with an infeasible run cannot."""
    sound = [method for method in comparison if np.isfinite(method.costs).all()]
    if not sound:
        return "No method keeps every limit in every run."
    goal = f"{PROVED_GAP:.4%} of the {reference_name(comparison)} in every run"
    needed = {
        method.name: max(_evaluations_to_close(comparison, steps) for steps in method.history)
        for method in sound
        if (comparison.gap(method.costs) <= PROVED_GAP).all()
    }
    if needed:
        fewest = min(needed.values())
        first = listing(name for name in needed if needed[name] == fewest)
        close = "every method" if len(needed) == len(comparison) > 1 else listing(needed)
        return (
            f"Within {goal}: {close}. The first to get there: {first}, after "
            f"{count(fewest, 'evaluation')}."
        )
    means = {method.name: float(comparison.gap(method.costs).mean()) for method in sound}
    bests = {
        method.name: float(np.nanmin(comparison.gap(method.costs)))
        for method in comparison
        if np.isfinite(method.costs).any()
    }
    return (
        f"No method is within {goal}. The lowest mean cost: {_lowest(means)}. The best single "
        f"run: {_lowest(bests)}."
    )


def _evaluations_to_close(comparison: Comparison, steps: Floats) -> int:
    is_close = comparison.gap(steps[:, 1]) <= PROVED_GAP
    return int(steps[is_close, 0].min(initial=steps[-1, 0]))


def _lowest(gaps: dict[str, float]) -> str:
    least = min(gaps.values())
    names = listing(name for name, gap in gaps.items() if gap <= least + PROVED_GAP)
    return f"{names}, at a gap of {least:z.4%}"


def notes(comparison: Comparison) -> list[str]:
    found = [_STOPPED] if comparison.is_stopped else []
    return found + [note for method in comparison for note in method.notes]


def set_up(comparison: Comparison) -> dict[str, str]:
    """What a reader needs to judge whether the comparison is fair."""
    facts = {"Cost function": _COST_FUNCTION, "Evaluations": _EVALUATIONS}
    if comparison.optimum.case.losses == NETWORK:
        facts["Network losses"] = _NETWORK_LOSSES
    facts["The table"] = _HOW_TO_READ
    return facts | {method.name: method.settings for method in comparison}


def _runs(method: Method) -> int:
    return len(method.costs) if method.is_random else 1


def _status(method: Method) -> str:
    broken = int(np.isnan(method.costs[: _runs(method)]).sum())
    if not broken:
        return "feasible"
    return "infeasible" if broken == _runs(method) else f"{broken:,} infeasible"


def _statistics(method: Method) -> list[float]:
    costs = method.costs[: _runs(method)]
    costs = costs[np.isfinite(costs)]
    if not costs.size:
        return [np.nan] * 4
    deviation = costs.std(ddof=1) if costs.size > 1 else np.nan
    return [costs.min(), costs.mean(), costs.max(), deviation]


def summary_table(comparison: Comparison) -> Table:
    best, mean, worst, deviation = np.array([_statistics(method) for method in comparison]).T
    return {
        "method": [method.name for method in comparison],
        "runs": np.array([_runs(method) for method in comparison]),
        "status": [_status(method) for method in comparison],
        "best_cost": best,
        "mean_cost": mean,
        "worst_cost": worst,
        "cost_deviation": deviation,
        "mean_gap_percent": 100 * comparison.gap(mean),
        "evaluations": np.array([round(method.evaluations.mean()) for method in comparison]),
        "time_s": np.array([method.time_s.mean() for method in comparison]),
    }


def run_table(comparison: Comparison) -> Table:
    runs = _each_run(comparison)
    return {
        "method": [method.name for method, _ in runs],
        "run": np.array([k + 1 for _, k in runs]),
        "cost": np.array([method.costs[k] for method, k in runs]),
        "evaluations": np.array([method.evaluations[k] for method, k in runs]),
        "time_s": np.array([method.time_s[k] for method, k in runs]),
    }


def history_table(comparison: Comparison) -> Table:
    """A row for each gain of each run."""
    runs = _each_run(comparison)
    lengths = [len(method.history[k]) for method, k in runs]
    evaluations, costs = np.vstack([method.history[k] for method, k in runs]).T
    return {
        "method": np.repeat([method.name for method, _ in runs], lengths).tolist(),
        "run": np.repeat([k + 1 for _, k in runs], lengths),
        "evaluations": evaluations.astype(np.int64),
        "cost": costs,
        "gap": comparison.gap(costs),
    }


def _each_run(comparison: Comparison) -> list[tuple[Method, int]]:
    return [(method, k) for method in comparison for k in range(_runs(method))]


def tables_of(comparison: Comparison) -> dict[str, Table]:
    """The keys are those of `nedpf.tables`."""
    return {
        "methods": summary_table(comparison),
        "runs": run_table(comparison),
        "history": history_table(comparison),
    }


def as_text(comparison: Comparison) -> str:
    optimum = comparison.optimum
    lines = [f"{optimum.case.name}: {verdict(comparison)}", *notes(comparison)]
    lines += [f"Not modelled: {sentence}" for sentence in optimum.not_kept]
    parts = [
        "\n".join(f"{item}: {text}" for item, text in set_up(comparison).items()),
        "\n".join(f"{each.label:<26}{each.value}" for each in metrics(comparison)),
        table_text(summary_table(comparison), optimum.case.currency),
        "\n".join(lines),
    ]
    return "\n\n".join(parts)


def as_document(comparison: Comparison) -> Document:
    optimum = comparison.optimum
    statistics = summary_table(comparison)
    del statistics["method"]
    methods = [
        {"name": method.name, "settings": method.settings}
        | row
        | {key: values_of(getattr(method, key)) for key in ("costs", "evaluations", "time_s")}
        for method, row in zip(comparison, records(statistics), strict=True)
    ]
    document = {
        "currency": optimum.case.currency,
        "demand_mw": optimum.demand_mw,
        "optimum": {key: getattr(optimum, key) for key in ("status", "cost", "lower_bound")},
        "seeds": comparison.seeds,
        "evaluations": comparison.budget,
        "methods": methods,
        "notes": [*optimum.case.notes, *notes(comparison)],
        "not_kept": optimum.not_kept,
    }
    return without_noise(document)


def as_workbook(comparison: Comparison) -> bytes:
    optimum = comparison.optimum
    summary = {
        "Case": optimum.case.name,
        "Meaning": verdict(comparison),
        "Not kept": " ".join(optimum.not_kept) or "nothing",
        **{each.label: each.value for each in metrics(comparison)},
        **set_up(comparison),
    }
    sheets = {key.capitalize(): table for key, table in tables_of(comparison).items()}
    return workbook(results_sheets(summary, tuple(notes(comparison)), sheets))
