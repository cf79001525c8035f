"""Judging a whole schedule that came from elsewhere."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from nedpf.base.arrays import Floats
from nedpf.base.errors import InputError
from nedpf.base.words import count, money
from nedpf.dispatch.combinations import require_supported
from nedpf.dispatch.fit import (
    not_applied,
    require_fit,
    with_must_take,
    with_profile_maxima,
    with_profile_reserve,
)
from nedpf.dispatch.not_kept import not_kept
from nedpf.dispatch.options import fixed_losses, with_options
from nedpf.horizon.api import run_profile
from nedpf.horizon.inputs import Demands, profile_of
from nedpf.io.cells.frames import frame_source, is_frame
from nedpf.io.cells.rows import sheets_of
from nedpf.io.output_table import Outputs
from nedpf.io.schedule_table import read_schedule
from nedpf.model.case import NETWORK, Case
from nedpf.model.curves import NEAR_MW
from nedpf.model.instance import Instance
from nedpf.model.notes import by_weight
from nedpf.model.period import case_in
from nedpf.model.profile import Profile
from nedpf.model.profile_result import ProfileResult
from nedpf.model.settings import Settings
from nedpf.model.shortfall import Shortfall
from nedpf.studies import checking
from nedpf.studies.ac_check import ac_faults
from nedpf.studies.left_open.first_levels import spare_first_mwh, with_best_first_levels
from nedpf.studies.left_open.holdings import with_best_holdings
from nedpf.studies.left_open.states import best_states
from nedpf.studies.left_open.unserved import with_the_rest_placed
from nedpf.studies.schedule_faults import Fault, balance_faults, level_drift_mwh, limit_faults
from nedpf.verify.answer import Answer
from nedpf.verify.audit import audit
from nedpf.verify.switching import start_cost, stop_cost


@dataclass(frozen=True, eq=False)
class ScheduleCheck:
    """The arrays are by period, with costs in $. `optimum` is None if there is none to give.

    `surplus_mw` is output less demand and losses, after all that is shed, dumped or traded.
    """

    case: Case
    profile: Profile
    period_cost: Floats
    losses_mw: Floats
    surplus_mw: Floats
    lost: Shortfall
    faults: tuple[Fault, ...]
    notes: tuple[str, ...]
    not_kept: tuple[str, ...]
    optimum: ProfileResult | None = None

    @property
    def cost(self) -> float:
        return float(self.period_cost.sum())

    @property
    def lost_load_cost(self) -> float:
        """It is part of `cost`."""
        return float(self.lost.cost.sum() * self.profile.step_h)

    @property
    def broken(self) -> tuple[str, ...]:
        label = self.profile.label
        return tuple(f"Period {label(each.period)}: {each.text}." for each in self.faults)

    @property
    def excess(self) -> float | None:
        """The cost above the optimum's, in $."""
        if self.optimum is None:
            return None
        return checking.excess_over(self.cost, self.optimum.total_cost)

    def beside(self, run: ProfileResult) -> "ScheduleCheck":
        """With a run of the same case as its optimum, if that meets every period."""
        if run.met.all():
            return replace(self, optimum=run)
        unmet = count(int((~run.met).sum()), "period")
        return self.noting(f"There is no optimum to compare with: a run leaves {unmet} unmet.")

    def noting(self, note: str) -> "ScheduleCheck":
        return replace(self, notes=(*self.notes, note))


def check_schedule(
    case: Case,
    p_mw: ArrayLike,
    *,
    profile: Demands | Profile | None = None,
    ramps: bool = True,
    time_limit_s: float = Settings.time_limit_s,
) -> ScheduleCheck:
    """Check outputs by period and unit, allowing for the decimals that they were rounded to.

    `profile` and `ramps` are as for `solve_profile`. A run's own `profile` will do too.
    """
    case = with_options(case)
    if not isinstance(profile, Profile):
        profile = profile_of(case, profile, None, None, None)
    outputs = _outputs_of(p_mw, case, profile)
    check = check_against_the_optimum(
        case, profile, outputs, Settings(time_limit_s=time_limit_s), ramps
    )
    return replace(check, notes=(*outputs.notes, *check.notes))


def _outputs_of(p_mw: ArrayLike, case: Case, profile: Profile) -> Outputs:
    if is_frame(p_mw) and p_mw.columns.inferred_type != "integer":
        return read_schedule(sheets_of(frame_source(p_mw)), case.fleet, profile)
    shape = (len(profile), len(case.fleet))
    rule = (
        f"The outputs must be numbers, with a row for each of {count(shape[0], 'period')} and a "
        f"column for each of {count(shape[1], 'unit')}"
    )
    try:
        array = np.array(p_mw, float)
    except (TypeError, ValueError):
        raise InputError(f"{rule}.") from None
    if array.shape != shape:
        raise InputError(f"{rule}, but their shape is {array.shape}.")
    for t, i in np.argwhere(np.abs(array) >= 1e15).tolist():
        place = f"{case.fleet.labels[i]} in period {profile.label(t)}"
        raise InputError(f"The output of {place} is {array[t, i]}; it must be finite.")
    notes = ("An output that is NaN is taken as 0 MW.",) if np.isnan(array).any() else ()
    array = np.nan_to_num(array)
    return Outputs(array, checking.resolution_of(array), notes)


