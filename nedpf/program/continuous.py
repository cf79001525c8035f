"""The least-cost outputs of units whose state is settled."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.model.instance import Instance
from nedpf.model.result import PROVED_GAP, relative_gap
from nedpf.model.settings import Settings
from nedpf.program.assemble import LastRound, assemble, solve_adding_rows, with_rows
from nedpf.program.assembly import Assembly, LazyRows
from nedpf.program.bound import bound_by_period, consistent
from nedpf.program.diagnosis import diagnose
from nedpf.program.highs_run import minimise_by_barrier, minimise_by_highs
from nedpf.program.limits.dc_lines import DcLines
from nedpf.program.limits.limit import Cause
from nedpf.program.limits.lost_load import LostLoad
from nedpf.program.limits.reserve import Reserve
from nedpf.program.limits.storage import Storage
from nedpf.program.shift_factors import minimise_by_shift_factors
from nedpf.program.solvers import PIQP_ATTEMPTS, Solution, minimise
from nedpf.program.units.all_on import NOTHING_SETTLED, AllOn, Settled

_FALLBACK_TIME_S = 10.0
# With fewer angles PIQP is as quick as the simplex method, and it shares a tie among the units.
_MANY_ANGLES = 2_000
NO_SOLUTION = (
    "The solver found no solution, though no limit need be broken by a noticeable amount. The case "
    "lies on the very edge of what is feasible: ease a limit a little."
)


@dataclass(frozen=True, eq=False)
class Dispatched:
    """A continuous program's solution, as yet unverified. Arrays are indexed by period first."""

    assembly: Assembly
    x: Floats
    duals: Floats

    @cached_property
    def p_mw(self) -> Floats:
        limits = self.assembly.units.limits
        return np.asarray(np.clip(self.assembly.p_mw.value(self.x), limits.lo, limits.hi))

    @cached_property
    def instance(self) -> Instance:
        """With the first levels that were chosen for cyclic stores."""
        instance = self.assembly.instance
        storage = self.assembly.find(Storage)
        return instance.with_first_levels(storage.first_levels_mwh(self.x)) if storage else instance

    @property
    def link_mw(self) -> Floats | None:
        links = self.assembly.find(DcLines)
        return links.flow_mw.value(self.x) if links else None

    @property
    def unserved_mw(self) -> Floats | None:
        """By bus, where unserved energy has a price."""
        lost = self.assembly.find(LostLoad)
        return lost.unserved_mw.value(self.x) if lost else None

    @property
    def reserve_mw(self) -> Floats:
        held_mw = self.assembly.reserve_mw
        return held_mw.value(self.x) if held_mw else np.zeros(self.p_mw.shape)

    @property
    def held_mw(self) -> Floats | None:
        """By product and unit, where the outputs do not tell it."""
        reserve = self.assembly.find(Reserve)
        if reserve is None or self.instance.reserves.is_headroom:
            return None
        return reserve.holdings.value(self.x)

    @cached_property
    def bound(self) -> Floats:
        """Each period's share of the bound, in $/h."""
        return bound_by_period(self.assembly.program, self.x, self.duals)


def least_cost_dispatch(
    instance: Instance,
    lazy_rows: LazyRows | None = None,
    settled: Settled = NOTHING_SETTLED,
) -> Dispatched | None:
    """For an instance that is expected to have one."""
    assembly = assemble(instance, partial(AllOn, settled=settled), lazy_rows)
    return _ready_for_prices(solve_adding_rows(assembly, lambda each: _best(_attempts(each))))


def dispatch_or_causes(
    instance: Instance, lazy_rows: LazyRows | None = None
) -> tuple[Dispatched | None, dict[int, Cause]]:
    """The dispatch, or the causes by period. With neither, the solver has failed."""
    causes: dict[int, Cause] = {}

    def solve(assembly: Assembly) -> Dispatched | None:
        attempts = _attempts(assembly)
        first = next(attempts)
        if first is None:
            # Most often there is none to find, which the careful attempts would be slow to show.
            causes.update(diagnose(instance, Settings.time_limit_s, assembly.lazy_rows) or {})
        return None if causes else _best(chain([first], attempts))

    return _ready_for_prices(solve_adding_rows(assemble(instance, AllOn, lazy_rows), solve)), causes


def _ready_for_prices(last: LastRound[Dispatched]) -> Dispatched | None:
    """With a dual of 0 on the rows that the answer only touches, since those may set a price."""
    found = last.found
    if found is None or not last.touched:
        return found
    wider = with_rows(last.assembly, last.touched)
    duals = np.zeros(len(wider.program.floor))
    for name, rows in last.assembly.program.rows.items():
        duals[wider.program.rows[name][:, : rows.shape[1]]] = found.duals[rows]
    return replace(found, assembly=wider, duals=duals)


def _attempts(assembly: Assembly) -> Iterator[Dispatched | None]:
    """What each solver finds, the quickest first."""
    program = assembly.program

    def dispatched(found: Solution | None) -> Dispatched | None:
        return Dispatched(assembly, found.x, consistent(program, found.duals)) if found else None

    price = assembly.instance.case.curves.typical_price
    quick, *careful = PIQP_ATTEMPTS
    is_linear = not program.curvature.any()
    if is_linear and program.pivots.sum() >= _MANY_ANGLES:
        yield dispatched(minimise_by_shift_factors(program))
    yield dispatched(minimise(program, price, (quick,)))
    if is_linear:
        yield dispatched(minimise_by_barrier(program))
    for settings in careful:
        yield dispatched(minimise(program, price, (settings,)))
    yield dispatched(minimise_by_highs(program, _FALLBACK_TIME_S))


def _best(attempts: Iterable[Dispatched | None]) -> Dispatched | None:
    """The first whose duals prove it, or else the one with the highest bound."""
    unproved = []
    for found in filter(None, attempts):
        program = found.assembly.program
        cost = program.cost(found.x) + program.fixed_cost.sum()
        if relative_gap(cost, found.bound.sum(), found.assembly.instance.case.curves) <= PROVED_GAP:
            return found
        unproved.append(found)
    return max(unproved, key=lambda found: found.bound.sum(), default=None)
