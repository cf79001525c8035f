import contextlib

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import nedpf
from nedpf.io.cells.rows import sheets_of
from nedpf.io.cells.source import Source
from nedpf.io.loss_table import read_losses
from nedpf.io.output_table import read_outputs
from nedpf.io.profile.reader import read_files
from nedpf.studies.study_file import read_study
from tests.io.support import workbook
from tests.support import CLEAN, ROOT, SAMPLES, read

SHARDS = [
    b"",
    b",",
    b";",
    b"\n",
    b'"',
    b"\x00",
    b"\xff",
    b"-",
    b"9e999",
    b"nan",
    b"(",
    b"]",
    b"'",
    b"0",
    b" ",
    b"1e14",
    b":",
    b"/",
    b".",
    b"x",
]
EMPTY_LINES = [b"\n", b"\r\n", b" " * 80 + b"\n", b",,,,,\n"]
# Longer than any sample from which a reader guesses.
RUNS = [b"\n" * 400, b" " * 250_000, (b" " * 999 + b"\n") * 250]
places = st.just(0) | st.integers(0, 10**6)
edits = st.lists(
    st.tuples(places, st.integers(0, 12), st.sampled_from(SHARDS + RUNS)),
    min_size=1,
    max_size=4,
)


def mangled(data, changes):
    for place, length, shard in changes:
        start = place % (len(data) + 1)
        data = data[:start] + shard + data[start + length :]
    return data


FLEETS = [
    (p.name, p.read_bytes())
    for p in [
        *sorted(SAMPLES.iterdir()),
        ROOT / "data" / "gaing-6.csv",
        ROOT / "tests" / "io" / "cells" / "books" / "merged.xls",
    ]
]


@settings(max_examples=1500)
@given(st.sampled_from([*FLEETS, ("book.xlsx", workbook())]), edits)
def test_a_mangled_fleet_is_refused_or_gives_finite_numbers(file, changes):
    with contextlib.suppress(nedpf.InputError):
        ranges = read(mangled(file[1], changes), file[0]).fleet.curves.ranges
        assert np.isfinite(ranges.tolist()).all()
        assert (ranges["lo"] <= ranges["hi"]).all()


CASE = nedpf.load_case("saadat-3")
FLEET = CASE.fleet
OTHERS = [
    (
        b"time,demand,G1\n2025-03-01 00:00,90,50\n2025-03-01 00:30,95,40\n2025-03-01 01:00,99,30\n",
        lambda s: read_files([s], CASE).profile.demand_mw,
    ),
    (
        b"date,hour,load\n01/02/2025,23,90\n01/02/2025,24,95\n02/02/2025,1,99\n",
        lambda s: read_files([s], CASE).profile.demand_mw,
    ),
    (
        (ROOT / "data" / "saadat-3.losses.csv").read_bytes(),
        lambda s: read_losses(sheets_of(s), FLEET)[0].b,
    ),
    (b"name,p_mw\nG1,30\nG3,60\nG2,50\n", lambda s: read_outputs(sheets_of(s), FLEET)[0]),
    (
        (ROOT / "tests" / "fixtures" / "study-v1.json").read_bytes(),
        lambda s: read_study(s).demand_mw,
    ),
]


@settings(max_examples=1500)
@given(st.sampled_from(OTHERS), edits)
def test_any_other_mangled_file_is_refused_or_gives_finite_numbers(file, changes):
    with contextlib.suppress(nedpf.InputError):
        assert np.isfinite(file[1](Source("file.csv", mangled(file[0], changes)))).all()


@settings(max_examples=40)
@given(
    st.sampled_from(EMPTY_LINES),
    st.sampled_from([1, 400, 5_000]),
    st.sampled_from(",;\t|"),
    st.sampled_from([b"", b"Our fleet\n"]),
)
def test_empty_lines_above_the_header_change_nothing(line, lines, delimiter, title):
    table = CLEAN.replace(",", delimiter).encode()
    above = title + line.replace(b",", delimiter.encode()) * lines
    assert (
        read(above + table).fleet.curves.ranges.tolist() == read(CLEAN).fleet.curves.ranges.tolist()
    )
