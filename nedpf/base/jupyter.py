"""Jupyter asks a result to show itself, but the words for that are in a higher layer."""

from collections.abc import Callable
from typing import Any, ClassVar


class HasHeadline:
    """`nedpf/__init__.py` sets `as_html`."""

    as_html: ClassVar[Callable[[Any], str]]

    def _repr_html_(self) -> str:
        return HasHeadline.as_html(self)
