"""AC optimal power flow, against published optima and PYPOWER."""

import re
from dataclasses import replace

import numpy as np
import pytest
from pypower.api import ppoption, runopf
from pytest import approx

import nedpf
from nedpf.dispatch import ac
from nedpf.grid.violations import violations
from nedpf.io.cells.source import Source
from nedpf.reports.json_documents import result_document
from nedpf.reports.nodal_prices import price_columns
from nedpf.studies.study import Study
from nedpf.studies.study_file import read_study, study_json
from tests.support import FAULTS, MATPOWER, PGLIB, SAMPLES, pypower_case, with_branch

BASELINE = (PGLIB / "BASELINE.md").read_text(encoding="utf-8")


def pglib(name):
    return nedpf.load_case(PGLIB / name.partition("__")[2] / f"pglib_opf_{name}.m")


def with_buses(case, **columns):
    buses = case.network.buses.copy()
    for name, values in columns.items():
        buses[name] = values
    return replace(case, network=replace(case.network, buses=buses))


@pytest.mark.parametrize(
    ("source", "cost"),
    [
        ("ieee-9", 5296.6862),
        (MATPOWER / "case14.m", 8081.5263),
        (MATPOWER / "case30.m", 576.8923),
        (MATPOWER / "case118.m", 129660.685),
    ],
)
def test_matpowers_optima(source, cost):
    result = nedpf.solve(nedpf.load_case(source), ac=True)
    assert (result.method, result.cost) == ("interior-point", approx(cost, rel=2e-7))
    assert violations(result.flow) == []
    assert not any("oltage" in sentence for sentence in result.not_kept)


@pytest.mark.parametrize("kind", ["", "__api", "__sad"])
@pytest.mark.parametrize(
    "name", ["case3_lmbd", "case5_pjm", "case24_ieee_rts", "case89_pegase", "case300_ieee"]
)
def test_pglibs_baseline(name, kind):
    cells = re.search(rf"\| pglib_opf_{name}{kind} \|(.*)", BASELINE)[1].split("|")
    result = nedpf.solve(pglib(name + kind), ac=True)
    assert (result.status, result.cost) == ("local-optimum", approx(float(cells[3]), rel=5e-5))
    assert 0 < result.lower_bound < result.cost


@pytest.mark.parametrize(("name", "bound"), [("case30_ieee", 6662.16), ("case118_ieee", 96335.86)])
def test_the_cone_bound(name, bound):
    assert nedpf.solve(pglib(name), ac=True).lower_bound == approx(bound, rel=2e-6)


def test_a_radial_network_is_proved():
    result = nedpf.solve(nedpf.load_case(MATPOWER / "case33bw.m"), ac=True)
    assert (result.status, result.losses_mw) == ("optimal", approx(0.20268, abs=1e-5))


@pytest.mark.parametrize("name", ["case30.m", "case30pwl.m"])
def test_prices_are_the_cost_of_more_load(name):
    case = nedpf.load_case(MATPOWER / name)
    result = nedpf.solve(case, ac=True)
    costs = [nedpf.solve(case, case.demand_mw + mw, ac=True).cost for mw in (-1e-3, 1e-3)]
    assert result.price == approx((costs[1] - costs[0]) / 2e-3, rel=1e-3)


def test_nodal_and_shadow_prices_match_pypower():
    result = nedpf.solve(nedpf.load_case(MATPOWER / "case30.m"), ac=True)
    peer = runopf(pypower_case(MATPOWER / "case30.m"), ppoption(VERBOSE=0, OUT_ALL=0))
    assert result.ac.bus_price == approx(peer["bus"][:, 13], abs=2e-3)
    assert result.ac.shadow_price == approx(peer["branch"][:, 17:19].sum(axis=1), abs=5e-3)


def test_prices_split_into_losses_where_nothing_binds_and_congestion_on_the_dc_model():
    free = price_columns(nedpf.solve(nedpf.load_case("ieee-9"), ac=True))
    assert np.abs(free["congestion_price"]).max() < 0.01 < 0.5 < np.abs(free["loss_price"]).max()
    dc = price_columns(nedpf.solve(nedpf.load_case(SAMPLES / "triangle.m"), line_limits=True))
    assert not dc["loss_price"].any()
    assert dc["congestion_price"] == approx(dc["bus_price"] - dc["bus_price"][0])
    assert dc["congestion_price"].any()


def test_reactive_limits_leave_with_their_unit():
    case = pglib("case5_pjm")  # Bus 1 has units of ±30 and ±127.5 MVAr, and uses all of it.
    assert nedpf.solve(case, ac=True).ac.q_mvar[:2] == approx([30, 127.5], abs=1e-3)
    fleet = replace(case.fleet, in_service=np.array([True, False, True, True, True]))
    result = nedpf.solve(replace(case, fleet=fleet), ac=True)
    assert result.flow.generation[0].imag == approx(30, abs=1e-3)
    assert result.ac.q_mvar[1] == 0


