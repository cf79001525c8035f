"""A convex fleet under fixed or Kron losses: the search, checked by the merit order."""

from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.base.words import listing
from nedpf.dispatch.candidate import Candidate
from nedpf.exact.envelope import Envelopes
from nedpf.exact.relaxation import relaxed
from nedpf.model.case import Case
from nedpf.model.history import TIES, extended
from nedpf.model.losses import LossFormula
from nedpf.model.result import PROVED_GAP, relative_gap
from nedpf.model.settings import Settings
from nedpf.search.hooke_jeeves import search
from nedpf.search.start import starting_point
from nedpf.verify.tolerance import tolerance_mw


def slack_of(case: Case) -> int:
    """The paper's slack: the last unit in service."""
    return len(case.fleet) - 1 - int(case.fleet.in_service[::-1].argmax())


def own_start(
    case: Case, losses: LossFormula, demand_mw: float, settings: Settings, given_start_mw: Floats
) -> Floats:
    lo = case.curves.p_min
    hi = case.curves.p_max
    limited = settings.method != "paper"
    return starting_point(losses, given_start_mw, lo, hi, demand_mw, slack_of(case), limited)


def solve_convex(
    case: Case,
    hulls: Envelopes,
    losses: LossFormula,
    demand_mw: float,
    settings: Settings,
    given_start_mw: Floats,
) -> Candidate:
    best = relaxed(
        hulls, losses, demand_mw, None if losses.is_fixed else np.nan_to_num(given_start_mw)
    )
    candidate = Candidate(best.p_mw, best.bound, best.price)
    if settings.method != "exact":
        start_mw = own_start(case, losses, demand_mw, settings, given_start_mw)
        found = search(case.curves, losses, start_mw, slack_of(case), settings)
        candidate = replace(
            candidate, p_mw=found.p_mw, history=found.history, evaluations=found.evaluations
        )
    if losses.is_fixed:
        return (
            _with_ties_shared(case, hulls, candidate) if settings.method != "paper" else candidate
        )
    return replace(candidate, weights=losses.weights(candidate.p_mw))


def needs_the_tree(
    case: Case, hulls: Envelopes, losses: LossFormula, demand_mw: float, candidate: Candidate
) -> bool:
    """Whether the candidate leaves a gap that is more than a search that stopped short."""

    def is_proved(p_mw: Floats) -> bool:
        gap = relative_gap(case.curves.total_cost(p_mw), candidate.bound, case.curves)
        imbalance_mw = abs(losses.delivered_mw(p_mw) - demand_mw)
        return bool(gap <= PROVED_GAP and imbalance_mw <= tolerance_mw(demand_mw))

    losses_pay = candidate.price < 0 and not losses.is_fixed
    if hulls.most_non_convexity > 1e-12 or losses_pay or not losses.is_convex:
        return not is_proved(candidate.p_mw)
    # The envelope of a convex cubic lies a little under it, which tells where it costs little.
    if not case.curves.ranges["cubic"].any() or is_proved(candidate.p_mw):
        return False
    return not is_proved(relaxed(hulls, losses, demand_mw).p_mw)


def _with_ties_shared(case: Case, hulls: Envelopes, candidate: Candidate) -> Candidate:
    """A search ends at any of the equal answers. Give the same one as the merit order does."""
    tied = hulls.ties.get(candidate.price)
    if tied is None:
        return candidate
    if candidate.history:
        p_mw = candidate.p_mw.copy()
        among = replace(hulls, spans=hulls.spans[tied])
        p_mw[tied] = relaxed(among, LossFormula.fixed(0), p_mw[tied].sum()).p_mw
        history = extended(candidate.history, p_mw, TIES, _saving(case, candidate.p_mw, p_mw))
        candidate = replace(candidate, p_mw=p_mw, history=history)
    names = listing((case.fleet.names[i] for i in tied.tolist()), 5)
    note = f"{names} tie at the price, and share in proportion to the MW that each offers at it."
    return replace(candidate, notes=(note,))


def _saving(case: Case, before_mw: Floats, after_mw: Floats) -> float:
    """What a move saves, noise aside. Sharing saves something only if the search stopped short."""
    before = case.curves.cost(before_mw)
    saving = float((before - case.curves.cost(after_mw)).sum())
    return saving if abs(saving) > 1e-12 * np.abs(before).sum() else 0.0
