from dataclasses import replace

import numpy as np
import pytest
from pypower.api import ppoption, runpf
from pytest import approx

import nedpf
from nedpf.dispatch.demand_range import demand_range
from nedpf.grid.ac_model import ac_model
from nedpf.grid.local_losses import local_losses
from nedpf.grid.power_flow import solve_flow
from nedpf.grid.violations import violations
from nedpf.io.cases import load_grid
from nedpf.studies.load_flow import from_load_flow, loss_saving
from tests.support import MATPOWER, PGLIB, matpower_text, pypower_case, read, with_branch

QUIET = ppoption(VERBOSE=0, OUT_ALL=0, PF_TOL=1e-10)
LOSSES = {
    "case9": 4.6410,
    "case14": 13.3933,
    "case_ieee30": 17.5569,
    "case118": 132.8629,
    "case300": 408.3156,
    "case2383wp": 726.2304,
}


def assert_matches_pypower(flow, tables):
    peer, converged = runpf(tables, QUIET)
    live = peer["bus"][:, 1] != 4
    assert converged
    assert flow.vm_pu[live] == approx(peer["bus"][live, 7], abs=1e-6)
    assert flow.va_deg[live] == approx(peer["bus"][live, 8], abs=1e-5)


@pytest.mark.parametrize(
    ("name", "method"),
    [*((n, "newton") for n in LOSSES), *((n, "gauss-seidel") for n in list(LOSSES)[:4])],
)
def test_voltages_match_pypower_and_losses_their_reference(name, method):
    flow = nedpf.power_flow(load_grid(MATPOWER / f"{name}.m"), method)
    assert flow.losses_mw == approx(LOSSES[name], abs=1e-4)
    assert_matches_pypower(flow, pypower_case(MATPOWER / f"{name}.m"))


def test_the_european_network_gives_its_reference_losses():
    assert nedpf.power_flow(load_grid(MATPOWER / "case9241pegase.m")).losses_mw == approx(
        7931.7204, abs=1e-4
    )


def changed(name, *edits):
    tables = pypower_case(MATPOWER / f"{name}.m")
    for table, place, value in edits:
        tables[table][place] = value
    return tables


@pytest.mark.parametrize("method", ["newton", "gauss-seidel"])
@pytest.mark.parametrize(
    "tables",
    [
        changed("case14", ("branch", (3, 9), 4.0), ("bus", (4, 4), 3.0)),
        changed("case14", ("branch", (5, 10), 0), ("gen", (2, 7), 0)),
        changed("case14", ("bus", (7, 1), 4)),
        changed("case14", ("gen", (0, 7), 0)),
        changed("case14", ("bus", (2, 1), 1)),
        changed("case24_ieee_rts", ("gen", (0, 7), 0)),
    ],
    ids=[
        "shifter and shunt",
        "out of service",
        "isolated",
        "slack off",
        "unit on load bus",
        "shared bus",
    ],
)
def test_oddities_match_pypower(tables, method):
    assert_matches_pypower(nedpf.power_flow(read(matpower_text(tables), "case.m"), method), tables)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (changed("case9", ("branch", (0, 3), 0)), r"impedance of line 1 \(bus 1 to 4\) is 0"),
        (changed("case9", ("branch", ([1, 2], 10), 0)), "island of bus 5, with 90 MW"),
    ],
)
def test_a_faulty_network_is_named(tables, words):
    with pytest.raises(nedpf.InputError, match=words):
        nedpf.power_flow(read(matpower_text(tables), "case.m"))


@pytest.mark.parametrize("method", ["newton", "gauss-seidel"])
def test_a_flow_that_does_not_converge_is_no_answer(method):
    with pytest.raises(
        nedpf.InfeasibleError, match=r"in [\d,]+ iterations?\. The worst mismatch is .* at bus \d"
    ):
        nedpf.power_flow(replace(nedpf.load_case("ieee-9"), demand_mw=3000), method)


@pytest.mark.parametrize(
    ("name", "losses"), [("ieee-9", 4.641), ("ieee-14", 13.393), ("ieee-30", 7.944)]
)
def test_the_papers_procedure_gives_losses_and_a_start(name, losses):
    case = from_load_flow(nedpf.load_case(name))
    assert case.fixed_losses_mw == approx(losses, abs=1e-3)
    assert case.fleet.p_start.sum() == approx(case.demand_mw + losses, abs=1e-3)


