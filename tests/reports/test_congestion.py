"""Rents sum to what load pays less what units earn, and areas to the whole."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import nedpf
from nedpf.charts.network import ranked_lines
from nedpf.horizon.api import run_profile
from nedpf.model.network import LINK, Interface
from nedpf.model.profile import Profile
from nedpf.model.settings import Settings
from nedpf.reports import catalogue
from nedpf.reports.congestion import KINKS, SHIFTERS, rent_remark, rents_of
from nedpf.reports.headlines import remarks
from nedpf.reports.json_documents import result_document
from nedpf.studies.period_result import result_in
from tests import outage_oracle as oracle
from tests.reports.test_by_place import example
from tests.reports.test_catalogue import AREAS, HEADER, secure, triangle
from tests.reports.test_catalogue import LINK as A_LINK
from tests.support import EXAMPLES, with_branch

STEP_H = 0.5


def random_case(seed, shift_deg=0.0):
    """No number is round, so that no price lies at a kink. Each bus can serve itself."""
    random = np.random.default_rng(seed)
    buses = int(random.integers(4, 9))
    ends = [(bus, bus % buses + 1) for bus in range(1, buses + 1)]
    ends += [random.choice(buses, 2, replace=False) + 1 for _ in range(3)]
    draw = random.uniform
    lines = [(i, j, draw(0.05, 0.3), draw(15, 50), draw(30, 60), 0) for i, j in ends]
    lines[0] = (*lines[0][:-1], shift_deg)
    units = [(bus, 0, draw(150, 300), draw(10, 60), 0) for bus in range(1, buses + 1)]
    tables = oracle.tables_of(draw(20, 90, buses), units, lines)
    tables["gencost"][:, 4] = draw(0, 0.05, buses) * (seed % 2)
    tables["bus"][:, 6] = 1 + np.arange(buses) % 3
    return replace(oracle.case_from(tables), line_limits=True)


def run_of(case):
    return nedpf.solve_profile(case, case.demand_mw * np.array([0.63, 1.0, 1.21]), step_h=STEP_H)


def loads_mw(run):
    own_mw = run.case.network.buses["p_mw"]
    return np.outer(run.demand_mw, own_mw / own_mw.sum())


def paid_less_earned(run):
    return (loads_mw(run) * run.bus_price).sum() * STEP_H - run.revenue.sum()


def test_the_example_is_as_worked_by_hand():
    run = example("areas", "_lines", "_buses", line_limits=True)
    document = result_document(run)
    assert document["congestion_rent"] == approx(2700)
    assert [line["congestion_rent"] for line in document["lines"]] == approx([0, 2700, 0])
    area = document["areas"][1]
    assert (area["load_mwh"], area["price"], area["net_export_mwh"]) == approx((240, 37.5, -190))
    assert nedpf.tables(run)["area_prices"][2].tolist() == approx([20, 46.25])
    assert "is 2,700.00 $, all from line 2 (bus 1 to 3)." in nedpf.report(run)
    assert {"areas", "area_prices", "congestion", "shadow_prices"} <= nedpf.figures(run).keys()


@pytest.mark.parametrize("seed", range(12))
def test_the_lines_of_a_lossless_network_collect_it_all(seed):
    run = run_of(random_case(seed))
    rents = rents_of(run)
    assert rents.of_lines.sum() == approx(paid_less_earned(run), rel=1e-5)
    assert rents.of_lines.sum() > 0
    assert rents.is_all_on_lines
    amounts = [rent.amount for rent in rents.ranked]
    assert amounts == sorted(amounts, reverse=True)
    binding = catalogue.rows_with(catalogue.table_of(run, "lines"), "binding_hours")
    assert binding["congestion_rent"] == approx(amounts)


def with_every_limit(case, seed):
    random = np.random.default_rng(seed)
    links = np.zeros(1, LINK)
    links[["from_bus", "to_bus", "in_service", "p_min_mw", "p_max_mw"]] = (1, 3, 1, -7.3, 9.1)
    links[["loss_share", "loss_mw"]] = (0.02, 0.1)
    interface = Interface("Cut", ("2", "-4"), *sorted(random.uniform(-15, 15, 2)))
    network = with_branch(case.network, 2, angle_min_deg=-0.9, angle_max_deg=1.1)
    network = replace(network, links=links, interfaces=(interface,))
    return replace(case, network=network, secure=seed % 3 > 0)


@pytest.mark.parametrize("seed", range(12))
def test_interfaces_dc_lines_angles_and_contingencies_leave_no_rest(seed):
    run = run_of(with_every_limit(random_case(seed), seed))
    rents = rents_of(run)
    assert run.met.all()
    assert sum(rent.amount for rent in rents.ranked) == approx(paid_less_earned(run), rel=1e-5)
    assert KINKS not in [rent.limit for rent in rents.ranked]
    by_period = [rents_of(result_in(run, t)).total for t in range(3)]
    assert sum(by_period) * STEP_H == approx(rents.total)


@pytest.mark.parametrize("seed", range(4))
def test_areas_balance_and_their_prices_give_what_load_pays(seed):
    run = run_of(with_every_limit(random_case(seed), seed))
    frames = nedpf.tables(run)
    areas = frames["areas"]
    assert areas["load_mwh"] @ areas["price"] == approx(paid_less_earned(run) + run.revenue.sum())
    assert frames["area_loads"][1].tolist() == approx(loads_mw(run)[:, ::3].sum(axis=1))
    surplus_mw = frames["area_generation"] - frames["area_loads"]
    assert frames["area_exports"].to_numpy() == approx(surplus_mw.to_numpy(), abs=1e-5)


def test_a_phase_shifter_has_the_rest():
    run = run_of(random_case(1, shift_deg=2.0))
    rents = rents_of(run)
    assert rents.total == approx(paid_less_earned(run), rel=1e-5)
    assert SHIFTERS in [rent.limit for rent in rents.ranked]


def test_a_line_that_is_just_full_leaves_its_rent_to_the_kink():
    rents = rents_of(nedpf.solve(triangle(), 180))
    assert rents.total == approx(180 * 40 - 180 * 10)
    assert KINKS in [rent.limit for rent in rents.ranked]


@pytest.mark.parametrize(
    ("case", "demand_mw", "limit", "amount"),
    [
        (lambda: triangle(limits=HEADER + "Out,North;-West,,90"), 200, "interface Out", 15 * 90),
        (lambda: triangle(limits=HEADER + "Up,East;-North,30,"), 100, "interface Up", -15 * 30),
        (lambda: triangle(dc_lines=A_LINK), 200, "DC line 1, bus 1 to 3", 9 * 40 - 10 * 10),
        (secure, 100, "line 2 (bus 2 to 3) after the loss of line 3 (bus 3 to 1)", 50 * 80),
    ],
)
def test_each_other_kind_of_limit_by_hand(case, demand_mw, limit, amount):
    rents = rents_of(nedpf.solve(case(), demand_mw))
    assert {rent.limit: rent.amount for rent in rents.ranked}[limit] == approx(amount, abs=1e-3)


def test_a_period_that_is_not_met_counts_for_nothing():
    run = nedpf.solve_profile(triangle(buses=AREAS), [200, 700])
    frames = nedpf.tables(run)
    assert frames["areas"]["load_mwh"].tolist() == approx([0, 200])
    assert frames["area_exports"].iloc[1].isna().all()
    assert rents_of(run).total == approx(5400)


def test_a_run_with_no_congestion_says_so():
    run = nedpf.solve_profile(triangle(), [50, 100])
    assert rent_remark(run) == "There is no congestion rent."
    assert not {"congestion", "areas"} & nedpf.tables(run).keys()
    assert result_document(run)["areas"][0]["load_mwh"] == approx(150)


@pytest.mark.parametrize("options", [{"losses": 5.0}, {"lost_load": 500}, {"allow_off": True}])
def test_a_run_that_meets_nothing_or_sheds_still_has_every_format(options):
    run = nedpf.solve_profile(triangle(buses=AREAS), [700, 800], **options)
    exports_mwh = [area["net_export_mwh"] for area in result_document(run)["areas"]]
    assert exports_mwh == approx([240, -240] if run.met.any() else [0, 0])
    assert ">Net export (MWh)<" in nedpf.report(run)


def price_taker(case, **options):
    prices = Profile(np.zeros(3), market_price=np.array([35.0, 70.0, -5.0]))
    return run_profile(replace(case, **options), prices, Settings(), True)


@pytest.mark.parametrize("allow_off", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_a_price_taker_loads_no_line_and_earns_as_on_a_copper_plate(seed, allow_off):
    case = random_case(seed)
    run = price_taker(case, allow_off=allow_off)
    assert "No line is loaded, since each unit trades at its own bus." in run.not_kept
    assert run.flow_mw == approx(0, abs=1e-6)
    assert catalogue.table_of(run, "areas")["net_export_mwh"] == approx(0, abs=1e-6)
    assert approx(np.tile([35, 70, -5], (len(case.network.buses), 1))) == run.bus_price.T
    assert run.total_cost == approx(price_taker(case, line_limits=False).total_cost)


def test_a_price_taker_leaves_a_dc_line_idle():
    case = nedpf.load_case([EXAMPLES / f"areas{kind}.csv" for kind in ("", "_buses", "_lines")])
    links = np.zeros(1, LINK)
    for key, value in {"from_bus": 1, "to_bus": 3, "p_min_mw": -9, "p_max_mw": 9}.items():
        links[key] = value
    links["in_service"] = True
    run = price_taker(case, network=replace(case.network, links=links), line_limits=True)
    assert np.hstack([run.link_mw, run.flow_mw]) == approx(np.zeros((3, 4)), abs=1e-6)


def test_a_price_taker_keeps_a_flow_that_is_forced_and_does_not_say_that_there_is_none():
    case = random_case(0)
    network = replace(case.network, interfaces=(Interface("Tie", ("1",), 5.0, 10.0),))
    run = price_taker(case, network=network)
    assert (run.flow_mw[:, 0] >= 5 - 1e-6).all()
    assert "other flows would earn as much" in " ".join(run.not_kept)


def test_the_remark_on_a_dispatch_names_first_the_line_with_the_largest_rent():
    lines = [(1, 2, 0.1, 10, 0, 0), (1, 3, 0.1, 30, 0, 0)]
    units = [(1, 0, 300, 10, 0), (2, 0, 100, 20, 0), (3, 0, 100, 50, 0)]
    case = oracle.case_from(oracle.tables_of([0, 50, 50], units, lines))
    said = remarks(nedpf.solve(case, line_limits=True))
    assert "at line 2 (bus 1 to 3) and line 1 (bus 1 to 2)." in said


def test_the_chart_of_loadings_has_room_for_its_label_above_lines_that_are_full():
    network = random_case(0).network
    full = np.full(len(network.branches), 100.0)
    assert ranked_lines(network, full, full).to_dict()["layout"]["yaxis"]["range"][1] > 108
