"""Time and peak memory on the hardest and largest inputs. Memory is measured in a fresh process."""

import multiprocessing
import re
import tempfile
from pathlib import Path

import numpy as np

import nedpf
from benchmarks.timing import agree, duration, figure, race, timed, year_of
from nedpf.io.cases import built_ins
from nedpf.io.cells.writer import csv_text
from nedpf.io.fleet.writer import fleet_columns
from tests.support import MATPOWER, PGLIB, case_of


def _repeated(fleet, times):
    """The units in service, repeated with their prices jittered so that no two are alike."""
    keys, columns = (
        ("p_min", "p_max", "a", "b", "c", "e", "f"),
        fleet_columns(fleet, all_fields=True),
    )
    many = {key: np.tile(np.array(columns[key])[fleet.in_service], times) for key in keys}
    many["b"] *= np.random.default_rng(0).uniform(0.98, 1.02, len(many["b"]))
    return many


def peak():
    kilobytes = re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1]
    return f"peak {int(kilobytes) / 1024:,.0f} MB"


def _warm(work):
    work()
    return timed(work)


def _large_fleet(path, demand_mw):
    load_s, case = timed(lambda: nedpf.load_case(path))
    parts = [f"read {duration(load_s)}"]
    for method in ("exact", "hooke-jeeves"):
        seconds, result = _warm(lambda method=method: nedpf.solve(case, demand_mw, method))
        agree(result.cost, result.lower_bound)
        parts.append(f"`{method}` {duration(seconds)}")
    figure(f"{len(case.fleet):,} units", f"{', '.join(parts)}; {peak()}")


def _year():
    case = nedpf.load_case(MATPOWER / "case_ACTIVSg10k.m")
    nedpf.solve_profile(case, year_of(case)[:2])
    seconds, _ = timed(lambda: nedpf.solve_profile(case, year_of(case)))
    figure("8,760 hours × 1,937 units, first call", f"{duration(seconds)}; {peak()}")


def _many_valves():
    case = case_of(**_repeated(nedpf.load_case("valve-40").fleet, 10))
    nedpf.solve(nedpf.load_case("valve-3"))
    seconds, result = timed(lambda: nedpf.solve(case, 105_000))
    figure(
        "400 valve-point units",
        f"{duration(seconds)}, {result.status} with a gap of {result.gap:.1e}; {peak()}",
    )


def _large_ac():
    case = nedpf.load_case(PGLIB / "pglib_opf_case10000_goc.m")
    nedpf.solve(nedpf.load_case("ieee-9"), ac=True)
    seconds, result = timed(lambda: nedpf.solve(case, ac=True))
    figure(
        "AC optimal power flow with its bound, pglib_opf_case10000_goc",
        f"{duration(seconds)}, {result.cost:,.0f} $/h with a gap of {result.gap:.2%}; {peak()}",
    )


def apart(work, *arguments):
    process = multiprocessing.get_context("spawn").Process(target=work, args=arguments)
    process.start()
    process.join()
    if process.exitcode:
        raise SystemExit(process.exitcode)


def sizes():
    seconds, case = timed(lambda: nedpf.load_case(MATPOWER / "case_ACTIVSg70k.m"))
    figure("Reading the 19 MB case_ACTIVSg70k.m", duration(seconds))
    with tempfile.TemporaryDirectory() as folder:
        for times in (1, 10):
            path = Path(folder) / "fleet.csv"
            path.write_text(csv_text(_repeated(case.fleet, times)))
            apart(_large_fleet, path, times * case.demand_mw)
    apart(_year)
    apart(_many_valves)
    apart(_large_ac)


def hard_cases():
    cases = {name: nedpf.load_case(name) for name in built_ins()}
    times = {
        name: race(lambda case=case: nedpf.solve(case), int, 1)[0][0]
        for name, case in cases.items()
    }
    slowest = max(set(times) - {"valve-40"}, key=times.get)
    figure(f"The slowest built-in case after `valve-40`: `{slowest}`", duration(times[slowest]))
    for what, path, options in (
        ("Network losses", MATPOWER / "case_ACTIVSg2000.m", {"losses": "network"}),
        ("Line limits", PGLIB / "pglib_opf_case10000_goc.m", {"line_limits": True}),
    ):
        case = nedpf.load_case(path)
        seconds, result = timed(lambda case=case, options=options: nedpf.solve(case, **options))
        figure(f"{what}, {path.stem}", f"{duration(seconds)}, {result.status}")
