"""`nedpf check`: whether its file holds one period or a schedule, and the check of it."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

from nedpf.base.errors import InputError, Problem
from nedpf.dispatch.fit import without_reserve
from nedpf.dispatch.options import with_options
from nedpf.dispatch.period import at_period
from nedpf.horizon.inputs import profile_of
from nedpf.io.cells.rows import Sheet, sheets_of
from nedpf.io.cells.source import Source
from nedpf.io.output_table import read_outputs
from nedpf.io.profile.selection import within_periods
from nedpf.io.schedule_table import read_schedule
from nedpf.model.case import Case
from nedpf.model.notes import by_weight
from nedpf.model.settings import Settings
from nedpf.reports.checks import AnyCheck
from nedpf.studies.checking import check_rounded
from nedpf.studies.schedule_check import check_against_the_optimum


def checked(case: Case, args: Namespace, options: dict[str, Any]) -> AnyCheck:
    """The notes on how the files were read are among its own."""
    settings = Settings(seed=args.seed, time_limit_s=options.pop("time_limit_s"), gap=args.gap)
    case = with_options(case, ac=args.ac, **options)
    sheets = sheets_of(Source.at(args.outputs))
    is_over_time = bool(args.profile or args.periods or args.demand_column or args.no_ramps)
    if is_over_time and args.demand is not None:
        raise InputError("--demand is for one period. A schedule takes its demand from a profile.")
    if is_over_time and args.period:
        raise InputError("--period is for one period. Choose those of a schedule with --periods.")
    if not is_over_time and (args.demand is not None or args.period or case.profile is None):
        return _one_period(case, args, sheets, settings)

    profile = profile_of(case, args.profile, None, None, args.demand_column)
    profile = within_periods(profile, args.periods)
    if args.reserve_mw is not None:
        profile = without_reserve(profile)
    try:
        outputs = read_schedule(sheets, case.fleet, profile)
    except InputError as as_a_schedule:
        if is_over_time:
            raise
        try:
            return _one_period(case, args, sheets, settings)
        except InputError as as_one_period:
            readings = (f"As a schedule: {as_a_schedule}", f"As one period: {as_one_period}")
            raise InputError(map(Problem, readings)) from None
    check = check_against_the_optimum(case, profile, outputs, settings, not args.no_ramps)
    return replace(
        check, notes=by_weight((*case.notes, *profile.notes, *outputs.notes, *check.notes))
    )


def _one_period(case: Case, args: Namespace, sheets: list[Sheet], settings: Settings) -> AnyCheck:
    case = at_period(case, args.period, args.demand, args.reserve_mw)
    outputs = read_outputs(sheets, case.fleet)
    check = check_rounded(case, outputs.p_mw, outputs.resolution_mw, settings.time_limit_s)
    return replace(check, notes=by_weight((*case.notes, *outputs.notes, *check.notes)))
