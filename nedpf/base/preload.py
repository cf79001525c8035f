"""Importing modules on another thread, ahead of the need for them."""

import threading
from collections.abc import Iterable
from importlib import import_module

_threads: list[threading.Thread] = []


def start(modules: Iterable[str]) -> None:
    def load() -> None:
        for module in modules:
            import_module(module)

    thread = threading.Thread(target=load, name="preload", daemon=True)
    thread.start()
    _threads.append(thread)


def wait() -> None:
    """Two threads that import the same packages can each get one that is half made."""
    for thread in _threads:
        thread.join()