def test_the_local_loss_model_is_right_to_second_order():
    case = nedpf.load_case(MATPOWER / "case39.m")
    model = ac_model(case.network, case.fleet)
    flow = solve_flow(model, case.fleet.p_start, case.demand_mw)
    formula = local_losses(model, flow, np.ones(10, bool)).formula
    moved = solve_flow(
        model, flow.p_mw + np.random.default_rng(0).uniform(-5, 5, 10), case.demand_mw
    )
    step = moved.p_mw - flow.p_mw
    assert abs(formula.mw(moved.p_mw) - moved.total_losses_mw) < 0.01 * step @ formula.b @ step


@pytest.mark.parametrize("method", ["hooke-jeeves", "exact"])
@pytest.mark.parametrize(
    ("source", "scale", "cost", "losses"),
    [
        ("ieee-9", 1, 5309.3822, 3.8183),
        ("ieee-14", 1, 956.4308, 10.9688),
        ("ieee-30", 1, 629.4733, 6.3015),
        (MATPOWER / "case14.m", 1, 8079.9839, 9.2951),
        (MATPOWER / "case30.m", 1, 576.1678, 2.8418),
        (MATPOWER / "case39.m", 1, 41885.2988, 45.1036),
        (MATPOWER / "case118.m", 1, 130156.6822, 89.0873),
        (MATPOWER / "case118.m", 0.9, 113460.3237, 89.391),
    ],
)
def test_network_losses_reach_their_reference_costs(source, scale, cost, losses, method):
    case = nedpf.load_case(source)
    result = nedpf.solve(case, case.demand_mw * scale, method, losses="network")
    assert (result.status, result.lower_bound) == ("local-optimum", None)
    assert (result.cost, result.losses_mw) == (approx(cost, rel=1e-6), approx(losses, abs=1e-3))
    assert (result.stages > 0) == (method == "hooke-jeeves")


@pytest.mark.parametrize(
    "path", [PGLIB / "pglib_opf_case118_ieee.m", MATPOWER / "case_ACTIVSg2000.m"]
)
def test_pypower_balances_on_the_answer_with_linear_costs_and_at_size(path):
    result, tables = nedpf.solve(nedpf.load_case(path), losses="network"), pypower_case(path)
    tables["gen"][:, 1] = result.p_mw
    assert result.status == "local-optimum"
    assert runpf(tables, QUIET)[0]["gen"][:, 1].sum() == approx(result.p_mw.sum(), abs=1e-4)


@pytest.mark.parametrize("method", ["hooke-jeeves", "exact"])
def test_a_stressed_network_still_converges(method):
    case = nedpf.load_case(PGLIB / "pglib_opf_case300_ieee.m")
    assert (
        nedpf.solve(case, 0.8 * case.demand_mw, method, losses="network").status == "local-optimum"
    )


def test_the_price_is_the_cost_of_more_demand():
    less, result, more = (
        nedpf.solve(nedpf.load_case("ieee-30"), mw, losses="network") for mw in (279, 280, 281)
    )
    assert result.price == approx((more.cost - less.cost) / 2, rel=1e-4)


def test_the_feasible_range_takes_network_losses_into_account():
    case = replace(nedpf.load_case("ieee-30"), losses="network")
    lowest, highest = demand_range(case)
    assert nedpf.solve(case, highest).p_mw == approx(case.fleet.curves.p_max, abs=1e-4)
    assert nedpf.solve(case, lowest).p_mw == approx(case.fleet.curves.p_min, abs=1e-4)
    for demand, shortfall in ((highest + 2, 2), (lowest - 2, -2), (900, 900 - highest)):
        with pytest.raises(nedpf.InfeasibleError) as caught:
            nedpf.solve(case, demand)
        assert caught.value.shortfall_mw == approx(shortfall)


def test_knowing_the_losses_saves_money_through_the_same_flow():
    found = loss_saving(nedpf.load_case("ieee-14"))
    assert found.aware.cost == approx(956.4308, abs=1e-3)
    assert 0 < found.saving < 981.719 - 956.4308


def test_broken_limits_are_named():
    case = nedpf.load_case("ieee-9")
    assert violations(nedpf.power_flow(case)) == []
    tight = replace(case, network=with_branch(case.network, 0, rating_mw=50.0))
    assert violations(nedpf.power_flow(tight)) == [
        "1 line overloaded: line 1 (bus 1 to 4) at 153.2%."
    ]
