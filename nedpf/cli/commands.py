"""What each sub-command does. Each returns its exit code."""

from argparse import Namespace
from pathlib import Path
from typing import Any

import nedpf
from nedpf.base.errors import InfeasibleError, InputError, NotConvergedError
from nedpf.base.words import number
from nedpf.cli import messages, output
from nedpf.cli.check import checked
from nedpf.cli.exit_codes import ANSWERED, INTERRUPTED, NO_ANSWER
from nedpf.cli.interrupt import stopping_on_a_signal
from nedpf.cli.methods import comparison
from nedpf.grid.violations import violations
from nedpf.io.cases import built_ins
from nedpf.model.case import Case
from nedpf.model.result import LIMIT_BROKEN
from nedpf.model.schema.options import OPTIONS
from nedpf.reports import checks, json_documents, method_comparison, sizing, terminal, wording
from nedpf.studies.loading import load_grid

_MOST_CAUSES = 10


def cases(_: Namespace) -> int:
    entries = built_ins().values()
    table = {
        "case": [entry.name for entry in entries],
        "Demand (MW)": [number(entry.demand_mw) for entry in entries],
        "about": [f"{entry.about} ({entry.origin})" for entry in entries],
    }
    print(terminal.table_text(table))
    return ANSWERED


def solve(args: Namespace) -> int:
    case = _case(args)
    _check_out(args.out, [args.case, *args.more, args.losses])
    options = _dispatch_options(args) | {"period": args.period, "ac": args.ac}
    try:
        result = nedpf.solve(case, args.demand, args.method, seed=args.seed, **options)
    except InfeasibleError:
        messages.say_notes(case.notes)  # How the file was read may be the cause.
        raise
    messages.say_notes(result.notes)
    output.write(result, args.out, args.title)
    if args.json:
        output.print_json(json_documents.result_document(result))
    else:
        output.print_text(terminal.result_text(result))
    return NO_ANSWER if result.status == LIMIT_BROKEN else ANSWERED


def profile(args: Namespace) -> int:
    case = _case(args)
    _check_out(args.out, [args.case, *args.more, args.losses, *(args.profile or [])])
    options = _dispatch_options(args)
    with stopping_on_a_signal() as stopped:
        run = nedpf.solve_profile(
            case,
            args.profile,
            demand_columns=args.demand_column,
            periods=args.periods,
            ramps=not args.no_ramps,
            gap=args.gap,
            seed=args.seed,
            **options,
        )
    messages.say_notes(run.notes)
    for cause in wording.causes_of(run, _MOST_CAUSES):
        messages.say(cause)
    if reason := wording.why_unsolved(run):
        messages.say(reason)
    output.write(run, args.out, args.title)
    if args.json:
        output.print_json(json_documents.result_document(run))
    else:
        output.print_text(terminal.profile_text(run))
    if stopped.is_set():
        return INTERRUPTED
    return ANSWERED if run.met.all() else NO_ANSWER


def check(args: Namespace) -> int:
    case = _case(args)
    _check_out(args.out, [args.case, args.outputs, *args.more, args.losses, *(args.profile or [])])
    found = checked(case, args, _dispatch_options(args))
    messages.say_notes(found.notes)
    output.write(found, args.out)
    if args.json:
        output.print_json(checks.check_document(found))
    else:
        output.print_text(checks.check_text(found))
    return NO_ANSWER if found.broken else ANSWERED


def methods(args: Namespace) -> int:
    case = _case(args)
    _check_out(args.out, [args.case, *args.more, args.losses])
    with stopping_on_a_signal() as stopped:
        found = comparison(case, args, _dispatch_options(args))
    messages.say_notes(found.optimum.case.notes)
    output.write(found, args.out, args.title)
    if args.json:
        output.print_json(method_comparison.as_document(found))
    else:
        output.print_text(method_comparison.as_text(found))
    return INTERRUPTED if stopped.is_set() else ANSWERED


def size(args: Namespace) -> int:
    case = _case(args)
    _check_out(args.out, [args.case, *args.more, args.losses, *(args.profile or [])])
    with stopping_on_a_signal():
        found = nedpf.studies.size(
            case,
            args.profile,
            discount_rate=args.discount_rate,
            years=args.years,
            demand_columns=args.demand_column,
            periods=args.periods,
            ramps=not args.no_ramps,
            gap=args.gap,
            **_dispatch_options(args),
        )
    messages.say_notes(found.notes)
    output.write(found, args.out, args.title)
    if args.json:
        output.print_json(sizing.as_document(found))
    else:
        output.print_text(sizing.as_text(found))
    return INTERRUPTED if found.is_stopped else ANSWERED


def powerflow(args: Namespace) -> int:
    case = load_grid(args.case, *args.more)
    try:
        flow = nedpf.power_flow(case, args.method)
    except NotConvergedError as error:
        if args.json:
            output.print_json(json_documents.failed_flow_document(error.iterations))
        raise
    messages.say_notes([*case.notes, *flow.notes, *violations(flow)])
    if args.json:
        output.print_json(json_documents.flow_document(flow, case.notes))
    else:
        output.print_text(terminal.flow_text(flow))
    return ANSWERED


def _case(args: Namespace) -> Case:
    files = [args.case, *args.more]
    return nedpf.load_case(files, quadratic=args.quadratic, columns=dict(args.column))


def _dispatch_options(args: Namespace) -> dict[str, Any]:
    """The arguments that `solve`, `profile` and `check` share, under their Python names."""
    options = {key: getattr(args, key) for key, option in OPTIONS.items() if option.over_time}
    return options | {"losses": args.losses, "time_limit_s": args.time_limit}


def _check_out(outs: list[Path], inputs: list[str | float | None]) -> None:
    read = {Path(given).resolve() for given in inputs if isinstance(given, str)}
    for out in outs:
        if out.resolve() in read:
            raise InputError(f"--out would overwrite the input file {out}. Choose another name.")
        output.require_writable(out)
