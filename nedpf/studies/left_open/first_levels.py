"""The level at which a cyclic store starts."""

from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Floats
from nedpf.model.instance import Instance
from nedpf.verify.answer import Answer


def with_best_first_levels(instance: Instance, p_mw: Floats, drift_mwh: Floats) -> Instance:
    """The highest that the outputs allow, since a fuller store holds more upward reserve.

    `drift_mwh` is how far rounding may have moved each store's last level.
    """
    stores = instance.stores
    if not stores.is_open.any():
        return instance
    step_h = instance.profile.step_h
    gain_mwh = stores.gain_mwh(p_mw, step_h)
    inflow_mwh = stores.inflow_mw(instance.profile) * step_h
    retention = stores.retention(step_h)

    # Backwards: the most that leaves room for all charging, and the least that never runs dry.
    most_mwh = stores.capacity_mwh
    least_mwh = np.zeros(len(stores))
    for gain, inflow in zip(gain_mwh[::-1], inflow_mwh[::-1], strict=True):
        most_mwh = np.clip((most_mwh - gain) / retention, 0.0, stores.capacity_mwh)
        least_mwh = np.clip((least_mwh - gain - inflow) / retention, 0.0, stores.capacity_mwh)

    # Forwards: where it ends from full, and what it adds to a first level that only leaks.
    from_full_mwh = stores.capacity_mwh
    net_mwh = np.zeros(len(stores))
    for gain in gain_mwh + inflow_mwh:
        from_full_mwh = np.minimum(retention * from_full_mwh + gain, stores.capacity_mwh)
        net_mwh = retention * net_mwh + gain
    leaked = 1.0 - retention ** len(p_mw)
    regained_mwh = np.full(len(stores), np.inf)
    np.divide(net_mwh + drift_mwh / 2, leaked, out=regained_mwh, where=leaked > 0)

    closing_mwh = np.maximum(np.minimum(from_full_mwh, regained_mwh), least_mwh)
    return instance.with_first_levels(np.minimum(closing_mwh, most_mwh))


def spare_first_mwh(answer: Answer, drift_mwh: Floats) -> Floats:
    """How much lower each store could start, to make room for downward reserve."""
    stores = answer.instance.stores
    if not stores or answer.instance.reserves.is_up.all():
        return np.zeros(len(stores))
    kept = kept_of_the_first(answer.instance)
    never_dry_mwh = (answer.levels.stored / np.maximum(kept, 1e-9)).min(axis=0)
    # What does not leak away must still close the cycle.
    closing_mwh = drift_mwh / np.maximum(1.0 - kept[-1], 1e-30)
    spare_mwh = np.min([stores.start_mwh, never_dry_mwh, closing_mwh], axis=0)
    needs_room = stores.is_cyclic & ~stores.can_spill(answer.profile)
    return np.where(needs_room, np.maximum(spare_mwh, 0.0), 0.0)


def kept_of_the_first(instance: Instance) -> Floats:
    """The share of the first level that is left after each period, indexed [period, store]."""
    periods = np.arange(1, len(instance) + 1)[:, None]
    return np.asarray(instance.stores.retention(instance.profile.step_h) ** periods)


def starting_lower(answer: Answer, by_mwh: Floats) -> Answer:
    """For cyclic stores, which then end lower too."""
    stores = answer.instance.stores
    lower = replace(stores, start_mwh=stores.start_mwh - by_mwh, end_mwh=stores.end_mwh - by_mwh)
    return replace(answer, instance=replace(answer.instance, stores=lower))
