"""Every answer of our own passes the check, and no schedule that the plain MILP rejects does."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import nedpf
from nedpf.cli import output
from nedpf.io.cells.rows import sheets_of
from nedpf.io.cells.source import Source
from nedpf.io.schedule_table import read_schedule
from nedpf.model.settings import Settings
from nedpf.studies import check_schedule
from nedpf.studies.schedule_check import check_alone
from tests.horizon.plain_milp import _Model, random_mix
from tests.support import case_of


def solved(seed, folder, **options):
    mix = random_mix(seed)
    files, profile = mix.write(folder)
    return mix, nedpf.solve_profile(nedpf.load_case(files), profile, **mix.options, **options)


def passes_in_every_form(seed, folder, ramps=True):
    _, run = solved(seed, folder, ramps=ramps)
    if not run.met.all():
        assert check_schedule(run.case, run.p_mw, profile=run.profile, ramps=ramps).broken
        return
    own_cost = approx(run.total_cost, rel=1e-6, abs=0.02)
    check = check_schedule(run.case, run.p_mw, profile=folder / "hours.csv", ramps=ramps)
    assert (check.broken, check.cost, check.excess) == ((), own_cost, approx(0, abs=0.05))
    for name in ("out.csv", "out.xlsx"):
        output.write(run, [folder / name])
        outputs = read_schedule(sheets_of(Source.at(folder / name)), run.case.fleet, run.profile)
        check = check_alone(run.case, run.profile, outputs, Settings(), ramps)
        assert (check.broken, check.cost) == ((), own_cost)
    rounded = outputs._replace(p_mw=run.p_mw.round(1), resolution_mw=0.1)
    assert check_alone(run.case, run.profile, rounded, Settings(), ramps).broken == ()


def agrees_with_the_plain_milp(seed, folder):
    """With whole MW moved between units, or out of nowhere. Returns how many were sound."""
    mix, run = solved(seed, folder)
    random = np.random.default_rng(seed)
    sound = []
    for _ in range(4):
        p_mw = np.nan_to_num(run.p_mw).round()
        t = random.integers(len(p_mw))
        giver, taker = random.integers(p_mw.shape[1], size=2)
        moved_mw = random.choice([5, 20, p_mw[t, giver]])
        p_mw[t, giver] -= moved_mw
        p_mw[t, taker] += moved_mw * random.choice([1, 1, 0])
        model = _Model(mix)
        for (period, unit), mw in np.ndenumerate(p_mw):
            model.equal(model.p[unit][period], mw * model.one)
        cost = model.solve()
        check = check_schedule(run.case, p_mw, profile=run.profile)
        assert bool(check.broken) == np.isinf(cost), (p_mw, check.broken)
        if not check.broken:
            assert check.cost == approx(cost, rel=1e-6, abs=0.02)
        sound.append(not check.broken)
    return sound


@pytest.mark.parametrize("seed", range(24))
def test_our_own_answer_passes_as_an_array_a_csv_file_and_a_workbook(seed, tmp_path):
    passes_in_every_form(seed, tmp_path, ramps=seed % 4 > 0)


def test_a_changed_schedule_is_judged_and_costed_as_by_the_plain_milp(tmp_path):
    sound = [each for seed in range(10) for each in agrees_with_the_plain_milp(seed, tmp_path)]
    assert 5 <= sum(sound) <= len(sound) - 5


def own_check(case, hours, **options):
    run = nedpf.solve_profile(case, hours, **options)
    return check_schedule(run.case, run.p_mw, profile=hours)


def test_a_price_taker_passes_at_minus_its_profit():
    check = own_check(case_of(p_max=[100], b=20), pd.DataFrame({"price": [10, 50]}))
    assert (check.broken, check.cost) == ((), approx(-3000))


def test_an_idle_reservoir_holds_reserve():
    case = case_of(p_min=[10, 0], p_max=[100, 20], b=[20, 0], energy_mwh=["", 40])
    check = own_check(case, [100, 100], allow_off=True, reserve_mw=10)
    assert (check.broken, check.cost) == ((), approx(4000))


@pytest.mark.parametrize("options", [{"losses": "network"}, {"ac": True}])
def test_a_day_on_the_ac_model_passes_and_a_missing_mw_does_not(options):
    case = nedpf.solve(nedpf.load_case("ieee-9"), **options).case
    run = nedpf.solve_profile(case, [300, 315])
    check = check_schedule(case, run.p_mw.round(3), profile=[300, 315])
    assert (check.broken, check.excess) == ((), approx(0, abs=0.1))
    (fault,) = check_schedule(case, run.p_mw - [[0, 0, 0], [1, 0, 0]], profile=[300, 315]).broken
    assert fault.startswith("Period 2: ")


def test_our_own_commitment_passes_at_its_own_cost():
    run = nedpf.solve_profile(nedpf.load_case("kazarlis-10"), periods=(1, 8))
    check = check_schedule(run.case, nedpf.tables(run)["outputs"], profile=run.profile)
    assert (check.cost, check.broken) == (approx(run.total_cost), ())
