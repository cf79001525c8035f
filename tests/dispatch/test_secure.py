"""Security against a line outage, beside an oracle that writes out every outage."""

from copy import deepcopy
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.studies import check_dispatch
from nedpf.studies.line_outages import rank_outages
from tests import outage_oracle as oracle
from tests.horizon.windowing import roll_by
from tests.support import PGLIB, case_of, with_branch

# A cheap unit feeds a dear one's bus over two lines, and a spur leads on from there.
LINES = [(1, 2, 0.1, 60, 80, 0), (1, 2, 0.1, 60, 70, 0), (2, 3, 0.1, 50, 0, 0)]
TWO_LINES = oracle.case_from(
    oracle.tables_of([0, 90, 10], [(1, 0, 200, 10, 0), (2, 0, 60, 30, 0)], LINES)
)


def random_tables(seed):
    """Round numbers, so that costs tie and limits are met exactly. Some have two islands."""
    random = np.random.default_rng(seed)
    buses = int(random.integers(3, 7))
    ends = [(bus, random.integers(1, bus)) for bus in range(2, buses + 1)]
    ends += [random.choice(buses, 2, replace=False) + 1 for _ in range(random.integers(1, 5))]
    unit_buses = [*range(1, buses + 1)]
    if seed % 4 == 0:
        ends += [(buses + 1, buses + 2)] * 2
        unit_buses += [buses + 1, buses + 2]
    pick = random.choice
    lines = [
        (i, j, pick([0.1, 0.2]), pick([0, 40, 60]), pick([0, 0, 20, 60]), pick([0] * 7 + [2]))
        for i, j in ends
    ]
    units = [
        (bus, pick([0, 0, 10]), pick([20, 100, 100]), pick([10, 20, 30]), pick([0, 100]))
        for bus in unit_buses
    ]
    return oracle.tables_of(pick([20, 40, 60], len(unit_buses)), units, lines)


def with_loads(tables, loads_mw):
    changed = deepcopy(tables)
    changed["bus"][:, 2] = loads_mw
    return changed


def test_two_lines_by_hand():
    result = nedpf.solve(TWO_LINES, secure=True)
    assert (result.status, result.case.line_limits) == ("optimal", True)
    assert result.p_mw == approx([70, 30])
    assert (result.security_cost, result.congestion.cost) == approx((600, 600))
    assert result.congestion.bus_price == approx([10, 30, 30])
    (binding,) = result.binding_outages
    assert (binding.outage, binding.line) == (1, 2)
    assert (binding.flow_mw, binding.shadow_price) == approx((70, 20))
    assert result.skipped_outages == (3,)
    assert "split the network are skipped: line 3 (bus 2 to 3)." in result.not_kept[0]


def test_an_outage_that_is_only_touched_sets_the_price_of_the_next_mw():
    result = nedpf.solve(TWO_LINES, 70, secure=True)
    assert (result.cost, result.price, result.security_cost) == approx((700, 30, 0))
    assert nedpf.solve_profile(TWO_LINES, [69, 70], secure=True).price == approx([10, 30])


def test_the_pair_at_fault_is_named_with_its_mw():
    words = r"line 2 \(bus 1 to 2\) by 5 MW after the loss of line 1 \(bus 1 to 2\)\."
    with pytest.raises(nedpf.InfeasibleError, match=words) as caught:
        nedpf.solve(TWO_LINES, 135, secure=True)
    assert caught.value.shortfall_mw == approx(5)
    with pytest.raises(nedpf.InfeasibleError, match=r"^No dispatch keeps every line within its"):
        nedpf.solve(TWO_LINES, 190, secure=True)


@pytest.mark.parametrize(("name", "cost"), [("5_pjm", 22869.596), ("57_ieee", 37492.6569)])
def test_library_cases(name, cost):
    result = nedpf.solve(nedpf.load_case(PGLIB / f"pglib_opf_case{name}.m"), secure=True)
    assert result.status == "optimal"
    assert (result.cost, result.lower_bound) == approx((cost, cost), abs=1e-3)


