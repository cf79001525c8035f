"""The sub-commands, and the arguments that each takes."""

from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from nedpf.base.version import version
from nedpf.cli import commands, dashboard, methods
from nedpf.cli.output import DATA_SUFFIXES, OUT_SUFFIXES
from nedpf.grid.power_flow import FLOW_METHODS
from nedpf.model.case import NETWORK
from nedpf.model.schema.options import OPTIONS
from nedpf.model.settings import METHODS, Settings
from nedpf.studies.building import Finance


def build_parser() -> ArgumentParser:
    """What it parses has the sub-command's function as `run`."""
    parser = ArgumentParser(
        prog="nedpf", description="Economic dispatch that proves its answers.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"nedpf {version()}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def add_command(name: str, run: Callable[[Namespace], int], about: str) -> ArgumentParser:
        command = subparsers.add_parser(name, help=about, description=about, allow_abbrev=False)
        command.set_defaults(run=run)
        return command

    dashboard.add_arguments(add_command("dashboard", dashboard.run, dashboard.ABOUT))

    add_command("cases", commands.cases, "List the built-in cases")

    solve = add_command("solve", commands.solve, "Find the least-cost dispatch")
    _solve_arguments(solve)

    profile = add_command("profile", commands.profile, "Dispatch demand over time")
    _profile_arguments(profile)

    check = add_command("check", commands.check, "Check someone else's dispatch or schedule")
    _check_arguments(check)

    _methods_arguments(add_command("methods", commands.methods, "Compare optimisation methods"))

    _size_arguments(add_command("size", commands.size, "Find what to build"))

    powerflow = add_command(
        "powerflow", commands.powerflow, "Run an AC power flow at the case's starting outputs"
    )
    _powerflow_arguments(powerflow)
    return parser


def _solve_arguments(parser: ArgumentParser) -> None:
    _case_arguments(parser)
    parser.add_argument(
        "--method", choices=METHODS, default=Settings.method, help="default: %(default)s"
    )
    _one_period_arguments(parser)
    _dispatch_arguments(parser)
    _out_argument(parser, OUT_SUFFIXES, "a .csv, .xlsx or .json file, or a report as .html")


def _profile_arguments(parser: ArgumentParser) -> None:
    _case_arguments(parser)
    _over_time_arguments(parser)
    _dispatch_arguments(parser)
    _out_argument(parser, OUT_SUFFIXES, "a .csv, .xlsx or .json file, or a report as .html")


def _size_arguments(parser: ArgumentParser) -> None:
    _profile_arguments(parser)
    parser.add_argument(
        "--discount-rate",
        type=_share,
        default=Finance.discount_rate,
        metavar="X",
        help="0.08 or 8%%, which is the default",
    )
    parser.add_argument(
        "--years",
        type=float,
        default=Finance.years,
        metavar="N",
        help="of the study, and of a unit with no lifetime; default: %(default)g",
    )


def _check_arguments(parser: ArgumentParser) -> None:
    _case_arguments(parser)
    parser.add_argument(
        "outputs", metavar="OUTPUTS", help="a table of MW by unit, or by period and unit"
    )
    _one_period_arguments(parser)
    _over_time_arguments(parser)
    _dispatch_arguments(parser)
    _out_argument(parser, DATA_SUFFIXES, "the faults as .csv, or the check as .xlsx or .json")


def _methods_arguments(parser: ArgumentParser) -> None:
    _case_arguments(parser)
    methods.add_arguments(parser)
    _one_period_arguments(parser)
    _dispatch_arguments(parser)
    _out_argument(parser, OUT_SUFFIXES, "a .csv, .xlsx or .json file, or a report as .html")


def _one_period_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--demand", type=float, metavar="MW", help="excluding losses; default: as in the case"
    )
    parser.add_argument(
        "--period",
        metavar="WHEN",
        help="of the case's own profile: a number, a time such as 2027-01-31T18:00, a date for "
        "its peak, or none; default: as in the case",
    )
    _option_arguments(parser, over_time=False)


