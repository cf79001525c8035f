"""The scripts that run in the browser."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st


def component(name: str) -> Any:
    """Components are registered with the running server, so this cannot be done on import."""
    return st.components.v2.component(f"nedpf_{name}", js=_source(name))


@cache
def _source(name: str) -> str:
    return Path(__file__).with_name(f"{name}.js").read_text(encoding="utf-8")
