"""Where compiled kernels are kept on disk."""

import hashlib
import os
import sys
import uuid
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from nedpf.paths import PACKAGE

# The kernels are in these, and imports run downwards, so all that they draw on is too.
_KERNEL_FOLDERS = ("base", "model", "grid", "exact", "search", "bellman/kernels")
_LONGEST_PATH = 259 if sys.platform == "win32" else 1023
# A folder named by a digest, then the kernel's module and name, and a suffix while it is written.
_NUMBAS_PART_OF_A_PATH = 150


@cache
def digest() -> str:
    """Numba misses a change to what a kernel takes from another file; a digest of all does not."""
    sources = hashlib.sha256()
    for path in _sources():
        sources.update(path.read_bytes())
    return sources.hexdigest()[:12]


def usable_folder(preferred: str) -> Path | None:
    for parent in _parents(preferred):
        folder = parent / f"kernels-{digest()}"
        if _is_usable(folder):
            return folder
    return None


def _is_usable(folder: Path) -> bool:
    if len(str(folder.absolute())) + _NUMBAS_PART_OF_A_PATH > _LONGEST_PATH:
        return False
    # One attempt: on Windows `tempfile` takes a denial for a clash of names, and goes on trying.
    probe = folder / uuid.uuid4().hex
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return True


def _sources() -> Iterator[Path]:
    for folder in _KERNEL_FOLDERS:
        yield from sorted((PACKAGE / folder).rglob("*.py"))


def _parents(preferred: str) -> Iterator[Path]:
    if preferred:
        yield Path(preferred)
    yield PACKAGE / "__pycache__"
    for variable in ("LOCALAPPDATA", "XDG_CACHE_HOME"):
        if os.environ.get(variable):
            yield Path(os.environ[variable]) / "nedpf"
    if os.environ.get("HOME"):
        yield Path.home() / ".cache" / "nedpf"
