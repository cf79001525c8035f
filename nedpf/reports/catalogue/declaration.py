"""How a result's quantities are declared. Every format follows from these."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from nedpf.base.arrays import Floats

R = TypeVar("R")
Table = dict[str, Any]
# A function of the result, or the path of one of its attributes, such as "congestion.cost".
Getter = str | Callable[[R], Any]


def get(getter: Getter[R], result: R) -> Any:
    """None where a path meets None."""
    if not isinstance(getter, str):
        return getter(result)
    value: Any = result
    for name in getter.split("."):
        value = getattr(value, name) if value is not None else None
    return value


def holds(condition: Getter[R] | None, result: R) -> bool:
    if condition is None:
        return True
    value = get(condition, result)
    return value is not None and value is not False and value is not np.False_


@dataclass(frozen=True)
class Quantity(Generic[R]):
    """One figure, or one column. In its `label`, $ stands for the case's currency.

    `value` is by default the attribute called `key`. It exists where what it `needs` does.
    Programs then always get it, under `json_key` if it has one. People get it where it `matters`.
    A figure's `item` is its name in a workbook, where that is not its label.
    One that `stays_in_files` is in every CSV file and workbook even so.
    """

    key: str
    label: str
    decimals: int | None = None
    value: Getter[R] = ""
    _: KW_ONLY
    needs: Getter[R] | None = None
    matters: Getter[R] | None = None
    json_key: str = ""
    item: str = ""
    stays_in_files: bool = False

    def of(self, result: R) -> Any:
        return get(self.value or self.key, result)


def if_any(getter: Getter[R]) -> Callable[[R], bool]:
    """For what matters only if it is not all 0 or blank."""
    return lambda result: bool(np.nan_to_num(np.array(get(getter, result), float)).any())


@dataclass(frozen=True)
class Series(Generic[R]):
    """A quantity by period and item. `heading` makes a column's name of the item's.

    `key` is its name in `tables`, and `json_key` that of each item's list, or with
    `lies_in_periods` that of each period's. `only` picks the items that have it.
    """

    key: str
    title: str
    heading: str
    value: Getter[R]
    json_key: str
    _: KW_ONLY
    needs: Getter[R] | None = None
    matters: Getter[R] | None = None
    only: Getter[R] | None = None
    sheet: str = ""
    is_in_the_csv: bool = False
    is_in_the_terminal: bool = True
    lies_in_periods: bool = False

    def of(self, result: R) -> Floats:
        values: Floats = get(self.value, result)
        return values


@dataclass(frozen=True)
class Subject(Generic[R]):
    """A table, with a row for each item. `key` is its name in `tables`, where `index` is its index.

    `names` are the items' in the headings of its `series`. With `only_where`, a terminal prints
    only the rows that have that quantity. With `sums_to_the_total`, people also get a row for each
    cost that is no unit's.
    """

    key: str
    title: str
    quantities: Sequence[Quantity[R]]
    _: KW_ONLY
    needs: Getter[R] | None = None
    matters: Getter[R] | None = None
    index: str = ""
    sheet: str = ""
    json_key: str = ""
    series: Sequence[Series[R]] = ()
    names: Getter[R] = ""
    only_where: str = ""
    sums_to_the_total: bool = False


@dataclass(frozen=True)
class Catalogue(Generic[R]):
    figures: Sequence[Quantity[R]]
    subjects: Sequence[Subject[R]]
