"""The release that is running."""

import tomllib
from importlib import metadata

from nedpf.paths import ROOT


def version() -> str:
    try:
        return metadata.version("nedpf")
    except metadata.PackageNotFoundError:  # It runs from a clone.
        project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
        return str(project["project"]["version"])
