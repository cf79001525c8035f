"""`nedpf dashboard`. The server starts first, and the solvers load while a browser does."""

from argparse import ArgumentParser, Namespace

from nedpf.base import preload, progress
from nedpf.base.errors import InputError
from nedpf.cli.exit_codes import ANSWERED
from nedpf.paths import ROOT

ABOUT = "Open the dashboard in a browser"
_HOME_PAGE_NEEDS = ("pandas", "pyarrow", "nedpf.studies.rehearsal", "nedpf.reports.workbooks")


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
    preload.start(_HOME_PAGE_NEEDS)
    with progress.watching(None):
        cli.main(arguments, prog_name="streamlit")
    return ANSWERED
