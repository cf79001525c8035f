"""Progress reports from slow work, delivered to whoever watches on the same thread."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

COMPILING = "Compiling the solver. This happens once, and the result is kept."
Watcher = Callable[[str, float], None]
_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


class StopRequestedError(Exception):
    """A watcher raises this to stop the work. Work that can keep what is done returns that."""


def report(text: str, done: float) -> None:
    """Say what is going on, and what share of it (0 to 1) is done."""
    watcher = _watcher.get()
    if watcher is not None:
        watcher(text, min(max(done, 0.0), 1.0))


@contextmanager
def watching(watcher: Watcher | None) -> Iterator[None]:
    """Send reports to `watcher`, which may raise to stop the work. None silences them."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


@contextmanager
def step(text: str, done: float) -> Iterator[None]:
    """One step of a longer job. Reports from within it repeat the job's own."""
    report(text, done)
    outer = _watcher.get()

    def repeat(_text: str, _done: float) -> None:
        if outer is not None:
            outer(text, done)

    with watching(repeat):
        yield


@contextmanager
def part(text: str, first: float, last: float) -> Iterator[None]:
    """The part of a job from one share of it to another. Its own reports follow `text`."""
    outer = _watcher.get()

    def pass_on(own_text: str, done: float) -> None:
        if outer is not None:
            outer(f"{text} {own_text}", first + done * (last - first))

    with watching(pass_on):
        yield
