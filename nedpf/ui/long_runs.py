"""Work that keeps what is done when it is interrupted, and then waits to be asked for again."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import streamlit as st

from nedpf.base import progress
from nedpf.base.errors import InfeasibleError, InputError
from nedpf.ui.compute import Bar, worth_keeping

T = TypeVar("T")
_TICK_S = 0.1


@dataclass(eq=False)
class Run(Generic[T]):
    """If it `is_stopped`, `result` is what was done by then, or None."""

    inputs: object
    result: T | None = None
    error: InputError | InfeasibleError | None = None
    is_stopped: bool = False
    took_s: float = 0.0
    ended: threading.Event = field(default_factory=threading.Event)


class _Watcher:
    """Streamlit interrupts by raising inside a call to it. This holds that, and asks for a stop."""

    def __init__(self, bar: Bar) -> None:
        self.bar = bar
        self.interruption: BaseException | None = None

    def __call__(self, text: str, done: float) -> None:
        if self.interruption:
            return  # What is done is being verified.
        try:
            self.bar(text, done)
        except Exception:
            raise
        except BaseException as interruption:
            self.interruption = interruption
            raise progress.StopRequestedError from None


def stoppable(
    name: str,
    inputs: object,
    work: Callable[[], T],
    *,
    label: str,
    at_once: bool = True,
    size: str = "",
) -> Run[T] | None:
    """The session's run of `work` for these inputs. None while it waits for its first click."""
    runs: list[Run[T]] = st.session_state.setdefault("long runs", {}).setdefault(name, [])
    place = st.empty()
    # Any click interrupts the script, so Stop has nothing more to do.
    bar = Bar(stop=lambda: None)
    run = next((each for each in reversed(runs) if each.inputs == inputs), None)
    # Streamlit starts this script while the one that it interrupted is still winding up.
    while run and not run.ended.wait(_TICK_S):
        place.caption("Stopping, and checking what is done.")
    is_due = run is None and at_once
    if not is_due and (run is None or run.is_stopped):
        text = f"Run the {label} again" if run else f"Run the {label}"
        with place.container(horizontal=True, vertical_alignment="center"):
            is_due = st.button(text, icon=":material/play_arrow:", type="primary")
            if size:
                st.caption(f"{size} may take a while. Stop keeps what is done by then.")
    if is_due:
        place.empty()
        run = Run(inputs)
        runs[:] = [*worth_keeping([each for each in runs if each.inputs != inputs]), run]
        try:
            _perform(run, work, bar)
        except Exception:
            runs.remove(run)  # A fault of ours is not an answer to keep.
            raise
    if run and run.error:
        raise run.error.with_traceback(None)
    return run


def _perform(run: Run[T], work: Callable[[], T], bar: Bar) -> None:
    # Once interrupted, even a look at the session's state raises, so only `run` is written to.
    watcher = _Watcher(bar)
    began_s = time.monotonic()
    try:
        with progress.watching(watcher):
            run.result = work()
    except (InputError, InfeasibleError) as error:
        run.error = error
    except progress.StopRequestedError:
        run.result = None
    finally:
        run.is_stopped = watcher.interruption is not None
        run.took_s = time.monotonic() - began_s
        run.ended.set()
    if watcher.interruption:
        raise watcher.interruption
    if bar.bar:
        bar.place.empty()