def test_the_rise_in_ratings_that_is_named_is_just_enough():
    case = nedpf.load_case(PGLIB / "pglib_opf_case39_epri.m")
    with pytest.raises(nedpf.InfeasibleError, match=r"line 3 .* 243\.96 MW .* 38 .* 221\.533 MW"):
        nedpf.solve(case, secure=True)

    def raised(margin_mw):
        network = case.network
        for row, mw in ((2, 243.96), (37, 221.533)):
            rating_mw = network.emergency_rating_mw[row] + mw + margin_mw
            network = with_branch(network, row, emergency_mw=rating_mw)
        return replace(case, network=network, secure=True)

    assert nedpf.solve(raised(0.01)).status == "optimal"
    with pytest.raises(nedpf.InfeasibleError):
        nedpf.solve(raised(-0.01))


@pytest.mark.parametrize("allow_off", [False, True])
@pytest.mark.parametrize("seed", range(30))
def test_random_networks(seed, allow_off):
    tables = random_tables(seed)
    case = replace(oracle.case_from(tables), secure=True, allow_off=allow_off)
    cost = oracle.least_cost(tables, allow_off=allow_off)
    plain_cost = oracle.least_cost(tables, allow_off=allow_off, secure=False)
    if np.isinf(cost):
        with pytest.raises(nedpf.InfeasibleError) as caught:
            nedpf.solve(case)
        if np.isfinite(plain_cost):
            relief_mw = oracle.least_cost(tables, allow_off=allow_off, of_relief=True)
            assert caught.value.shortfall_mw == approx(relief_mw, abs=1e-4)
        return
    result = nedpf.solve(case)
    assert result.status == "optimal"
    assert (result.cost, result.lower_bound) == approx((cost, cost))
    assert result.security_cost == approx(cost - plain_cost, abs=1e-3)
    assert [line - 1 for line in result.skipped_outages] == oracle.splitting_lines(tables)
    for each in result.binding_outages:
        flow_mw = oracle.flows_after(tables, result.p_mw, each.outage - 1)[each.line - 1]
        assert each.flow_mw == approx(flow_mw)
        assert abs(flow_mw) == approx(oracle.ratings(tables)[1][each.line - 1])
    if not allow_off:
        for bus, step_mw in enumerate(0.01 * np.eye(len(tables["bus"]))):
            dearer = oracle.least_cost(with_loads(tables, tables["bus"][:, 2] + step_mw))
            if np.isfinite(dearer):
                assert result.congestion.bus_price[bus] == approx((dearer - cost) * 100, abs=1e-3)


