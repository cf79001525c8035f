"""Collecting the results of many periods."""

import numpy as np

from nedpf.model.case import Case
from nedpf.model.profile import Profile, ProfileResult
from nedpf.model.result import INFEASIBLE
from nedpf.model.words import count, number


class Ledger:
    """The periods' results as they come in. A period is infeasible until it is verified."""

    def __init__(self, case: Case, profile: Profile) -> None:
        self.case, self.profile, size = case, profile, len(profile)
        self.p_mw = np.empty((size, len(case.fleet)))
        self.cost, self.price, self.shortfall_mw = np.full((3, size), np.nan)
        self.status = np.full(size, INFEASIBLE, object)
        self.causes: dict[int, str] = {}
        self.notes: list[str] = []

    def fail(self, period: int, cause: str, shortfall_mw: float | None) -> None:
        self.status[period], self.causes[period] = INFEASIBLE, cause
        self.shortfall_mw[period] = np.nan if shortfall_mw is None else shortfall_mw

    def result(self, method: str) -> ProfileResult:
        failed = self.status == INFEASIBLE
        self.p_mw[failed], self.cost[failed], self.price[failed] = np.nan, np.nan, np.nan
        self.shortfall_mw[~failed] = 0.0
        if failed.any():
            left_mwh = self.profile.demand_mw[failed].sum() * self.profile.step_h
            self.notes.append(
                f"The totals leave out {count(int(failed.sum()), 'period')} that cannot be met, "
                f"with {number(left_mwh)} MWh of demand."
            )
        return ProfileResult(
            case=self.case,
            profile=self.profile,
            method=method,
            status=tuple(self.status),
            p_mw=self.p_mw,
            cost=self.cost * self.profile.step_h,
            price=self.price,
            shortfall_mw=self.shortfall_mw,
            causes=dict(sorted(self.causes.items())),
            notes=tuple(self.notes),
        )
