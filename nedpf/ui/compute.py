"""Running work for a page: once for each input, with progress, and on request where it is slow."""

import time
from collections.abc import Callable
from typing import NamedTuple, Protocol, TypeVar, cast

import streamlit as st

from nedpf.base import progress
from nedpf.base.arrays import Floats
from nedpf.base.errors import InfeasibleError, InputError
from nedpf.base.progress import COMPILING
from nedpf.dispatch.routes import dispatch
from nedpf.exact.envelope import envelopes
from nedpf.model.case import NETWORK, Case
from nedpf.model.result import Result
from nedpf.program.limits import is_coupled
from nedpf.studies.study import Study

T = TypeVar("T")
# How long a download waits for the page to finish a dispatch.
_MOST_WAIT_S = 30.0
_MOST_EARLIER_RUNS = 4
# Quicker work is done again, and its memory freed.
_SLOW_S = 1.0


class Bar:
    """Appears only once work has proved slow. Drawing it also lets Streamlit interrupt the work."""

    def __init__(self, stop: Callable[[], None] | None) -> None:
        self.place = st.empty()
        self.stop = stop
        self.due_s = time.monotonic() + 0.4
        self.bar: st.delta_generator.DeltaGenerator | None = None

    def __call__(self, text: str, done: float) -> None:
        if text != COMPILING and time.monotonic() < self.due_s:
            return
        self.due_s = time.monotonic() + 0.1
        if self.bar is None:
            box = self.place.container()
            self.bar = box.empty()
            if self.stop:
                box.button(
                    "Stop", key=f"stop {id(self)}", icon=":material/stop:", on_click=self.stop
                )
        self.bar.progress(done, text)


class _Timed(Protocol):
    @property
    def took_s(self) -> float: ...


Timed = TypeVar("Timed", bound=_Timed)


def worth_keeping(earlier: list[Timed]) -> list[Timed]:
    """For Undo. They are given oldest first. The last stays, and those that took longest."""
    slowest_last = sorted(earlier[:-1], key=lambda run: run.took_s)
    return [*slowest_last[1 - _MOST_EARLIER_RUNS :], *earlier[-1:]]


class _Entry(NamedTuple):
    """`outcome` is what the work returned, or the error that it raised."""

    inputs: object
    outcome: object
    took_s: float = 0.0

    def value(self) -> object:
        if isinstance(self.outcome, Exception):
            raise self.outcome.with_traceback(None)
        return self.outcome


def _memory(name: str) -> list[_Entry]:
    # Streamlit's own caches are shared between users. This is the session's.
    memory: dict[str, list[_Entry]] = st.session_state.setdefault("memory", {})
    return memory.setdefault(name, [])


def _known(entries: list[_Entry], inputs: object) -> _Entry | None:
    return next((entry for entry in entries if entry.inputs == inputs), None)


def remembered(
    name: str, inputs: object, work: Callable[[], T], stop: Callable[[], None] | None = None
) -> T:
    """The outcome of `work`, which is run only for `inputs` that are new."""
    bar = Bar(stop)
    entries = _memory(name)
    if entry := _known(entries, inputs):
        return cast(T, entry.value())
    began_s = time.monotonic()
    outcome: object
    try:
        with progress.watching(bar):
            outcome = work()
    except (InputError, InfeasibleError) as error:
        outcome = error
    entry = _Entry(inputs, outcome, time.monotonic() - began_s)
    slow = [each for each in entries if each.took_s > _SLOW_S]
    entries[:] = [*worth_keeping(slow), entry]
    if bar.bar:
        bar.place.empty()
    return cast(T, entry.value())


def on_request(name: str, inputs: object, work: Callable[[], T], at_once: bool) -> T | None:
    """As `remembered`, but slow work waits for a click, and any can be stopped."""
    place = st.empty()
    stopped = st.session_state.setdefault("stopped", {})
    needs_click = not at_once or stopped.get(name) == inputs
    if needs_click and not _known(_memory(name), inputs):
        if not place.button(f"Run the {name}", icon=":material/play_arrow:", type="primary"):
            return None
        place.empty()
    return remembered(name, inputs, work, lambda: stopped.update({name: inputs}))


def _result_inputs(study: Study) -> object:
    return (study.case, study.period_profile, study.settings)


def result_of(study: Study) -> Result:
    return remembered(
        "result", _result_inputs(study), lambda: dispatch(study.one_period, study.settings)
    )


def has_result(study: Study) -> bool:
    entry = _known(_memory("result"), _result_inputs(study))
    return entry is not None and isinstance(entry.outcome, Result)


def awaited_result() -> Callable[[Study], Result]:
    """For another thread: the very result that the page shows for a study, once it has one."""
    entries = _memory("result")

    def result_for(study: Study) -> Result:
        given_up_s = time.monotonic() + _MOST_WAIT_S
        while time.monotonic() < given_up_s:
            if entry := _known(entries, _result_inputs(study)):
                return cast(Result, entry.value())
            time.sleep(0.05)
        raise TimeoutError

    return result_for


def outputs_if_any(study: Study) -> Floats | None:
    """For a page that does not wait for an answer, or mind if there is none."""
    if not (_known(_memory("result"), _result_inputs(study)) or is_quick(study.case, 50)):
        return None
    try:
        return result_of(study).p_mw
    except (InputError, InfeasibleError):
        return None


def has_convex_costs(case: Case) -> bool:
    if case.allow_off or case.curves.ranges["e"].any():
        return False
    return envelopes(case.curves).is_convex


def is_quick(case: Case, solves: int) -> bool:
    """A rough guess at whether so many dispatches take no more than a second or two."""
    ranges = case.curves.ranges
    microseconds_per_range = 0.3 if has_convex_costs(case) else 100
    microseconds = len(ranges) * microseconds_per_range
    if is_coupled(case):
        microseconds += 30 * len(ranges)
    if case.network and (case.line_limits or case.losses == NETWORK):
        microseconds += 5_000 + 200 * len(case.network.buses)
    elif case.fixed_losses_mw is None:
        microseconds += len(case.fleet) ** 2
    if case.secure:
        microseconds = 4 * microseconds + len(case.grid().branches) ** 2 / 5
    return solves * microseconds <= 2e6
