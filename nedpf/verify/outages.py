"""After the loss of any one line that splits no island, flows are within the emergency ratings.

The angles come from the buses' injections, through a susceptance matrix of this check's own. Taking
a line out changes that matrix by rank one, so Sherman and Morrison's formula gives the new angles.
"""

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array
from scipy.sparse.linalg import splu

from nedpf.base import progress
from nedpf.base.arrays import Floats
from nedpf.verify.answer import Answer

# More room than this is not measured, which spares most pairs a look at every period.
_AMPLE_MW = 1.0
_MOST_OUTAGES_AT_ONCE = 64
_MOST_FLOWS_AT_ONCE = 4_000_000


def overload_mw(answer: Answer) -> Floats | None:
    if not answer.case.secure:
        return None
    network = answer.case.grid()
    worst_mw = np.full(len(answer.p_mw), -_AMPLE_MW)
    outages = np.flatnonzero(~network.splits[network.live])
    if not outages.size:
        return worst_mw
    branches = network.branches[network.live]
    rating_mw = np.where(
        branches["emergency_mw"] > 0, branches["emergency_mw"], branches["rating_mw"]
    )
    rating_mw[rating_mw == 0] = np.inf
    susceptance = 1.0 / (branches["x_pu"] * branches["tap"])
    shifted_mw = susceptance * np.radians(branches["shift_deg"]) * network.base_mva

    buses = eye_array(len(network.buses), format="csr")
    start, end = network.ends
    across = csr_array(buses[start[network.live]] - buses[end[network.live]])
    by_angle = diags_array(susceptance) @ across
    # Tying one bus of each island to the ground settles its angles, and changes no flow.
    ground = np.zeros(len(network.buses))
    ground[np.unique(network.island, return_index=True)[1]] = np.abs(susceptance).max()
    factors = splu((across.T @ by_angle + diags_array(ground)).tocsc())
    angles = factors.solve((answer.injection_mw + across.T @ shifted_mw).T)
    before_mw = (by_angle @ angles).T - shifted_mw
    largest_mw = np.abs(before_mw).max(axis=0)

    size = int(np.clip(_MOST_FLOWS_AT_ONCE // before_mw.size, 1, _MOST_OUTAGES_AT_ONCE))
    for first in range(0, len(outages), size):
        progress.report(f"Checking outage {first + 1:,} of {len(outages):,}.", first / len(outages))
        lost = outages[first : first + size]
        own = (lost, np.arange(len(lost)))
        response = by_angle @ factors.solve(across[lost].toarray().T)
        transfer_mw = before_mw[:, lost] / (1.0 - response[own])
        reach_mw = np.abs(response) * np.abs(transfer_mw).max(axis=0)
        has_room = reach_mw <= (rating_mw - largest_mw - _AMPLE_MW)[:, None]
        has_room[own] = True
        line, outage = np.nonzero(~has_room)
        after_mw = before_mw[:, line] + response[line, outage] * transfer_mw[:, outage]
        excess_mw = np.abs(after_mw) - rating_mw[line]
        worst_mw = np.maximum(worst_mw, excess_mw.max(axis=1, initial=-np.inf))
    return worst_mw
