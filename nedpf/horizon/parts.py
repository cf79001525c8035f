"""A long commitment, cut into parts whose windows are searched side by side.

A part cannot know the state that it starts from, so it begins one window early, from a free start.
What it finds are only plans. The rolling driver dispatches each from the true state, and searches
again where one does not fit, so the joins keep every rule that a window's start does.
"""

import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, wait
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from nedpf.base import progress
from nedpf.base.parallel import TICK_S, KeepsArraysFrozen, workers
from nedpf.commitment.search import Plan, ScheduleSearch
from nedpf.model.instance import FleetState, Instance
from nedpf.program.assembly import LazyRows

_LEAST_WINDOWS = 8


class Span(NamedTuple):
    """A window keeps the periods from `first` to before `last`, and looks as far as `end`."""

    first: int
    last: int
    end: int


class Window(NamedTuple):
    """`tied` is to be given the state that the window before ends in, and `free` needs none."""

    span: Span
    tied: Instance
    free: Instance


@dataclass(eq=False)
class _Part(KeepsArraysFrozen):
    """On a thread, `plans` can be read as they come, and `is_wanted` stops it."""

    windows: Sequence[Window]
    gap: float
    time_limit_s: float
    plans: dict[Span, Plan] = field(default_factory=dict)
    is_wanted: bool = True

    def __call__(self) -> dict[Span, Plan]:
        state: FleetState | None = None
        lazy_rows: LazyRows = {}
        for span, tied, free in self.windows:
            instance = tied.starting_from(state) if state else free
            search = ScheduleSearch(instance, self.gap, self.time_limit_s, lazy_rows)
            with progress.watching(self._stop_if_unwanted):
                search.run()
            lazy_rows = search.lazy_rows
            # Why a window has no schedule is for the driver to find out.
            state = None
            if search.best:
                self.plans[span] = search.plan
                state = search.best.state_after(span.last - span.first)
        return self.plans

    def _stop_if_unwanted(self, _text: str, _done: float) -> None:
        if not self.is_wanted:
            raise progress.StopRequestedError


_Run = tuple[_Part, Future[dict[Span, Plan]]]


@dataclass(frozen=True)
class Plans:
    """For each window, the part that plans it and that part's run."""

    _runs: dict[Span, _Run] = field(default_factory=dict)

    def wait_for(self, span: Span) -> Plan | None:
        if span not in self._runs:
            return None
        part, run = self._runs[span]
        while span not in part.plans and not run.done():
            progress.report("Choosing the units to run.", 0.0)
            wait([run], TICK_S)
        return part.plans.get(span) or run.result().get(span)


def part_count(windows: int) -> int:
    """A power of two, which cores share evenly. It is the same on any machine, as is the answer."""
    return 1 if windows < _LEAST_WINDOWS else 1 << int(math.log2(windows) / 2)


@contextmanager
def planning(windows: Sequence[Window], gap: float, time_limit_s: float) -> Iterator[Plans]:
    runs: dict[Span, _Run] = {}
    # A part's first window is the last of the one before, whose plan for it counts.
    edges = np.linspace(1, len(windows), part_count(len(windows)) + 1).round().astype(int).tolist()
    with workers() as executor:
        try:
            for first, end in pairwise(edges):
                part = _Part(windows[first - 1 : end], gap, time_limit_s)
                run = executor.submit(part)
                for window in part.windows:
                    runs.setdefault(window.span, (part, run))
            yield Plans(runs)
        finally:
            for part, run in runs.values():
                part.is_wanted = False
                run.cancel()