def _over_time_arguments(parser: ArgumentParser) -> None:
    files = parser.add_argument(
        "profile",
        nargs="+",
        metavar="PROFILE",
        help="tables of demand, reserve and available MW over time; default: as in the case",
    )
    # With nargs="*", argparse would refuse files that come after an option.
    files.required = False
    parser.add_argument(
        "--demand-column",
        action="append",
        metavar="HEADER",
        help="the column or zone that holds the demand; repeat it to sum several",
    )
    parser.add_argument(
        "--periods",
        metavar="A..B",
        help="only these: numbers from 1, dates such as 2027-01-31, or times such as "
        "2027-01-31T18:00; both ends are included, and either may be left out",
    )
    parser.add_argument("--no-ramps", action="store_true", help="dispatch each period by itself")
    parser.add_argument(
        "--gap", type=_share, metavar="X", help="stop a commitment this near its bound: 0.01 or 1%%"
    )


def _powerflow_arguments(parser: ArgumentParser) -> None:
    _case_arguments(parser)
    parser.add_argument(
        "--method", choices=FLOW_METHODS, default=FLOW_METHODS[0], help="default: %(default)s"
    )


def _case_arguments(parser: ArgumentParser) -> None:
    """For every sub-command that works on a case."""
    parser.add_argument(
        "case",
        metavar="CASE",
        help="a built-in name, a .csv, .xlsx, .m or .json file, or a folder or .zip of tables",
    )
    parser.add_argument(
        "--with",
        dest="more",
        action="append",
        default=[],
        metavar="FILE",
        help="more tables: units, fuels, lines, buses, series, or a MATPOWER file; repeatable",
    )
    parser.add_argument("--json", action="store_true", help="print the answer as JSON")


def _dispatch_arguments(parser: ArgumentParser) -> None:
    """What `solve`, `profile` and `check` share."""
    parser.add_argument(
        "--seed",
        type=int,
        default=Settings.seed,
        metavar="N",
        help="for a non-convex fleet's search",
    )
    parser.add_argument(
        "--losses",
        type=_number_or_text,
        metavar=f"MW|FILE|{NETWORK}",
        help="default: as in the case",
    )
    parser.add_argument(
        "--quadratic", metavar="COLUMN", help="the quadratic cost column, where in doubt"
    )
    parser.add_argument(
        "--column",
        type=_header_and_field,
        action="append",
        default=[],
        metavar="HEADER=FIELD",
        help="what a column of the fleet holds; repeatable; an empty FIELD ignores it",
    )
    _option_arguments(parser, over_time=True)
    parser.add_argument(
        "--time-limit",
        type=float,
        default=Settings.time_limit_s,
        metavar="S",
        help="for a non-convex proof, or each window of a commitment; default: %(default)g s",
    )


def _option_arguments(parser: ArgumentParser, *, over_time: bool) -> None:
    for key, option in OPTIONS.items():
        if option.over_time != over_time:
            continue
        takes: dict[str, Any] = {"action": BooleanOptionalAction}
        if option.metavar:
            kind = _number_or_text if option.takes_words else float
            takes = {"type": kind, "metavar": option.metavar}
        parser.add_argument(option.flag, dest=key, help=option.help, **takes)


def _out_argument(parser: ArgumentParser, suffixes: tuple[str, ...], what: str) -> None:
    parser.add_argument(
        "--out",
        type=partial(_out_path, suffixes),
        action="append",
        default=[],
        metavar="FILE",
        help=f"also write {what}; repeatable",
    )
    if ".html" in suffixes:
        parser.add_argument(
            "--title", metavar="TEXT", help="of the report; default: the case's name"
        )


def _number_or_text(value: str) -> float | str:
    try:
        return float(value)
    except ValueError:
        return value


def _share(value: str) -> float:
    try:
        return float(value[:-1]) / 100 if value.endswith("%") else float(value)
    except ValueError:
        raise ArgumentTypeError("write it as a share or a percentage: 0.01 or 1%") from None


def _header_and_field(value: str) -> tuple[str, str]:
    header, equals, field = value.rpartition("=")
    if not equals:
        raise ArgumentTypeError("write it as HEADER=FIELD, such as Size=p_max")
    return header.strip(), field.strip()


def _out_path(suffixes: tuple[str, ...], value: str) -> Path:
    path = Path(value)
    if path.suffix.lower() not in suffixes:
        raise ArgumentTypeError(f"the name must end in one of {', '.join(suffixes)}")
    return path
