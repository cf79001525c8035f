"""A non-convex fleet: searches for good dispatches, and a tree that proves the best of them."""

import math
import time
from dataclasses import dataclass

import numpy as np

from nedpf.base import progress
from nedpf.base.arrays import Floats
from nedpf.base.errors import InfeasibleError
from nedpf.base.words import count, number
from nedpf.dispatch.candidate import Candidate
from nedpf.dispatch.convex import own_start, slack_of
from nedpf.dispatch.demand_range import in_a_hole
from nedpf.exact.envelope import envelopes
from nedpf.exact.tree import Tree
from nedpf.model.case import Case
from nedpf.model.curves import NEAR_MW, Curves
from nedpf.model.losses import LossFormula
from nedpf.model.result import PROVED_GAP, Proof, relative_gap
from nedpf.model.settings import Settings
from nedpf.search.hooke_jeeves import Search, search
from nedpf.search.start import balanced, off_the_gaps

OWN_START = "a search from the default start"
SEEDED_START = "a search from a seeded start"
TREE = "the branch and bound"
# A search cannot be interrupted, so it gets this many stages × units, within these many stages.
_SEARCH_WORK = 500_000
_STAGES = (10, 1_000)
_SAME_COST = 1e-9
# A jump in cost counts if it would buy this much at a typical price.
_JUMP_MW = 1e-3
_NO_TRUE_PRICE = (
    "so no true marginal price exists. The price shown is the incremental cost of the unit that "
    "takes a very small change in demand; a larger change may rearrange the fleet."
)


@dataclass(frozen=True, eq=False)
class _Found:
    by: str
    cost: float
    search: Search


