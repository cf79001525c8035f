from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nedpf
from nedpf.io.cases import built_ins
from nedpf.io.cells.currencies import SPELLINGS
from nedpf.io.cells.writer import csv_bytes
from nedpf.io.fleet.writer import fleet_columns, fleet_csv
from tests.support import MATPOWER, ROOT, SAMPLES, case_of, read

AWKWARD = [
    "=1+1",
    "'=x",
    "#1",
    "# a",
    "Total",
    "-5",
    "a,b",
    'say "hi"',
    "NA",
    "007",
    "%",
    "name",
    "two\nlines",
    "MW",
]
text = st.sampled_from(AWKWARD) | st.text(
    st.characters(exclude_categories=["C", "Z"]), min_size=1, max_size=8
)
size = st.sampled_from([0.0, 1.2, 1.234, 50.0]) | st.floats(0, 1e6)
signed = st.sampled_from([0.0, 1.234, 0.004, 400.0]) | st.floats(-1e9, 1e9)
unit = st.fixed_dictionaries(
    {
        "name": text,
        "p_min": st.floats(-1e3, 1e3),
        "p_max": size,
        "a": signed,
        "b": signed,
        "c": signed,
    }
    | {"cubic": signed, "in_service": st.booleans(), "fuel": text, "co2": st.none() | size}
    | {
        "ramp_up": st.none() | size,
        "p_start": st.none() | signed,
        "zones": st.sampled_from(["", "-5--1.5;7-9"]),
    }
)
share = st.none() | st.floats(0.01, 1)


@st.composite
def unit_over_time(draw):
    """With the fields for switching and storage, within their rules."""
    row = draw(unit)

    def rising(*keys):
        return dict(zip(keys, sorted(draw(size) for _ in keys), strict=True))

    row |= {key: draw(st.booleans()) for key in ("must_run", "per_period")}
    row |= {key: draw(st.none() | size) for key in ("min_up", "min_down")}
    row["initial_hours"] = draw(st.none() | signed)
    if draw(st.booleans()):
        row |= rising("start_cost", "warm_start_cost", "cold_start_cost")
        row |= rising("warm_after", "cold_after")
        row |= {key: abs(row["p_min"]) + draw(size) for key in ("ramp_start", "ramp_stop")}
    if row["p_min"] + row["p_max"] >= 0 and draw(st.booleans()):
        row |= rising("energy_end_mwh", "energy_start_mwh", "energy_mwh")
        row |= {key: draw(share) for key in ("charge_efficiency", "discharge_efficiency")}
    return row


def assert_reads_back(fleet, currency="$"):
    case = read(csv_bytes(fleet_csv(fleet, currency)))
    assert (case.currency, case.not_kept) == (currency, ())
    again = case.fleet
    assert len(again) == len(fleet)
    np.testing.assert_equal(fleet_columns(again), fleet_columns(fleet))


@settings(max_examples=300)
@given(
    st.lists(unit_over_time(), min_size=1, max_size=5, unique_by=lambda u: u["name"]),
    st.just("$") | st.sampled_from(["€", "DA", "FCFA"]),
)
def test_a_written_fleet_reads_back_the_same(units, currency):
    columns = {key: [u.get(key) for u in units] for own in units for key in own}
    columns["p_max"] = [u["p_min"] + u["p_max"] for u in units]
    fleet = case_of(**columns).fleet
    assert fleet.names == tuple(columns["name"])
    assert_reads_back(fleet, currency)


@pytest.mark.parametrize(
    "source",
    [
        *built_ins(),
        SAMPLES / "twin_names.csv",
        SAMPLES / "oddities.m",
        MATPOWER / "case_RTS_GMLC.m",
    ],
)
def test_real_fleets_read_back_the_same(source):
    assert_reads_back(nedpf.load_case(source).fleet)


@pytest.mark.parametrize("b", [20, 1e-6], ids=["usual", "doubtful"])
def test_any_currency_reads_back(b):
    fleet = case_of(p_max=[100, 50], a=[300 if b < 1 else 0.01, 1], b=b, c=0.02).fleet
    known = {currency.label for currency in SPELLINGS.values()}
    for currency in [*known, "FCFA", "元", "eur", "k€", "MW", "c", "total"]:
        assert_reads_back(fleet, currency)


def test_only_a_currency_other_than_the_dollar_changes_the_header():
    fleet = case_of(p_max=[100], a=0.01, b=20, c=300).fleet
    assert [fleet_csv(fleet, currency).splitlines()[0] for currency in ("$", "€", "FCFA")] == [
        "name,p_min,p_max,a,b,c",
        "name,p_min,p_max,a (€/MW²h),b (€/MWh),c (€/h)",
        "name,p_min,p_max,a,b,c,currency",
    ]


def test_namesakes_that_would_read_back_as_one_unit_are_numbered():
    fleet = replace(case_of(p_min=[0, 50], p_max=[50, 90], b=10).fleet, names=("CT", "CT"))
    assert read(fleet_csv(fleet)).fleet.names == ("CT", "CT (2)")


def test_a_released_export_with_commitment_storage_and_a_currency_opens_whole():
    path = ROOT / "tests" / "fixtures" / "fleet-v2.csv"
    case = nedpf.load_case(path)
    assert (case.currency, case.not_kept) == ("€", ())
    assert fleet_csv(case.fleet, "€").splitlines() == path.read_text("utf-8-sig").splitlines()
