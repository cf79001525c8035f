"""Output meets demand and losses, in the whole system and in each island."""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.model.case import NETWORK
from nedpf.model.links import link_losses_mw
from nedpf.verify import ac
from nedpf.verify.answer import Answer


def losses_mw(answer: Answer) -> Floats:
    case = answer.case
    if case.ac:
        return ac.losses_mw(answer)
    if case.losses == NETWORK:
        return np.array([flow.total_losses_mw for flow in answer.power_flows])
    if not case.losses.is_fixed:
        return np.array([case.losses.mw(p_mw) for p_mw in answer.p_mw])
    fixed_mw = np.full(len(answer.p_mw), case.losses.b00)
    if not case.line_limits:
        return fixed_mw
    links_mw = link_losses_mw(case.grid(), answer.link_flow_mw).sum(axis=1)
    return np.asarray(fixed_mw + case.grid().shunt_mw.sum() + links_mw)


def imbalance_mw(answer: Answer, surplus_mw: Floats) -> Floats:
    case = answer.case
    if case.ac:
        return np.maximum(np.abs(surplus_mw), ac.imbalance_mw(answer))
    if case.losses == NETWORK:
        island = case.grid().island[case.grid().rows_of(case.fleet)]
        unbalanced_mw = answer.p_mw - np.array([flow.p_mw for flow in answer.power_flows])
    elif case.line_limits:
        island = case.grid().island
        unbalanced_mw = answer.injection_mw
    else:
        return np.abs(surplus_mw)
    by_island_mw = [np.abs(np.bincount(island, row)).max() for row in unbalanced_mw]
    return np.asarray(np.maximum(np.abs(surplus_mw), by_island_mw))
