"""The reserves that a run must hold, resolved over its units and periods."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from nedpf.base.arrays import Bools, Floats, Ints, frozen
from nedpf.model.case import Case
from nedpf.model.memory import same_at_any_demand
from nedpf.model.profile import Profile
from nedpf.model.reserve_table import Requirement, key_of
from nedpf.model.schema.options import LARGEST, LARGEST_RUNNING
from nedpf.model.series import Series

SPINNING = Requirement("Spinning reserve")
_AREA = re.compile(r"area[ _]?(\d{1,15})", re.IGNORECASE)


class Eligibility(NamedTuple):
    """`units` is indexed [requirement, unit]. `unknown` are the words that fit no unit."""

    units: Bools
    unknown: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Reserves:
    """`required_mw` and the price that is `paid` are indexed [period, requirement].

    What units hold is indexed [period, product, unit]. Where the reserve `is_headroom`, one product
    is held for nothing by all, so the outputs alone say how much of it there is. If it
    `covers_each_unit`, the reserve of the others must cover each unit's output.
    """

    table: tuple[Requirement, ...]
    eligible: Bools
    required_mw: Floats
    paid: Floats
    offer: Floats
    is_headroom: bool
    covers_each_unit: bool

    @cached_property
    def products(self) -> tuple[Requirement, ...]:
        """Each as its first requirement."""
        firsts: dict[str, Requirement] = {}
        for row in self.table:
            firsts.setdefault(key_of(row.product_name), row)
        return tuple(firsts.values())

    @cached_property
    def product_of(self) -> Ints:
        """By requirement."""
        keys = [key_of(row.product_name) for row in self.products]
        return np.array([keys.index(key_of(row.product_name)) for row in self.table], np.int64)

    @cached_property
    def is_up(self) -> Bools:
        """By product."""
        return np.array([row.is_up for row in self.products])

    @cached_property
    def may_hold(self) -> Bools:
        """Indexed [product, unit]."""
        return np.asarray(self._is_of_product @ self.eligible)

    @cached_property
    def _is_of_product(self) -> Bools:
        """Indexed [product, requirement]."""
        return np.asarray(self.product_of == np.arange(len(self.products))[:, None])

    @cached_property
    def is_wanted(self) -> Bools:
        """Indexed [period, requirement]."""
        return np.asarray((self.required_mw > 0) | (self.paid > 0) | self.covers_each_unit)

    @cached_property
    def upward_mw(self) -> Floats:
        """By period, the least that the fleet must hold upward in all."""
        return np.asarray(self._most_by_product(self.required_mw)[:, self.is_up].sum(axis=1))

    def _most_by_product(self, values: Floats) -> Floats:
        return np.column_stack([values[:, own].max(axis=1) for own in self._is_of_product])

    def counted_mw(self, held_mw: Floats) -> Floats:
        """What counts toward each requirement, indexed [period, requirement]."""
        pairs = zip(self.product_of, self.eligible, strict=True)
        return np.column_stack([held_mw[:, product] @ units for product, units in pairs])

    def earned(self, price: Floats) -> Floats:
        """By a MW held, indexed [period, product, unit], at a price for each requirement."""
        by_product = [price[:, own] @ self.eligible[own] for own in self._is_of_product]
        return np.stack(by_product, axis=1)

    def trimmed(self, held_mw: Floats, p_mw: Floats) -> Floats:
        """With no more of each product than is needed or paid for. All its units give up alike."""
        if self.covers_each_unit:
            others_mw = held_mw.sum(axis=2) - held_mw[:, 0]
            share = _share(p_mw, others_mw).max(axis=1, keepdims=True)
        else:
            share = _share(self.required_mw, self.counted_mw(held_mw))
            share = self._most_by_product(np.where(self.paid > 0, 1.0, share))
        return np.asarray(held_mw * share[:, :, None])


def _share(needed_mw: Floats, held_mw: Floats) -> Floats:
    return np.clip(needed_mw, 0.0, np.maximum(held_mw, 0.0)) / np.maximum(held_mw, 1e-300)


def reserves_over(case: Case, profile: Profile, capacity_mw: Floats) -> Reserves:
    """Any reserve but the table's is one upward product, which every unit may hold."""
    fleet = case.fleet
    offer = fleet.filled("reserve_offer") * fleet.in_service
    if not case.holds_products:
        return Reserves(
            table=(SPINNING,),
            eligible=np.ones((1, len(fleet)), bool),
            required_mw=_spinning_mw(case, profile, capacity_mw)[:, None],
            paid=np.zeros((len(profile), 1)),
            offer=offer,
            is_headroom=not (case.has_reserve and offer.any()),
            covers_each_unit=case.reserve_mw == LARGEST_RUNNING and profile.reserve_mw is None,
        )
    table = table_in(case, profile)
    return Reserves(
        table=case.reserves,
        eligible=eligibility(case).units,
        required_mw=table.required_mw,
        paid=table.paid,
        offer=offer,
        is_headroom=False,
        covers_each_unit=False,
    )