@pytest.mark.parametrize("allow_off", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_random_profiles(seed, allow_off):
    tables = random_tables(seed)
    loads_mw = np.outer([0.5, 1.0, 0.25, 1.25], tables["bus"][:, 2])
    costs = [oracle.least_cost(with_loads(tables, mw), allow_off=allow_off) for mw in loads_mw]
    case = oracle.case_from(tables)
    run = nedpf.solve_profile(case, loads_mw.sum(axis=1), secure=True, allow_off=allow_off)
    assert np.where(run.met, run.cost, np.inf) == approx(costs)
    assert set(run.status) <= {"optimal", "infeasible"}


def test_a_profile_names_the_periods_that_bind_and_fail():
    run = nedpf.solve_profile(TWO_LINES, [50, 100, 135, 80], secure=True)
    assert run.met.tolist() == [True, True, False, True]
    assert "by 5 MW after the loss of line 1" in run.causes[2]
    assert [(each.period, each.line) for each in run.binding_outages] == [(2, 2), (4, 2)]
    assert run.security_cost == approx(600 + 200)


def test_a_ramp_makes_the_dear_unit_start_early():
    fleet = case_of(bus=[1, 2], p_max=[200, 60], b=[10, 30], ramp_up=[None, 20])
    run = nedpf.solve_profile(replace(TWO_LINES, fleet=fleet.fleet), [50, 100], secure=True)
    assert run.p_mw == approx(np.array([[40, 10], [70, 30]]))
    assert (run.overall_status, run.security_cost) == ("optimal", approx(800))


def test_a_store_charges_up_to_the_secure_limit():
    fleet = case_of(
        bus=[1, 2, 2],
        p_min=[0, 0, -50],
        p_max=[200, 60, 50],
        b=[10, 30, 0],
        energy_mwh=[None, None, 100],
    )
    run = nedpf.solve_profile(replace(TWO_LINES, fleet=fleet.fleet), [50, 100], secure=True)
    assert run.p_mw[:, 0] == approx([70, 70])
    assert run.total_cost == approx(140 * 10 + 10 * 30)
    assert (run.overall_status, run.security_cost) == ("optimal", approx(200))
    assert [each.period for each in run.binding_outages] == [1, 2]


def test_a_unit_is_started_for_security_alone():
    fleet = case_of(
        bus=[1, 2], p_min=[0, 20], p_max=[200, 60], b=[10, 30], start_cost=[0, 50], p_prev=[50, 0]
    )
    case = replace(TWO_LINES, fleet=fleet.fleet, allow_off=True)
    run = nedpf.solve_profile(case, [50, 80, 50], secure=True)
    assert run.on[:, 1].tolist() == [False, True, False]
    assert (run.total_cost, run.security_cost) == approx((2250, 450))


def test_rolling_windows_are_secure_and_their_bound_knows_it(monkeypatch):
    roll_by(monkeypatch, 24, 24)
    fleet = case_of(bus=[1, 2], p_min=[0, 20], p_max=[200, 60], b=[10, 30]).fleet
    case = replace(TWO_LINES, fleet=fleet, allow_off=True, secure=True)
    run = nedpf.solve_profile(case, [50, 100] * 40)
    assert "by windows" in " ".join(run.notes)
    assert (run.total_cost, run.lower_bound) == approx((40 * 2100, 40 * 2100))


def test_options_that_contradict_security_are_refused():
    with pytest.raises(nedpf.InputError, match="needs a network"):
        nedpf.solve(nedpf.load_case("wood-3"), secure=True)
    with pytest.raises(nedpf.InputError, match="needs line limits"):
        nedpf.solve(replace(TWO_LINES, secure=True), line_limits=False)
    with pytest.raises(nedpf.InputError, match="turn off line limits and security"):
        nedpf.solve(TWO_LINES, secure=True, losses="network")


def test_emergency_ratings_are_listed_until_they_are_kept():
    assert "emergency ratings of 2 lines" in nedpf.solve(TWO_LINES, line_limits=True).not_kept[0]
    assert "emergency" not in " ".join(nedpf.solve(TWO_LINES, secure=True).not_kept)


def test_a_given_dispatch_is_checked_with_its_rounding_allowed_for():
    network = with_branch(TWO_LINES.network, 1, emergency_mw=70.07)
    case = replace(TWO_LINES, network=network, secure=True)
    assert check_dispatch(case, [70.1, 29.9]).broken == ()
    (broken,) = check_dispatch(case, [70.2, 29.8]).broken
    assert broken.endswith("ratings: line 2 (bus 1 to 2), without line 1 (bus 1 to 2), by 0.13 MW.")


@pytest.mark.parametrize("seed", [1, 2, 3, 5, 6, 7])
def test_outages_are_ranked_by_their_worst_overload(seed):
    tables = random_tables(seed)
    result = nedpf.solve(oracle.case_from(tables))
    emergency_mw = oracle.ratings(tables)[1]
    before_mw = np.abs(oracle.flows_after(tables, result.p_mw, None))
    expected = {}
    for lost in set(range(len(before_mw))) - set(oracle.splitting_lines(tables)):
        after_mw = np.abs(oracle.flows_after(tables, result.p_mw, lost))
        over = after_mw > np.maximum(emergency_mw, before_mw) + 1e-6
        if over.any():
            expected[lost] = (after_mw - emergency_mw)[over].max()
    ranking = rank_outages(result)
    assert dict(zip(ranking.pairs["outage"], ranking.overload_mw, strict=True)) == approx(expected)
    assert ranking.overload_mw == approx(sorted(expected.values(), reverse=True))
