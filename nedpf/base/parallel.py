"""Independent jobs side by side: on a thread for each core, or on the caller's executor."""

import os
import pickle
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from nedpf.base import progress

T = TypeVar("T")
TICK_S = 0.1
_executor: ContextVar[Executor | None] = ContextVar("executor", default=None)
_is_in_a_job: ContextVar[bool] = ContextVar("is_in_a_job", default=False)


class KeepsArraysFrozen:
    """For what goes between processes. Before pickle's protocol 5, arrays arrive writable.

    That would break a promise of the results, and compile every kernel again for the new types.
    """

    def __getstate__(self) -> bytes:
        return pickle.dumps(vars(self), protocol=5)

    def __setstate__(self, state: bytes) -> None:
        vars(self).update(pickle.loads(state))


def run_all(
    jobs: Sequence[Callable[[], T]],
    noun: str,
    executor: Executor | None = None,
    on_done: Callable[[int, T], None] | None = None,
) -> list[T]:
    """The jobs' results in order. `on_done` gets each with its place as soon as it is there.

    If the watcher raises, waiting jobs are cancelled, and those on our own threads are stopped.
    """
    if executor is not None:
        futures = [executor.submit(_watched, job, None) for job in jobs]
        return _collect(futures, noun, on_done, [""] * len(jobs))
    unwanted = threading.Event()
    reports = [""] * len(jobs)

    def watcher(place: int) -> progress.Watcher:
        def watch(text: str, _done: float) -> None:
            reports[place] = text
            if unwanted.is_set():
                raise progress.StopRequestedError

        return watch

    threads = ThreadPoolExecutor(_cores())
    try:
        futures = [threads.submit(_watched, job, watcher(k)) for k, job in enumerate(jobs)]
        return _collect(futures, noun, on_done, reports)
    finally:
        unwanted.set()
        threads.shutdown(wait=False, cancel_futures=True)


@contextmanager
def running_on(executor: Executor | None) -> Iterator[None]:
    """Work within this that asks for `workers` gets the caller's executor."""
    token = _executor.set(executor)
    try:
        yield
    finally:
        _executor.reset(token)


@contextmanager
def workers() -> Iterator[Executor]:
    """The caller's, or a thread for each core. A job of `run_all` has only one core to itself."""
    executor = _executor.get()
    if executor is not None:
        yield executor
        return
    threads = ThreadPoolExecutor(1 if _is_in_a_job.get() else _cores())
    try:
        yield threads
    finally:
        threads.shutdown(wait=False, cancel_futures=True)


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _watched(job: Callable[[], T], watcher: progress.Watcher | None) -> T:
    token = _is_in_a_job.set(True)
    try:
        with progress.watching(watcher):
            return job()
    finally:
        _is_in_a_job.reset(token)


def _collect(
    futures: list[Future[T]],
    noun: str,
    on_done: Callable[[int, T], None] | None,
    reports: list[str],
) -> list[T]:
    """`reports` holds each job's latest, of which the first unfinished job's is passed on."""
    pending = {future: place for place, future in enumerate(futures)}
    try:
        while pending:
            done = len(futures) - len(pending)
            text = f"{noun} done: {done:,} of {len(futures):,}. {reports[min(pending.values())]}"
            progress.report(text.strip(), done / len(futures))
            for future in wait(pending, TICK_S, FIRST_COMPLETED).done:
                place = pending.pop(future)
                result = future.result()
                if on_done:
                    on_done(place, result)
    finally:
        for future in pending:
            future.cancel()
    return [future.result() for future in futures]