class _Run:
    """Decisions fall at fixed node counts, so only the time limit can change the answer."""

    def __init__(self, case: Case, losses: LossFormula, demand_mw: float, settings: Settings):
        self.case = case
        self.losses = losses
        self.demand_mw = demand_mw
        self.settings = settings
        self.tree = Tree(case.curves, losses, demand_mw)
        self.tree.grow(1)
        self.found: list[_Found] = []
        self.trace: list[tuple[int, float, float]] = []
        self.began = time.monotonic()

    @property
    def time_used(self) -> float:
        return (time.monotonic() - self.began) / self.settings.time_limit_s

    @property
    def gap(self) -> float:
        if math.isinf(self.tree.best):
            return math.inf
        return float(relative_gap(self.tree.best, self.tree.bound, self.case.curves))

    def search_from(self, p_mw: Floats, by: str) -> None:
        curves = self.case.curves
        start_mw = off_the_gaps(curves, self.losses, p_mw, self.demand_mw)
        if start_mw is None:
            return
        stages = int(np.clip(_SEARCH_WORK // len(curves), *_STAGES))
        found = search(curves, self.losses, start_mw, slack_of(self.case), self.settings, stages)
        cost = float(curves.cost(found.p_mw).sum())
        self.found.append(_Found(by, cost, found))
        if self.settings.method != "paper":
            self.tree.offer(found.p_mw, cost)

    def search_from_seeds(self) -> None:
        lo, hi = self.case.curves.p_min, self.case.curves.p_max
        random = np.random.default_rng(self.settings.seed)
        for _ in range(min(max(2_000 // len(lo), 2), 20)):
            if self.time_used < 0.3:
                start_mw = balanced(self.losses, random.uniform(lo, hi), lo, hi, self.demand_mw)
                self.search_from(start_mw, SEEDED_START)

    def close_the_gap(self) -> None:
        tree = self.tree
        last_node = math.inf
        chunk = 1
        while True:
            searched = min((found.cost for found in self.found), default=math.inf)
            if self.settings.method == "hooke-jeeves" and not _same(searched, tree.best):
                self.search_from(tree.best_mw.copy(), TREE)
            self.trace.append((tree.nodes, tree.best, tree.bound))
            if self.gap <= PROVED_GAP:
                # Proved. A while longer usually tells the optimum from its near neighbours too.
                last_node = min(last_node, 3 * tree.nodes + 2_000)
            if tree.is_closed or tree.is_full or tree.nodes >= last_node or self.time_used >= 1:
                return
            checkpoint = tree.nodes + tree.nodes // 3 + 1
            while tree.nodes < checkpoint and not (
                tree.is_closed or tree.is_full or self.time_used >= 1
            ):
                before = time.monotonic()
                tree.grow(min(chunk, checkpoint - tree.nodes))
                quick = time.monotonic() - before < 0.02
                chunk = min(2 * chunk, checkpoint) if quick else max(chunk // 2, 1)
                gap = f"gap {self.gap:.4%}" if math.isfinite(self.gap) else "no dispatch yet"
                progress.report(
                    f"Proving the optimum: {tree.nodes:,} nodes, {gap}.", self.time_used
                )


def _same(cost: float, best: float) -> bool:
    return cost <= best + _SAME_COST * abs(best)


def solve_non_convex(
    case: Case, losses: LossFormula, demand_mw: float, settings: Settings, given_start_mw: Floats
) -> Candidate:
    run = _Run(case, losses, demand_mw, settings)
    tree = run.tree
    method = settings.method
    if method != "exact":
        run.search_from(own_start(case, losses, demand_mw, settings, given_start_mw), OWN_START)
        run.began = time.monotonic()  # The first search may have had to be compiled.
    plain = run.found[0].search.history if run.found else None
    if method == "hooke-jeeves":
        run.search_from_seeds()
    start_costs = np.array([found.cost for found in run.found])
    run.close_the_gap()
    if math.isinf(tree.best):
        if tree.is_closed:
            raise in_a_hole(case, demand_mw, *tree.nearest_demands)
        raise InfeasibleError(
            f"No dispatch for {number(demand_mw)} MW was found in the time allowed, nor was it "
            "shown that there is none. Raise the time limit."
        )
    if method == "paper" and not run.found:
        run.search_from(tree.best_mw.copy(), TREE)
    winner = next((f for f in run.found if method == "paper" or _same(f.cost, tree.best)), None)
    p_mw = winner.search.p_mw if winner else tree.best_mw
    weights = losses.weights(p_mw)
    nodes, best, bound = np.array(run.trace).T
    proof = Proof(nodes, best, bound, winner.by if winner else TREE, start_costs, plain)
    return Candidate(
        p_mw,
        tree.bound,
        _local_price(case, p_mw, weights),
        weights=weights,
        notes=_notes(run, proof),
        history=winner.search.history if winner else None,
        evaluations=sum(found.search.evaluations for found in run.found),
        proof=proof,
    )


def rising_slopes(curves: Curves, p_mw: Floats) -> Floats:
    """Infinite for a unit that cannot rise, or only by a jump in cost, as from being off."""
    _, up = curves.slopes(p_mw)
    jump = curves.cost(p_mw + NEAR_MW) - curves.cost(p_mw) - up * NEAR_MW
    return np.where(jump > _JUMP_MW * curves.typical_price, np.inf, up)


def _local_price(case: Case, p_mw: Floats, weights: Floats) -> float:
    down = case.curves.slopes(p_mw)[0] / weights
    up = rising_slopes(case.curves, p_mw) / weights
    inside = np.isfinite(up) & np.isclose(down, up, rtol=1e-4, atol=0)
    if inside.any():
        return float(up[inside].min())
    return float(up.min() if np.isfinite(up).any() else down.max())


def _notes(run: _Run, proof: Proof) -> tuple[str, ...]:
    notes = [
        f"The answer was found by {proof.found_by}. "
        f"Branch and bound took {count(run.tree.nodes, 'node')}.",
    ]
    if not envelopes(run.case.curves).is_convex:
        notes.append(f"The costs are not convex, {_NO_TRUE_PRICE}")
    elif not run.losses.is_convex:
        notes.append(f"The loss matrix B is not positive semidefinite, {_NO_TRUE_PRICE}")
    if run.settings.method == "paper":
        notes.append("The paper's method is one local search, and may end far from the optimum.")
    if run.gap > PROVED_GAP and not run.tree.is_closed:
        limit = "memory" if run.tree.is_full else f"time limit of {run.settings.time_limit_s:g} s"
        notes.append(f"The {limit} ran out before the gap closed.")
    return tuple(notes)
