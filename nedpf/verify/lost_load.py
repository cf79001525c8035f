"""Load is shed only where that has a price, and no more of it than there is."""

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.verify.answer import Answer


def excess_mw(answer: Answer) -> Floats | None:
    unserved_mw = answer.unserved_mw
    if unserved_mw is None or answer.profile.market_price is not None:
        return None
    if answer.case.lost_load is None:
        return np.asarray(np.abs(unserved_mw).max(axis=1))
    return np.asarray((unserved_mw - np.maximum(answer.instance.load_mw, 0.0)).max(axis=1))


def cost(answer: Answer) -> Floats:
    """In $/h, of what is shed and dumped, or bought less what is sold."""
    assert answer.unserved_mw is not None
    if answer.profile.market_price is not None:
        return np.asarray(answer.profile.market_price * answer.unserved_mw.sum(axis=1))
    return np.asarray((answer.case.lost_load or 0.0) * np.abs(answer.unserved_mw).sum(axis=1))
