"""Running each method for each seed, and verifying what it finds."""

import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from numbers import Integral
from typing import NamedTuple

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Floats, Ints, freeze_arrays, frozen
from nedpf.base.errors import InputError, NotConvergedError
from nedpf.base.words import count
from nedpf.dispatch.options import with_options
from nedpf.dispatch.period import in_its_period
from nedpf.model.case import Case
from nedpf.model.result import OPTIMAL, Result
from nedpf.model.settings import Settings
from nedpf.studies.methods.budget import Budget, Halt
from nedpf.studies.methods.entrants import Entrant, OwnMethod, chosen
from nedpf.studies.methods.problem import Problem, posed

SEEDS = 10
EVALUATIONS = 20_000


@dataclass(frozen=True, eq=False, repr=False)
class Method:
    """docs/api.md describes the fields. One that is not random repeats its run for each seed."""

    name: str
    settings: str
    is_random: bool
    costs: Floats
    evaluations: Ints
    time_s: Floats
    history: tuple[Floats, ...]
    notes: tuple[str, ...]

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def __repr__(self) -> str:
        return f"Method({self.name!r}, costs={self.costs.tolist()})"


@dataclass(frozen=True, eq=False)
class Comparison:
    """Reads as a list of its methods. If it `is_stopped`, they hold the runs that were done."""

    methods: tuple[Method, ...]
    optimum: Result
    seeds: int
    budget: int
    is_stopped: bool

    def __iter__(self) -> Iterator[Method]:
        return iter(self.methods)

    def __len__(self) -> int:
        return len(self.methods)

    def __getitem__(self, key: int | str) -> Method:
        if isinstance(key, str):
            return {method.name: method for method in self}[key]
        return self.methods[key]

    @property
    def reference(self) -> float:
        """The optimum or, where that is not proved, any lower bound."""
        optimum = self.optimum
        if optimum.status == OPTIMAL or optimum.lower_bound is None:
            return optimum.cost
        return optimum.lower_bound

    def gap(self, costs: Floats) -> Floats:
        """As a share of the reference."""
        size = max(abs(self.reference), 1e-3 * self.optimum.case.curves.typical_price)
        return (costs - self.reference) / size


class _Run(NamedTuple):
    cost: float
    evaluations: int
    time_s: float
    history: Floats
    faults: dict[str, str]  # By kind.


def compare_methods(
    case: Case,
    methods: Iterable[str | OwnMethod] | None = None,
    *,
    seeds: int = SEEDS,
    evaluations: int = EVALUATIONS,
    time_limit_s: float = Settings.time_limit_s,
) -> Comparison:
    """Each method's verified cost for each seed, within a budget of evaluations for each run.

    A method is a built-in name, or a function `(cost, lower, upper, rng)` that minimises `cost(x)`
    within the bounds. `time_limit_s` is for the proof of the optimum.
    """
    settings = Settings(time_limit_s=time_limit_s)
    return compared(with_options(case), methods, seeds, evaluations, settings)


def compared(
    case: Case,
    methods: Iterable[str | OwnMethod] | None,
    seeds: int,
    evaluations: int,
    settings: Settings,
) -> Comparison:
    """The seeds count up from that of `settings`, which also has the searches' Δθ, q and ε."""
    for name, value in (("seeds", seeds), ("evaluations", evaluations)):
        if isinstance(value, bool) or not isinstance(value, Integral) or not 1 <= value <= 10**9:
            raise InputError(
                f"The number of {name} is {value!r:.40}; it must be a whole number from 1 to 1e9."
            )
    with progress.step("Proving the optimum.", 0.0):
        problem = posed(in_its_period(case), settings)
        entrants = chosen(problem, methods)
        for entrant in entrants:
            if not entrant.is_own:
                _run(problem, entrant, 0, 2)  # Loading its code is no part of its time.
    runs: dict[Entrant, list[_Run]] = {entrant: [] for entrant in entrants}
    try:
        _run_all(problem, runs, seeds, int(evaluations))
        is_stopped = False
    except progress.StopRequestedError:
        if not any(runs.values()):
            raise
        is_stopped = True
    found = tuple(_method(entrant, done) for entrant, done in runs.items() if done)
    return Comparison(found, problem.optimum, int(seeds), int(evaluations), is_stopped)


def _run_all(problem: Problem, runs: dict[Entrant, list[_Run]], seeds: int, most: int) -> None:
    """Seed by seed, so that a stop leaves the methods with nearly as many runs each."""
    total = sum(seeds if entrant.is_random else 1 for entrant in runs)
    begun = 0
    for seed in range(seeds):
        for entrant, done in runs.items():
            if done and not entrant.is_random:
                done.append(done[0])
                continue
            text = f"Run {begun + 1:,} of {total:,}: {entrant.name}."
            with progress.part(text, begun / total, (begun + 1) / total):
                progress.report("", 0.0)
                done.append(_run(problem, entrant, problem.settings.seed + seed, most))
            begun += 1


def _run(problem: Problem, entrant: Entrant, seed: int, most: int) -> _Run:
    budget = Budget(problem, most)
    faults = {}
    began_s = time.perf_counter()
    try:
        if problem.variables.size:
            entrant.run(budget, np.random.default_rng(seed))
        else:
            budget.cost([])  # There is nothing to choose.
    except Halt:
        pass
    except progress.StopRequestedError:
        raise
    except Exception as error:
        if not entrant.is_own:
            raise
        faults["error"] = f"raised {error!r:.200}, so only what it had evaluated counts"
    time_s = time.perf_counter() - began_s
    if budget.is_stopped:
        raise progress.StopRequestedError
    if entrant.is_own and budget.is_overrun:
        faults["budget"] = f"was stopped at the budget of {count(most, 'evaluation')}"
    if entrant.is_own and budget.out_of_bounds:
        points = count(budget.out_of_bounds, "point")
        faults["bounds"] = f"asked for {points} outside the bounds, and got the nearest within"
    cost, broken = _verdict(budget)
    if broken:
        faults["broken"] = f"{broken}, so it has no cost"
    steps = [] if broken else budget.steps
    history = frozen(np.array(steps, float).reshape(-1, 2))
    return _Run(cost, budget.used, time_s, history, faults)


def _verdict(budget: Budget) -> tuple[float, str]:
    if budget.best_mw is None:
        return np.nan, "evaluated nothing"
    with suppress(NotConvergedError):
        return budget.problem.verified(budget.best_mw)
    return np.nan, "ended where the power flow does not converge"


def _method(entrant: Entrant, runs: list[_Run]) -> Method:
    notes = []
    for kind in dict.fromkeys(kind for run in runs for kind in run.faults):
        texts = [run.faults[kind] for run in runs if kind in run.faults]
        note = f"{entrant.name} {texts[0]}"
        if entrant.is_random and len(runs) > 1:
            first = "" if len(set(texts)) == 1 else "the first of "
            note += f" ({first}{len(texts):,} of {len(runs):,} runs)"
        notes.append(f"{note}.")
    return Method(
        name=entrant.name,
        settings=entrant.settings,
        is_random=entrant.is_random,
        costs=np.array([run.cost for run in runs]),
        evaluations=np.array([run.evaluations for run in runs]),
        time_s=np.array([run.time_s for run in runs]),
        history=tuple(run.history for run in runs),
        notes=tuple(notes),
    )