def test_a_dc_line_is_dispatched_beside_an_ac_line_and_between_islands():
    case = nedpf.load_case(FAULTS / "dcline.m")
    # At 1.1 p.u. each end gives half of the x·I² that the AC line takes, out of its 50 MVA.
    line_mw = np.sqrt(50**2 - (100 * 0.1 * (0.5 / 1.1) ** 2 / 2) ** 2)
    result = nedpf.solve(case, ac=True)
    assert result.cost == approx(6000 - 30 * (60 + line_mw))
    assert result.link_mw == approx([60])
    split = nedpf.solve(
        replace(case, network=with_branch(case.network, 0, rating_mw=0.0, in_service=False)),
        ac=True,
    )
    assert (split.cost, split.ac.bus_price) == (approx(4200), approx([10, 40]))


def test_a_proved_infeasibility_names_the_limit():
    case = nedpf.load_case("ieee-9")
    network = with_branch(case.network, [1, 2], rating_mw=30.0)
    with pytest.raises(
        nedpf.InfeasibleError, match=r"is proved.*the rating of line [23].*line [23]"
    ):
        nedpf.solve(replace(case, network=network), ac=True)
    high_at_5 = with_buses(
        case, v_min_pu=[0.9] * 4 + [1.3] + [0.9] * 4, v_max_pu=[1.0] * 4 + [1.4] + [1.0] * 4
    )
    with pytest.raises(nedpf.InfeasibleError, match="the lowest voltage at bus 5"):
        nedpf.solve(high_at_5, ac=True)


def test_voltage_limits_with_no_room_between_them_are_named():
    with pytest.raises(nedpf.InfeasibleError, match=r"mostly on the \w+ voltage"):
        nedpf.solve(nedpf.load_case(MATPOWER / "case28da.m"), ac=True)


def test_a_demand_under_the_minimums_says_so():
    with pytest.raises(nedpf.InfeasibleError, match="minimums are 17 MW above the demand"):
        nedpf.solve(nedpf.load_case("ieee-30"), 100, ac=True)


def test_a_flexible_loads_power_factor_is_listed_as_not_kept():
    case = nedpf.load_case(FAULTS / "all_flexible.m")
    units = len(case.fleet)
    fleet = replace(case.fleet, q_min=np.full(units, -900.0), q_max=np.full(units, 900.0))
    assert "constant power factor" in nedpf.solve(replace(case, fleet=fleet), ac=True).not_kept[-1]


def test_a_failure_of_the_method_is_not_called_a_proof(monkeypatch):
    monkeypatch.setattr(ac, "local_optimum", lambda *_, careful: None)
    with pytest.raises(nedpf.InfeasibleError, match="does not rule one out"):
        nedpf.solve(nedpf.load_case("ieee-9"), ac=True)


@pytest.mark.parametrize(
    ("name", "options", "reason"),
    [
        ("valve-3", {}, "needs a network"),
        ("ieee-9", {"losses": 5}, "its own losses"),
        ("ieee-9", {"secure": True}, "security on the DC model"),
        ("ieee-9", {"reserve_mw": 10}, "no reserve"),
        ("ieee-9", {"allow_off": True}, "keep every unit on"),
        ("ieee-9", {"method": "paper"}, "default method"),
    ],
)
def test_what_does_not_combine_is_refused(name, options, reason):
    with pytest.raises(nedpf.InputError, match=reason):
        nedpf.solve(nedpf.load_case(name), ac=True, **options)


def test_limits_the_wrong_way_round_are_bad_input():
    with pytest.raises(nedpf.InputError, match=r"bus 1, 1\.2 to 1\.1"):
        nedpf.solve(with_buses(nedpf.load_case("ieee-9"), v_min_pu=1.2), ac=True)


def test_the_json_has_voltages_prices_and_reactive_power():
    document = result_document(nedpf.solve(pglib("case5_pjm"), ac=True))
    assert {"bus", "vm_pu", "va_deg", "price"} <= set(document["buses"][0])
    assert document["units"][0]["q_mvar"] == approx(30, abs=1e-3)
    assert [line["line"] for line in document["binding_lines"]] == [6]


def test_a_study_keeps_the_choice_and_each_units_limits():
    study = Study.of(pglib("case5_pjm")).with_ac()
    case = read_study(Source("a.json", study_json(study).encode())).case
    assert (case.ac, case.fleet.q_max[:2].tolist()) == (True, [30, 127.5])
    assert nedpf.solve(case).cost == approx(17551.89, abs=0.01)


def test_a_profile_keeps_the_limits_in_each_period():
    case = Study.of(nedpf.load_case("ieee-9")).with_ac().case
    run = nedpf.solve_profile(case, [315, 900])
    assert (run.cost[0], run.status[1]) == (approx(5296.6862), "infeasible")
    assert run.method == "interior-point"
