"""The sizes that were found, and the figures that a decision rests on."""

from dataclasses import dataclass
from typing import NamedTuple

from nedpf.base.arrays import Floats
from nedpf.model.profile_result import ProfileResult
from nedpf.model.result import BEST_FOUND
from nedpf.studies.building import YEAR_H, Finance, Investment
from nedpf.studies.scenarios import Scenario


class Size(NamedTuple):
    """One of the things that may grow: a unit's MW or, if it `is_energy`, its MWh."""

    name: str
    is_energy: bool
    most: float


class Build(NamedTuple):
    name: str
    build_mw: float
    build_mwh: float


class History(NamedTuple):
    """By trial, in order. `sizes` is by trial and size. A cost is NaN where load went unmet."""

    sizes: Floats
    annual_cost: Floats


def per_year(run: ProfileResult, amount: float) -> float:
    return amount * YEAR_H / (len(run.profile) * run.profile.step_h)


@dataclass(frozen=True, eq=False, repr=False)
class Sizing:
    """docs/api.md describes the fields. `base` is the run with nothing built, if that is whole."""

    result: ProfileResult
    base: ProfileResult | None
    scenario: Scenario
    sizes: tuple[Size, ...]
    investment: Investment
    finance: Finance
    history: History
    notes: tuple[str, ...]
    not_kept: tuple[str, ...]
    is_stopped: bool = False
    status: str = BEST_FOUND

    def __repr__(self) -> str:
        return f"Sizing({self.status!r}, annual_cost={self.annual_cost})"

    @property
    def units(self) -> list[Build]:
        mw = self.scenario.build_mw
        mwh = self.scenario.build_mwh
        names = dict.fromkeys(size.name for size in self.sizes)
        return [Build(name, mw.get(name, 0.0), mwh.get(name, 0.0)) for name in names]

    @property
    def evaluations(self) -> int:
        return len(self.history.annual_cost)

    @property
    def capital_cost(self) -> float:
        return self.investment.capital

    @property
    def annual_cost(self) -> float:
        return per_year(self.result, self.result.total_cost) + self.investment.yearly

    @property
    def base_annual_cost(self) -> float | None:
        return per_year(self.base, self.base.total_cost) if self.base else None

    @property
    def annual_saving(self) -> float | None:
        """After the annuities."""
        base = self.base_annual_cost
        return None if base is None else base - self.annual_cost

    @property
    def net_present_cost(self) -> float:
        return self.annual_cost / float(self.finance.annuity(self.finance.years))

    @property
    def lcoe(self) -> float | None:
        run = self.result
        served_mwh = float((run.demand_mw - run.shed_mw).sum()) * run.profile.step_h
        return self.annual_cost / per_year(run, served_mwh) if served_mwh > 0 else None

    @property
    def payback_years(self) -> float | None:
        """Simple payback: the capital over a year's saving in running costs and fixed O&M."""
        if self.annual_saving is None or not self.capital_cost:
            return None
        return self.capital_cost / (self.annual_saving + self.investment.annuity)