def check_against_the_optimum(
    case: Case, profile: Profile, outputs: Outputs, settings: Settings, ramps: bool
) -> ScheduleCheck:
    check = check_alone(case, profile, outputs, settings, ramps)
    try:
        return check.beside(run_profile(case, profile, settings, ramps))
    except InputError as error:
        # The verifier takes mixes of features that no solver does.
        return check.noting(f"There is no optimum to compare with. {error}")


def check_alone(
    case: Case, profile: Profile, outputs: Outputs, settings: Settings, ramps: bool
) -> ScheduleCheck:
    """With no optimum, which may take long. Without `ramps` nothing ties the periods together."""
    case = with_profile_maxima(case, profile)
    require_fit(case, profile)
    case = with_profile_reserve(case, profile)
    left_out = (*profile.not_kept, *not_kept(case, over_time=True, linked=ramps))
    left_out += tuple(not_applied(case, profile))
    case, profile = with_must_take(case, profile)
    has_power_flows = case.losses == NETWORK
    if has_power_flows and case.prices_unserved:
        require_supported(case, "exact")
    plain = replace(case, ac=False, losses=fixed_losses(0.0)) if has_power_flows else case
    answer, rounding_mw = _completed(plain, profile, outputs, settings.time_limit_s, ramps)
    checked = audit(answer)
    losses_mw = checked.losses_mw
    surplus_mw = checked.surplus_mw
    if has_power_flows:
        losses_mw, faults = _by_power_flows(case, answer, rounding_mw)
        surplus_mw = answer.p_mw.sum(axis=1) - profile.demand_mw - losses_mw
    else:
        faults = list(balance_faults(checked, rounding_mw))
    faults += limit_faults(answer, checked, rounding_mw)
    switching = (start_cost(answer) + stop_cost(answer)).sum(axis=1)
    check = ScheduleCheck(
        case=case,
        profile=profile,
        period_cost=checked.cost * profile.step_h + switching,
        losses_mw=losses_mw,
        surplus_mw=surplus_mw,
        lost=checking.shortfall_of(answer),
        faults=tuple(sorted(faults, key=lambda fault: fault.period)),
        notes=tuple(_notes(case, answer, outputs)),
        not_kept=by_weight(left_out),
    )
    if not check.lost_load_cost:
        return check
    return check.noting(checking.shortfall_note(f"{money(check.lost_load_cost)} {case.currency}"))


def _completed(
    case: Case, profile: Profile, outputs: Outputs, time_limit_s: float, ramps: bool
) -> tuple[Answer, Floats]:
    """The outputs with all that they leave open, and how far rounding may have moved each."""
    p_mw = outputs.p_mw
    most_mw = checking.most_rounding_mw(outputs.resolution_mw)
    on = best_states(
        case, profile, p_mw, most_mw, is_linked=ramps, time_limit_s=time_limit_s, stated=outputs.on
    )
    instance = Instance.scheduled(case, profile) if ramps else Instance(case.running, profile)
    may_be_near_zero = instance.available & (instance.limits.lo <= most_mw)
    rounding_mw = np.where(on | may_be_near_zero, most_mw, 0.0)
    drift_mwh = level_drift_mwh(instance, rounding_mw)[-1]
    answer = Answer(with_best_first_levels(instance, p_mw, drift_mwh), p_mw, on)
    answer = with_best_holdings(answer, spare_first_mwh(answer, drift_mwh))
    return with_the_rest_placed(answer, rounding_mw), rounding_mw


def _by_power_flows(case: Case, answer: Answer, rounding_mw: Floats) -> tuple[Floats, list[Fault]]:
    """The losses and the faults of balance, from a power flow in each period."""
    losses_mw = np.zeros(len(answer.p_mw))
    faults = []
    for t, p_mw in enumerate(answer.p_mw):
        own = case_in(case.running, answer.profile, t)
        if case.ac:
            losses_mw[t], texts = ac_faults(own, p_mw, float(rounding_mw[t].max()), None)
            faults += [Fault(t, text.removesuffix(".")) for text in texts]
        else:
            checked = audit(Answer.of_one_period(own, answer.profile.demand_mw[t], p_mw))
            losses_mw[t] = checked.losses_mw[0]
            faults += [
                each._replace(period=t) for each in balance_faults(checked, rounding_mw[[t]])
            ]
    return losses_mw, faults


def _notes(case: Case, answer: Answer, outputs: Outputs) -> list[str]:
    notes = []
    if checking.most_rounding_mw(outputs.resolution_mw) > NEAR_MW:
        notes.append(checking.rounding_note(outputs.resolution_mw))
    if case.allow_off and outputs.on is None:
        notes.append("A unit at 0 MW is taken to be off, unless idling suits the schedule better.")
    if answer.instance.stores.is_cyclic.any():
        is_all_up = answer.instance.reserves.is_up.all()
        start = "as full as its outputs allow" if is_all_up else "where it best holds the reserves"
        notes.append(f"Cyclic storage is taken to start {start}.")
    if answer.link_mw is not None:
        notes.append(checking.FREE_LINKS)
    if case.ac:
        notes.append(checking.FREE_VOLTAGES)
    return notes
