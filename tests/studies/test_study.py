import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.dispatch.options import with_options
from nedpf.dispatch.routes import dispatch
from nedpf.io.cases import built_ins
from nedpf.io.cells.source import Source
from nedpf.model.profile import SERIES
from nedpf.studies import compare
from nedpf.studies.study import Study
from nedpf.studies.study_file import read_study, study_json
from tests.horizon.plain_milp import random_mix
from tests.support import PGLIB, ROOT, SAMPLES

FIXTURES = ROOT / "tests" / "fixtures"
VERSION_1 = (FIXTURES / "study-v1.json").read_text()
VERSION_2 = (FIXTURES / "study-v2.json").read_text()


def opened(text):
    return read_study(Source("study.json", text.encode()))


def holds(new, old):
    """Whether every value of an older document is in the newer, which may have more keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


@pytest.mark.parametrize(
    "source",
    [
        *built_ins(),
        SAMPLES / "names_stay_text.csv",
        SAMPLES / "oddities.m",
        PGLIB / "pglib_opf_case30_ieee.m",
    ],
)
def test_a_saved_study_opens_to_identical_results(source):
    study = Study.of(nedpf.load_case(source)).with_settings(seed=7, step=0.3)
    if study.case.network:
        study = study.with_case(losses="network")
    again = opened(study_json(study))
    assert (study_json(again), again.built_in) == (study_json(study), study.built_in)
    assert (
        dispatch(again.case, again.settings).p_mw.tolist()
        == dispatch(study.case, study.settings).p_mw.tolist()
    )


def test_a_version_1_file_opens_whole():
    study = opened(VERSION_1)
    assert (study.settings.seed, study.case.reserve_mw, study.kron.b00, study.own_demand_mw) == (
        5,
        20,
        0.5,
        80,
    )
    # The triangle with 10 and 5 $/MWh of carbon; then with G2 dearer by half and 10 MW more.
    assert [o.result.cost for o in compare(study.case, study.scenarios)] == approx([2850, 5000])


def test_a_version_1_fleet_export_opens_whole():
    fleet = nedpf.load_case(FIXTURES / "fleet-v1.csv").fleet
    assert (fleet.names, fleet.in_service.tolist(), fleet.zones[0]) == (
        ("=Steam", "Total"),
        [True, False],
        ((70, 80),),
    )
    assert fleet.curves.ranges[["lo", "hi", "a", "b", "e"]].tolist() == [
        (20, 60, 0.01, 10, 5),
        (60, 100, 0.02, 12, 0),
        (0, 50, 0, 40, 0),
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (VERSION_1.replace('"version": 1', '"version": 5'), "newer nedpf"),
        (VERSION_1[:-40], "damaged"),
        (VERSION_1.replace('"settings"', '"sittings"'), "has no settings"),
        (json.dumps(json.loads(VERSION_1) | {"demand_mw": "much"}), "wrong kind"),
        ("[1, 2]", "not a nedpf study"),
    ],
    ids=lambda text: text[-12:],
)
def test_a_newer_or_damaged_file_is_refused(text, words):
    with pytest.raises(nedpf.InputError, match=words):
        opened(text)


def test_a_reset_restores_demand_losses_and_settings():
    study = Study.of(nedpf.load_case("ieee-9"))
    reset = (
        replace(study.with_case(demand_mw=100, losses="network", allow_off=True))
        .with_settings(method="paper")
        .reset()
    )
    assert (reset.case.but_for_demand, reset.demand_mw, reset.settings) == (
        study.case.but_for_demand,
        315,
        study.settings,
    )


def test_a_version_2_file_opens_whole():
    study = opened(VERSION_2)
    saved = json.loads(VERSION_2)
    again = json.loads(study_json(study))
    for key in ("fleet", "profile", "settings"):
        assert saved.pop(key).items() <= again[key].items()
    del saved["version"]
    assert holds(again, saved)
    case = study.reset().case
    assert (case.allow_off, case.reserve_mw, case.ramps_count_reserve) == (True, "10%", True)
    assert (study.case.allow_off, study.case.reserve_mw, study.settings.gap) == (False, 5, 0.001)
    assert (case.fleet.cold_after[0], case.fleet.energy_end_mwh[2]) == (9, 15)
    assert case.profile.available_mw.tolist() == [[30], [float("inf")]]
    assert (case.profile.least_mw[0, 0], case.profile.reserve_mw[1]) == (4, 8)


@pytest.mark.parametrize(
    "change", [{"units": [3]}, {"reserve_mw": [1]}, {"step_h": 0}, {"least_mw": [[None], [1]]}]
)
def test_a_damaged_profile_is_refused(change):
    document = json.loads(VERSION_2)
    document["profile"] |= change
    with pytest.raises(nedpf.InputError, match="damaged"):
        opened(json.dumps(document))


def test_a_version_2_file_with_a_currency_and_an_uploaded_profile_opens_whole():
    text = (FIXTURES / "study-v2-upload.json").read_text()
    study = opened(text)
    saved = json.loads(text) | {"version": 4}
    again = json.loads(study_json(study))
    assert saved.pop("uploaded_profile").items() <= again["uploaded_profile"].items()
    assert holds(again, saved)
    assert (study.reset().case.currency, study.over_time.periods) == ("€", (2, 3))
    assert study.profile.demand_mw.tolist() == [80, 90, 100]


def test_a_version_2_file_with_edited_lines_opens_whole():
    study = opened((FIXTURES / "study-v2-lines.json").read_text())
    assert (study.case.network.branches["rating_mw"][1], study.lines_before[0].line) == (70, 2)
    assert "Export" in study.profile.not_kept[0]


def test_a_built_in_case_that_version_2_saved_is_that_case_again():
    assert opened((FIXTURES / "study-v2-built-in.json").read_text()).built_in == "illustrative-30"


@pytest.mark.parametrize("seed", range(12))
def test_a_study_of_any_mix_opens_to_the_same_answer(seed, tmp_path):
    mix = random_mix(seed)
    files, hours = mix.write(tmp_path)
    case = with_options(nedpf.load_case([*files, hours]), **mix.options)
    study = Study.of(case)
    again = opened(study_json(study))
    assert study_json(again) == study_json(study)
    assert nedpf.solve_profile(again.case).total_cost == approx(
        nedpf.solve_profile(case).total_cost
    )


ADDED_IN_4 = {"sell_prices", "reserve_requirements", "reserve_prices"}


def test_a_version_3_file_opens_whole():
    text = (FIXTURES / "study-v3.json").read_text()
    study = opened(text)
    assert holds(json.loads(study_json(study)), json.loads(text) | {"version": 4})
    assert set(study.profile.series) == set(SERIES) - ADDED_IN_4
    assert (study.case.lost_reserve, study.reset().case.lost_load) == (50, 900)
    assert study.scenarios[0].values == {"Lake": {"energy_mwh": 80, "cyclic": False}}
    assert study.case.profile.market_price.tolist() == [12, -3]


def test_a_version_3_fleet_export_opens_whole():
    fleet = nedpf.load_case(FIXTURES / "fleet-v3.csv").fleet
    assert fleet.curves.cost(np.array([50.0, 0, 0]))[0] == approx(2 * 50 + 3 * (10 + 8 * 50))
    assert (fleet.start_costs[:, 0].tolist(), fleet.stop_cost[0]) == ([115, 115, 127], 40)
    assert (fleet.fuel_unit[0], fleet.cyclic[2], fleet.standing_loss[2]) == ("GJ", True, 0.01)


def test_a_version_4_file_opens_whole():
    text = (FIXTURES / "study-v4.json").read_text()
    study = opened(text)
    assert holds(json.loads(study_json(study)), json.loads(text))
    assert (study.title, study.finance.years) == ("A second line?", 30)
    assert [each.resize for each in study.scenarios] == [{"Cell": 2}, {}]
    # The interface holds Ash to 90 MW, and the battery moves 20 MWh to the dearer hour.
    by_hand = 2 * 90 * 10 + (60 + 20) * 25 + (110 - 20) * 30
    assert nedpf.solve_profile(study.case).total_cost == approx(by_hand)


def test_a_version_4_file_with_reserves_opens_whole():
    text = (FIXTURES / "study-v4-reserves.json").read_text()
    study = opened(text)
    assert holds(json.loads(study_json(study)), json.loads(text))
    # Ash holds 10 and 20 MW of Spin at its offer, and Beech sells its 30 and 40 MW downward.
    by_hand = (90 + 80) * 10 + (30 + 40) * 30 + (10 + 20) * 2 - 30 * 1 - 40 * 3
    assert nedpf.solve_profile(study.case).total_cost == approx(by_hand)


def test_a_version_4_fleet_export_with_reserves_opens_whole():
    fleet = nedpf.load_case(FIXTURES / "fleet-v4-reserves.csv").fleet
    assert (fleet.reserve_offer[0], fleet.reserve_class) == (2, ("Quick", ""))


def test_a_version_4_fleet_export_opens_whole():
    fleet = nedpf.load_case(FIXTURES / "fleet-v4.csv").fleet
    assert (fleet.soc_min[2], fleet.soc_max[2], fleet.cycles_per_day[2]) == (0.2, 0.9, 1.5)
    assert (fleet.build_max_mw[2], fleet.build_max_mwh[2], fleet.lifetime[2]) == (30, 120, 15)
    costs = (fleet.capital_cost[2], fleet.energy_capital_cost[2], fleet.fixed_om[2])
    assert costs == (160_000, 210_000, 5_000)


@pytest.mark.parametrize(
    "series",
    [
        {"prices": {"keys": [7], "values": [[1], [1]]}},
        {"inflow_mw": {"keys": [2], "values": [[-1], [1]]}},
        {"step_h": {"keys": [2], "values": [[1], [1]]}},
        {"bus_loads": {"keys": [2], "values": [[1]]}},
    ],
)
def test_a_damaged_series_is_refused(series):
    document = json.loads((FIXTURES / "study-v3.json").read_text())
    document["uploaded_profile"]["series"] = series
    with pytest.raises(nedpf.InputError, match="damaged"):
        opened(json.dumps(document))
