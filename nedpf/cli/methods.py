"""`nedpf methods`: its own arguments, and the comparison that they ask for."""

from argparse import ArgumentParser, Namespace
from typing import Any

from nedpf.dispatch.options import with_options
from nedpf.dispatch.period import at_period
from nedpf.model.case import Case
from nedpf.model.settings import Settings
from nedpf.studies.methods.comparison import EVALUATIONS, SEEDS, Comparison, compared
from nedpf.studies.methods.entrants import NAMES


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--method",
        action="append",
        metavar="NAME",
        help=f"one of {', '.join(NAMES)}; repeatable; default: all that apply",
    )
    parser.add_argument(
        "--seeds",
        type=int,
        default=SEEDS,
        metavar="N",
        help="runs of each random method, counting up from --seed; default: %(default)s",
    )
    parser.add_argument(
        "--evaluations",
        type=int,
        default=EVALUATIONS,
        metavar="N",
        help="of the cost, for each run; default: %(default)s",
    )


def comparison(case: Case, args: Namespace, options: dict[str, Any]) -> Comparison:
    settings = Settings(seed=args.seed, time_limit_s=options.pop("time_limit_s"))
    case = with_options(case, ac=args.ac, **options)
    case = at_period(case, args.period, args.demand, args.reserve_mw)
    return compared(case, args.method, args.seeds, args.evaluations, settings)
