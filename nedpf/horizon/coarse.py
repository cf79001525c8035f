"""A coarse pass over a whole horizon, which tells each window where to end.

It is the linear relaxation, over longer periods if the horizon has too many. So it sees that water
is needed next week, or that a start pays over four days, which no window does.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Floats
from nedpf.horizon.programs import variables_per_period
from nedpf.model.instance import Instance, TerminalValue
from nedpf.program.assemble import assemble, groups_of
from nedpf.program.assembly import Assembly
from nedpf.program.elastic import ElasticProgram
from nedpf.program.highs_run import minimise_by_highs
from nedpf.program.limits.ramps import Ramping
from nedpf.program.limits.storage import LEVEL, Storage
from nedpf.program.shift_factors import minimise_by_shift_factors
from nedpf.program.solvers import PIQP_ATTEMPTS, Solution, minimise
from nedpf.program.units.committed.units import Committed
from nedpf.program.units.segments import Segments

_MOST_VARIABLES = 60_000
_STATE_VARIABLES = 4
# Each MWh below the target costs this share of its value more, and each above earns as much less.
_FIRMNESS = 0.3


@dataclass(frozen=True, eq=False)
class CoarseSolution:
    """By coarse period: each store's last level and the value of its MWh, and the units on."""

    step_h: float
    first_mwh: Floats
    level_mwh: Floats
    value: Floats
    on: Floats
    typical_price: float

    def value_at(self, hour: float) -> Floats:
        return np.asarray(self.value[self._period(hour)])

    def terminal_value_at(self, hour: float) -> TerminalValue:
        period = self._period(hour)
        before_mwh = self.level_mwh[period - 1] if period else self.first_mwh
        share = hour / self.step_h - period
        level_mwh = before_mwh + share * (self.level_mwh[period] - before_mwh)
        value = self.value[period]
        margin = _FIRMNESS * np.maximum(np.abs(value), self.typical_price)
        return TerminalValue(level_mwh, value + margin, value - margin, self.on[period])

    def _period(self, hour: float) -> int:
        """The one that begins at or runs through this hour."""
        return min(int(hour / self.step_h + 1e-9), len(self.on) - 1)


def solve_coarsely(instance: Instance, choices: int, time_limit_s: float) -> CoarseSolution | None:
    """None where no store or start cost makes one window's end matter to the next."""
    if not (instance.stores or (choices and instance.switching.costs_to_switch.any())):
        return None
    progress.report("A coarse pass over the whole horizon.", 0.0)
    width = variables_per_period(instance.case) + _STATE_VARIABLES * choices
    coarse = _averaged(instance, max(_MOST_VARIABLES // width, 2))
    groups = groups_of(coarse)
    # It is elastic, since it may have no solution.
    assembly = assemble(
        coarse, partial(Committed, groups=groups, is_for_a_search=False), elastic=True
    )
    found = _solution(assembly, time_limit_s)
    if found is None:
        return None
    assert isinstance(assembly.units, Committed)
    on = (assembly.units.states.on.value(found.x) / groups.size)[:, groups.of_unit]
    level_mwh = value = np.zeros((len(coarse), 0))
    stores = instance.stores
    if storage := assembly.find(Storage):
        first_mwh = np.clip(storage.first_levels_mwh(found.x), 0.0, stores.capacity_mwh)
        stores = stores.with_first_levels(first_mwh)
        level_mwh = np.clip(storage.level_mwh.value(found.x), 0.0, coarse.stores.capacity_mwh)
        # Where the relaxation is at a kink or short of power, a dual can be of any size.
        dearest = _dearest_mwh(instance)
        value = np.clip(-found.duals[assembly.program.rows[LEVEL]], -dearest, dearest)
    return CoarseSolution(
        coarse.profile.step_h,
        stores.start_mwh,
        level_mwh,
        value,
        np.clip(on.round(3), 0.0, 1.0),
        instance.case.curves.typical_price,
    )


def _averaged(instance: Instance, periods: int) -> Instance:
    if len(instance) <= periods:
        return instance
    profile = instance.profile
    edges = np.linspace(0, len(instance), periods + 1)
    whole = np.minimum(edges.astype(int), len(instance) - 1)

    def means(values: Floats) -> Floats:
        up_to = np.cumsum(values, axis=0) - values
        up_to_edge = up_to[whole] + (values[whole].T * (edges - whole)).T
        return np.asarray(np.diff(up_to_edge, axis=0) / edges[1])

    limits = instance.limits
    finite = replace(
        profile,
        available_mw=limits.hi[:, profile.capped],
        least_mw=None if profile.least_mw is None else limits.lo[:, profile.capped],
    )
    coarse = replace(finite.resampled(means), step_h=profile.step_h * edges[1])
    return replace(Ramping.without(instance), profile=coarse, left_out=None)


def _solution(assembly: Assembly, time_limit_s: float) -> Solution | None:
    """If some period cannot be met, its limits give way at a high price."""
    program = assembly.program.relaxed()
    price = assembly.instance.case.curves.typical_price
    if assembly.instance.case.line_limits:
        # Rows that span periods across a network fill PIQP's factors in.
        found = minimise_by_shift_factors(assembly.program)
        found = found or minimise_by_highs(program, time_limit_s)
    else:
        found = minimise(program, price, PIQP_ATTEMPTS[:1])
    if found:
        return found
    elastic = ElasticProgram(assembly).program.relaxed()
    slope = 20 * _dearest_mwh(assembly.instance) * elastic.slope
    slope[: len(program.slope)] = program.slope
    return minimise_by_highs(replace(elastic, slope=slope), time_limit_s)


def _dearest_mwh(instance: Instance) -> float:
    """The most that a unit's MWh can cost, with a start for an hour at full output."""
    segments = Segments(instance)
    top_slope = segments.slope + segments.curvature * segments.width_mw
    slope = np.abs([segments.slope, top_slope]).max(initial=instance.case.curves.typical_price)
    fixed = np.abs(segments.least_cost).max(axis=0) + instance.switching.start_costs.max(axis=0)
    return float(slope + (fixed / np.maximum(instance.case.curves.p_max, 1.0)).max())
