"""The `nedpf` command. Answers go to standard output, and messages to standard error."""

import io
import os
import sys
import threading
from argparse import Namespace
from collections.abc import Sequence
from typing import NoReturn

from nedpf.base import progress
from nedpf.base.errors import InfeasibleError, InputError
from nedpf.cli import dashboard
from nedpf.cli.exit_codes import ANSWERED, BAD_INPUT, INTERRUPTED, NO_ANSWER
from nedpf.cli.messages import ProgressReporter, say


def _parsed(arguments: list[str]) -> Namespace:
    if arguments[:1] == ["dashboard"]:
        return dashboard.parser().parse_args(arguments[1:])
    from nedpf.cli.arguments import build_parser

    return build_parser().parse_args(arguments)


def main(arguments: Sequence[str] | None = None) -> int:
    args = _parsed(list(sys.argv[1:] if arguments is None else arguments))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with progress.watching(ProgressReporter()):
            return int(args.run(args))
    except InputError as error:
        say(str(error))
        return BAD_INPUT
    except InfeasibleError as error:
        say(str(error))
        return NO_ANSWER
    except BrokenPipeError:
        # The reader has had enough; Python would complain again when it closes the stream.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return ANSWERED
    except (KeyboardInterrupt, progress.StopRequestedError):
        return INTERRUPTED


def run() -> NoReturn:
    """`main` as a process."""
    code = main()
    if threading.active_count() == 1:
        sys.exit(code)
    # HiGHS notices no stop while it presolves, which takes a minute on a large program.
    sys.stdout.flush()
    os._exit(code)
