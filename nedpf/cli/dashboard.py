"""`nedpf dashboard`. The server starts without the solvers, which its first page imports."""

from argparse import ArgumentParser, Namespace

from nedpf.base import progress
from nedpf.base.errors import InputError
from nedpf.cli.exit_codes import ANSWERED
from nedpf.paths import ROOT

ABOUT = "Open the dashboard in a browser"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--port", type=int, metavar="N")


def parser() -> ArgumentParser:
    """For this command alone: the others' arguments need the solvers."""
    alone = ArgumentParser(prog="nedpf dashboard", description=ABOUT, allow_abbrev=False)
    add_arguments(alone)
    alone.set_defaults(run=run)
    return alone


def run(args: Namespace) -> int:
    from streamlit.web import cli

    arguments = ["run", str(ROOT / "app.py")]
    if args.port is not None:
        if not 0 < args.port < 65536:
            raise InputError(f"The port is {args.port}; it must be from 1 to 65535.")
        arguments += ["--server.port", str(args.port)]
    with progress.watching(None):
        cli.main(arguments, prog_name="streamlit")
    return ANSWERED
