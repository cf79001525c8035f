"""What is declared of each field of a unit."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any, Final

import numpy as np

from nedpf.model.currency import DOLLAR, in_currency

NUMBER: Final = "number"
FLAG: Final = "flag"
TEXT: Final = "text"
ZONES: Final = "zones"
SWITCHING: Final = "switching"
STORAGE: Final = "storage"
BUILDING: Final = "building"


@dataclass(eq=False)
class Field:
    """Its `key` is the name that it is declared under, and a header that it is always read under.

    - `kinds` are the measures that it may be given in; `-` is none.
    - `aliases` are other headers, as their letters and digits. Early ones rank higher.
    - `words` is a pattern of headers, for a field that may come in hours, $ or MWh. Those of
      `measured` mean it only beside a unit of measure.
    - `scales` is the power of the unit's size by which it grows.
    - `default` is what a blank stands for, where that is one value.
    - Only a `signed` number may be below 0, and only one that `is_limit` may be "unlimited".
    - A number with a `topic` applies only between linked periods, or to what is built.
    """

    title: str
    unit: str
    help: str
    kinds: str = "-"
    aliases: str = ""
    words: str = ""
    measured: str = ""
    scales: int = 0
    default: float = math.nan
    signed: bool = False
    is_limit: bool = False
    topic: str = ""
    form: str = NUMBER

    def __set_name__(self, owner: type, name: str) -> None:
        self.key = name

    def label(self, currency: str = DOLLAR) -> str:
        """As a header, such as `b (€/MWh)`."""
        return self._with_unit(self.key, currency)

    def heading(self, currency: str = DOLLAR) -> str:
        """For a reader, such as `Linear cost (€/MWh)`."""
        return self._with_unit(self.title, currency)

    def _with_unit(self, name: str, currency: str) -> str:
        return f"{name} ({in_currency(self.unit, currency)})" if self.unit else name

    def blank(self, units: int) -> Any:
        """What a fleet holds where it is not given."""
        if self.form == NUMBER:
            return np.full(units, np.nan)
        if self.form == FLAG:
            return np.full(units, self.default)
        return ("" if self.form == TEXT else (),) * units

    def is_given(self, values: Any) -> bool:
        """Whether any unit's value is not the blank."""
        if self.form == NUMBER:
            return not np.isnan(values).all()
        if self.form == FLAG:
            return bool((values != self.default).any())
        return any(values)


# These are typed as Any, to stand beside the type of what a fleet holds.
number: Any = Field
zone_list: Any = partial(Field, form=ZONES)


def flag(title: str, meaning: str, default: bool = False, **more: Any) -> Any:
    return Field(title, "", meaning, default=default, form=FLAG, **more)


def text(title: str, meaning: str, **more: Any) -> Any:
    return Field(title, "", meaning, form=TEXT, **more)