def _spinning_mw(case: Case, profile: Profile, capacity_mw: Floats) -> Floats:
    if profile.reserve_mw is not None:
        return profile.reserve_mw
    if case.reserve_percent is not None:
        return np.maximum(profile.demand_mw, 0.0) * case.reserve_percent / 100
    if case.reserve_mw == LARGEST_RUNNING:
        return np.zeros(len(profile))
    if case.reserve_mw == LARGEST:
        return np.asarray(capacity_mw.max(axis=1, initial=0.0))
    return np.full(len(profile), float(case.reserve_mw))


class ByPeriod(NamedTuple):
    """Each is indexed [period, requirement]."""

    required_mw: Floats
    paid: Floats


def table_in(case: Case, profile: Profile) -> ByPeriod:
    """The figures of the case's table, with the profile's series in place of its own."""

    def by_period(own: list[float], series: Series[str] | None) -> Floats:
        values = np.tile(np.array(own, float), (len(profile), 1))
        given = {key_of(name): each for name, each in series.columns.items()} if series else {}
        for k, row in enumerate(case.reserves):
            values[:, k] = given.get(key_of(row.name), own[k])
        return values

    return ByPeriod(
        by_period([row.required_mw for row in case.reserves], profile.reserve_requirements),
        by_period([row.price for row in case.reserves], profile.reserve_prices),
    )


@same_at_any_demand
def eligibility(case: Case) -> Eligibility:
    fleet = case.fleet
    areas = _areas(case)
    units_by_key: dict[str, list[int]] = {}
    for texts in (fleet.labels, fleet.names, fleet.alias, fleet.fuel, fleet.reserve_class):
        for unit, text in enumerate(texts):
            units_by_key.setdefault(key_of(text), []).append(unit)

    def meant_by(word: str) -> list[int]:
        if (area := _AREA.fullmatch(word)) and word not in fleet.unit_called:
            return np.flatnonzero(areas == int(area[1])).tolist()
        # A unit's own name is that unit alone, unless it is the name of a group too.
        if word in fleet.unit_called and word not in (*fleet.fuel, *fleet.reserve_class):
            return [fleet.unit_called[word]]
        return units_by_key.get(key_of(word), [])

    eligible = np.zeros((len(case.reserves), len(fleet)), bool)
    unknown = []
    for units, row in zip(eligible, case.reserves, strict=True):
        units[:] = not row.units
        for word in row.units:
            meant = meant_by(word)
            units[meant] = True
            if not meant:
                unknown.append(word)
        if row.areas:
            units &= np.isin(areas, row.areas)
            unknown += [f"area {area}" for area in row.areas if area not in areas]
    return Eligibility(frozen(eligible), tuple(dict.fromkeys(unknown)))


def _areas(case: Case) -> Ints:
    """By unit, and −1 for one that is on no network."""
    network = case.network
    if network is None:
        return np.full(len(case.fleet), -1)
    rows = network.index(network.numbers_of(case.fleet))
    return np.where(rows >= 0, network.buses["area"][rows], -1)
