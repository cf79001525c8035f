"""Why a timeline has no schedule: the periods at fault, the MW, and the rules in the way."""

import time
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from nedpf.base.arrays import Bools
from nedpf.base.words import listing
from nedpf.commitment.groups import groups_of
from nedpf.commitment.problem import CommitmentProblem
from nedpf.grid.line_outages import NO_PAIRS
from nedpf.model.stores import RESERVE_H
from nedpf.model.timeline import Timeline
from nedpf.program.blame import at_fault
from nedpf.program.blocks.block import Cause
from nedpf.program.diagnosis import Easing
from nedpf.program.highs_run import HighsRun


def diagnose(timeline: Timeline, served: Bools, time_limit_s: float) -> dict[int, Cause] | None:
    """None if time runs out before the least easing is known. Empty if the solver fails."""
    causes = _least_easing(timeline, served, time_limit_s)
    if not causes:
        return causes

    def trial(periods: slice, served: Bools, period: int) -> dict[int, Cause] | None:
        part = timeline.part(periods)
        if periods.start:
            part = part.with_a_free_start()
        if periods.stop < len(timeline):
            part = part.with_a_free_end()
        return _least_easing(part, served, time_limit_s, period)

    causes = at_fault(causes, served, trial, time_limit_s)
    in_the_way: dict[int, list[str]] = {t: [] for t in causes}
    for rule, without in _without_each_rule(timeline):
        left = _least_easing(without, served, time_limit_s / 4)
        for t, cause in causes.items():
            if left is not None and _size_mw(left.get(t)) < _size_mw(cause) - 1e-4:
                in_the_way[t].append(rule)
    for t, rules in in_the_way.items():
        if rules:
            text = f"{causes[t].text} This is down to {listing(rules)}."
            causes[t] = replace(causes[t], text=text)
    return causes


def _size_mw(cause: Cause | None) -> float:
    return abs(cause.shortfall_mw or 0.0) if cause else 0.0


def _least_easing(
    timeline: Timeline, served: Bools, time_limit_s: float, only: int | None = None
) -> dict[int, Cause] | None:
    deadline = time.monotonic() + time_limit_s
    groups = groups_of(timeline)
    pairs = NO_PAIRS
    while True:
        problem = CommitmentProblem(timeline, groups, served, elastic=True, outage_pairs=pairs)
        easing = Easing(problem.program, problem.blocks, only)
        run = HighsRun(easing.program, deadline, mip_rel_gap=1e-6)
        run.wait_saying("There is no schedule. Finding the least that must give way.")
        if not run.is_optimal or run.x is None:
            return None if run.ran_out_of_time or only is not None else {}
        added = problem.overloaded(run.x)
        if not added.size:
            return easing.causes(run.x)
        pairs = np.concatenate([pairs, added])


def _without_each_rule(timeline: Timeline) -> Iterator[tuple[str, Timeline]]:
    switching = timeline.switching
    nothing = np.zeros(len(switching.min_up_h))
    unlimited = np.full(len(nothing), np.inf)
    if switching.min_up_h.any():
        yield "minimum up times", replace(timeline, switching=replace(switching, min_up_h=nothing))
    if switching.min_down_h.any():
        freer = replace(switching, min_down_h=nothing)
        yield "minimum down times", replace(timeline, switching=freer)
    if np.isfinite([switching.start_mw, switching.stop_mw]).any():
        freer = replace(
            switching,
            start_mw=unlimited,
            stop_mw=unlimited,
            start_draw_mw=unlimited,
            stop_draw_mw=unlimited,
            stop_with_reserve_mw=unlimited,
        )
        no_ramp_mw = np.full(timeline.ramps.rise_mw.shape, np.inf)
        ramps = replace(timeline.ramps, rise_mw=no_ramp_mw, fall_mw=no_ramp_mw)
        yield "ramps", replace(timeline, switching=freer, ramps=ramps)
    if stores := timeline.stores:
        size_mw = np.maximum(timeline.limits.hi, -timeline.limits.lo)[:, stores.units]
        hours = len(timeline) * timeline.profile.step_h + 2 * RESERVE_H
        ample_mwh = size_mw.max(axis=0) * hours / stores.discharge_efficiency
        ample = replace(
            stores, capacity_mwh=2 * ample_mwh, start_mwh=ample_mwh, end_mwh=0 * ample_mwh
        )
        yield "the stores' energy limits", replace(timeline, stores=ample)
    if (timeline.case.fleet.must_run & (timeline.case.curves.p_min > 0)).any():
        freer = replace(switching, may_stop=timeline.case.fleet.in_service)
        yield "units that must run", replace(timeline, switching=freer)
