"""A case's table of reserves, as its owner gives it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from nedpf.base.spelling import word_of

MOST_REQUIREMENTS = 1_000


class Requirement(NamedTuple):
    """So many MW of a product, from some units. A blank `product` is its own name.

    `units` are names, fuels, reserve classes or `area N`, and with none it is every unit. With
    `areas`, only those of them that lie there count. `price` is paid for every MW held.
    """

    name: str
    required_mw: float = 0.0
    product: str = ""
    is_up: bool = True
    minutes: float = math.inf
    units: tuple[str, ...] = ()
    areas: tuple[int, ...] = ()
    price: float = 0.0

    @property
    def product_name(self) -> str:
        return self.product or self.name

    def following(self, new_names: Mapping[str, str]) -> "Requirement":
        """For a fleet whose units have been renamed."""
        return self._replace(units=tuple(new_names.get(name, name) for name in self.units))


def key_of(name: str) -> str:
    """`Reg up` and `reg_up` are one name."""
    return word_of(name) or name


def faults_of(table: Sequence[Requirement]) -> Iterator[str]:
    if len(table) > MOST_REQUIREMENTS:
        yield f"There are {len(table):,} reserves; the limit is {MOST_REQUIREMENTS:,}."
    names = set()
    products: dict[str, Requirement] = {}
    for row in table:
        if not row.name or key_of(row.name) in names:
            yield f"Each reserve needs a name of its own, and “{row.name}” is none."
        names.add(key_of(row.name))
        if not 0 <= row.required_mw < 1e15:
            yield f"The requirement of {row.name} is {row.required_mw:g}; it must be 0 MW or more."
        if not row.minutes > 0:
            yield f"{row.name} has {row.minutes:g} minutes to deliver; it needs more than 0."
        if not abs(row.price) < 1e15:
            yield f"The price of {row.name} is {row.price:g}; it must be finite."
        first = products.setdefault(key_of(row.product_name), row)
        if (first.is_up, first.minutes) != (row.is_up, row.minutes):
            yield (
                f"{first.name} and {row.name} are both of the product {row.product_name}, so they "
                "need the same direction and minutes."
            )
