"""DC flows keep the limits of lines and interfaces, and angle differences keep theirs."""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.verify.answer import Answer


def overload_mw(answer: Answer) -> Floats | None:
    if not answer.case.line_limits:
        return None
    network = answer.case.grid()
    rating_mw = network.branches["rating_mw"]
    rated = network.live & (rating_mw > 0)
    excess_mw = np.abs(answer.flow_mw[:, rated]) - rating_mw[rated]
    return np.asarray(excess_mw.max(axis=1, initial=-np.inf))


def angle_excess_mw(answer: Answer) -> Floats | None:
    """As the flow that would mend it."""
    if not answer.case.line_limits:
        return None
    network = answer.case.grid()
    branches = network.branches[network.has_angle_limit]
    degrees_per_mw = np.degrees(branches["x_pu"] * branches["tap"] / network.base_mva)
    angle_deg = answer.flow_mw[:, network.has_angle_limit] * degrees_per_mw + branches["shift_deg"]
    above_deg = angle_deg - branches["angle_max_deg"]
    below_deg = branches["angle_min_deg"] - angle_deg
    excess_mw = np.maximum(above_deg, below_deg) / np.abs(degrees_per_mw)
    return np.asarray(excess_mw.max(axis=1, initial=-np.inf))


def interface_excess_mw(answer: Answer) -> Floats | None:
    if not (answer.case.line_limits and answer.case.grid().interfaces):
        return None
    network = answer.case.grid()
    excess_mw = np.full(len(answer.p_mw), -np.inf)
    for interface in network.interfaces:
        lines = map(network.signed_line, interface.lines)
        flow_mw = sum(sign * answer.flow_mw[:, row] for row, sign in lines)
        outside_mw = np.maximum(flow_mw - interface.max_mw, interface.min_mw - flow_mw)
        excess_mw = np.maximum(excess_mw, outside_mw)
    return excess_mw
