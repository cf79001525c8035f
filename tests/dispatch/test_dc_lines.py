"""In dcline.m, 150 MW at bus 2 comes at 10 $/MWh from bus 1, or at 40 $/MWh from bus 2 itself.

The AC line between them carries 50 MW, and the DC line 60 MW.
"""

import json
from dataclasses import replace

import numpy as np
import pytest
from pypower.api import ppoption, runpf
from pytest import approx

import nedpf
from nedpf.cli import main
from nedpf.grid.violations import violations
from nedpf.io.cells.source import Source
from nedpf.studies.checking import check_dispatch
from nedpf.studies.load_flow import flow_of
from nedpf.studies.study import Study
from nedpf.studies.study_file import read_study, study_json
from nedpf.verify.answer import Answer
from nedpf.verify.audit import audit
from tests.support import FAULTS, MATPOWER, matpower_text, pypower_case, read

TEXT = (FAULTS / "dcline.m").read_text()
LOSSY = "mpc.dcline(1, 16) = 1; mpc.dcline(1, 17) = 0.05;"
SPLIT = "mpc.branch(1, BR_STATUS) = 0;"
UNLIMITED = "mpc.dcline(1, 10) = -Inf; mpc.dcline(1, 11) = Inf;"
BACKWARDS = "mpc.dcline(1, 1) = 2; mpc.dcline(1, 2) = 1; mpc.dcline(1, 10) = -30;"


def case_with(statements=""):
    return replace(read(TEXT + statements, "case.m"), line_limits=True)


@pytest.mark.parametrize("allow_off", [False, True])
@pytest.mark.parametrize(
    ("statements", "cost", "link_mw", "losses_mw", "price"),
    [
        ("", 2700, 60, 0, 40),
        (LOSSY, 1100 + 40 * 44, 60, 4, 40),
        (LOSSY + SPLIT, 600 + 40 * 94, 60, 4, 40),
        (LOSSY + SPLIT + UNLIMITED, 1510 / 0.95, 151 / 0.95, 151 / 0.95 - 150, 10 / 0.95),
        (BACKWARDS, 800 + 40 * 70, -30, 0, 40),
    ],
)
def test_a_dc_line_is_dispatched(statements, cost, link_mw, losses_mw, price, allow_off):
    result = nedpf.solve(case_with(statements), allow_off=allow_off)
    assert result.status == "optimal"
    assert (result.cost, result.price) == approx((cost, price))
    assert (*result.link_mw, result.losses_mw) == approx((link_mw, losses_mw), abs=1e-5)
    assert result.congestion.cost == approx(cost - 10 * (150 + losses_mw), abs=1e-4)
    assert "DC lines" not in " ".join(result.not_kept)
    assert flow_of(result).p_mw == approx(result.p_mw, abs=1e-5)


def test_one_that_is_out_of_service_carries_nothing():
    result = nedpf.solve(case_with("mpc.dcline(1, 3) = 0;"))
    assert (result.cost, result.link_mw) == (approx(4500), None)


@pytest.mark.parametrize(
    ("statements", "allow_off"),
    [("", False), ("mpc.gen(1, 19) = 100;", False), ("mpc.gen(1, 19) = 10;", False), ("", True)],
)
def test_a_profile_dispatches_it_in_every_period(statements, allow_off):
    wide = TEXT.replace("200\t0;", "200" + "\t0" * 12 + ";")
    case = read(wide + LOSSY + SPLIT + statements, "case.m")
    run = nedpf.solve_profile(case, [18, 150, 300], line_limits=True, allow_off=allow_off)
    second_mw = 40 if statements.endswith("= 10;") else 60
    assert run.status == ("optimal", "optimal", "infeasible")
    assert run.link_mw[:2, 0] == approx([20, second_mw])
    assert run.total_cost == approx(200 + 10 * second_mw + 40 * (151 - 0.95 * second_mw))
    assert run.shortfall_mw[2] == approx(44)
    assert "DC lines' limits, the island of bus 2 is short by 44 MW" in run.causes[2]


def test_its_losses_can_take_up_a_minimum_output():
    case = case_with(LOSSY + SPLIT + "mpc.gen(1, PMIN) = 20;")
    assert nedpf.solve(case, 18).cost == approx(200)
    run = nedpf.solve_profile(case, [18])
    assert (run.total_cost, run.causes) == (approx(200), {})


def test_an_island_with_no_unit_is_served_through_it():
    result = nedpf.solve(case_with(LOSSY + SPLIT + "mpc.gen(2, GEN_STATUS) = 0;"), 37)
    assert result.cost == approx(400)
    with pytest.raises(nedpf.InputError, match="Only DC lines reach the island of bus 2"):
        flow_of(result)


def test_given_outputs_are_checked_at_the_flows_that_suit_them():
    assert check_dispatch(case_with(), [110, 40]).broken == ()
    assert check_dispatch(case_with(LOSSY + SPLIT), [40, 113]).broken == ()
    assert check_dispatch(case_with(), [120, 30]).broken == (
        "The dispatch misses the line limits: line 1 (bus 1 to 2) by 10 MW.",
    )
    assert check_dispatch(case_with(SPLIT), [70, 80]).broken == (
        "An island misses its balance by 10 MW.",
    )


@pytest.mark.parametrize("method", ["newton", "gauss-seidel"])
@pytest.mark.parametrize("q_limit_mvar", [0, 300])
def test_a_power_flow_counts_the_scheduled_flow(q_limit_mvar, method):
    tables = pypower_case(MATPOWER / "case9.m")
    q = f"{-q_limit_mvar} {q_limit_mvar}"
    line = f"mpc.dcline = [7 5 1 40 0 0 0 1.01 0.99 0 60 {q} {q} 1 0.05];"
    flow = nedpf.power_flow(read(matpower_text(tables) + line, "case.m"), method)
    converters = tables["gen"][[0, 0]]
    converters[:, [0, 1, 2, 5]] = [[7, -40, 0, 1.01], [5, 37, 0, 0.99]]
    tables["gen"] = np.vstack([tables["gen"], converters])
    del tables["gencost"]
    tables["bus"][[6, 4], 1] = 2 if q_limit_mvar else 1
    peer, _ = runpf(tables, ppoption(VERBOSE=0, OUT_ALL=0, PF_TOL=1e-10))
    assert flow.vm_pu == approx(peer["bus"][:, 7], abs=1e-6)
    assert flow.p_mw == approx(peer["gen"][:3, 1], abs=1e-5)
    assert flow.total_losses_mw == approx(flow.p_mw.sum() - 315, abs=1e-5)
    assert violations(flow) == []


def two_islands():
    """case9 twice, the second with its buses numbered from 11, less load and dearer units."""
    first = pypower_case(MATPOWER / "case9.m")
    second = pypower_case(MATPOWER / "case9.m")
    second["bus"][:, 2:4] *= 0.6
    second["gencost"][:, 5] += 7
    alone = [read(matpower_text(tables), "case.m") for tables in (first, second)]
    for name, columns in (("bus", 1), ("gen", 1), ("branch", 2), ("gencost", 0)):
        second[name][:, :columns] += 10
        first[name] = np.vstack([first[name], second[name]])
    return matpower_text(first), alone


def test_network_losses_dispatch_each_island_by_itself():
    text, alone = two_islands()
    result = nedpf.solve(read(text, "case.m"), 1.1 * 504, losses="network")
    parts = [nedpf.solve(case, 1.1 * case.demand_mw, "exact", losses="network") for case in alone]
    assert result.status == "local-optimum"
    assert result.p_mw == approx(np.concatenate([part.p_mw for part in parts]), abs=1e-2)
    assert result.cost == approx(parts[0].cost + parts[1].cost)
    assert result.price == approx((parts[0].price + 0.6 * parts[1].price) / 1.6, rel=1e-4)
    moved_mw = result.p_mw + np.array([5, 0, 0, -5, 0, 0])
    checked = audit(Answer.of_one_period(result.case, result.demand_mw, moved_mw))
    assert checked.excess_mw["balance"][0] == approx(5)


def test_network_losses_hold_a_dc_line_at_its_schedule_and_say_so():
    line = "mpc.dcline = [1 11 1 40 0 0 0 1 1 0 60 0 0 0 0 1 0.05];"
    result = nedpf.solve(read(two_islands()[0] + line, "case.m"), losses="network")
    losses_mw = (result.flow.into_from + result.flow.into_to).real
    assert result.p_mw[:3].sum() == approx(315 + 40 + losses_mw[:9].sum())
    assert result.p_mw[3:].sum() == approx(189 - 37 + losses_mw[9:].sum())
    assert "held at their scheduled flows" in " ".join(result.not_kept)


def test_feeders_that_are_islands_are_dispatched_or_named():
    case = nedpf.load_case(MATPOWER / "case70da.m")
    assert nedpf.solve(case, losses="network").p_mw == approx(nedpf.power_flow(case).p_mw)
    case = nedpf.load_case(MATPOWER / "case16ci.m")
    with pytest.raises(nedpf.InfeasibleError, match="island of buses 2, ") as caught:
        nedpf.solve(case, losses="network")
    assert caught.value.shortfall_mw == approx(nedpf.power_flow(case).p_mw[1] - 10, abs=1e-4)
    assert nedpf.solve_profile(case, [15, 28], losses="network").met.tolist() == [True, False]


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("mpc.dcline(1, 2) = 7;", "end on a bus that does not exist: 1"),
        ("mpc.dcline(1, 10) = 70;", "allow no flow: 1"),
        ("mpc.dcline(1, 17) = 5;", "must be below 1"),
        ("mpc.dcline(1, 4) = NaN;", "PF"),
        ("mpc.dcline = [1 2 1];", "at least 17 columns"),
    ],
)
def test_a_faulty_dc_line_is_named(statement, words):
    with pytest.raises(nedpf.InputError, match=words):
        case_with(statement)


def test_a_study_keeps_its_dc_lines():
    case = case_with(LOSSY + UNLIMITED)
    saved = study_json(Study.of(case)).encode()
    opened = read_study(Source("study.json", saved)).case
    assert opened.network.links.tolist() == case.network.links.tolist()


def test_the_command_line_shows_the_flows(capsys, tmp_path):
    load = tmp_path / "load.csv"
    load.write_text("demand_mw\n150\n900\n")
    path = str(FAULTS / "dcline.m")
    for arguments, flow_mw in (
        (["solve", path, "--line-limits"], 60),
        (["profile", path, str(load), "--line-limits"], [60, None]),
        (["powerflow", path], 0),
    ):
        main([*arguments, "--json"])
        (line,) = json.loads(capsys.readouterr().out)["dc_lines"]
        assert (line["from_bus"], line["to_bus"], line["flow_mw"]) == (1, 2, approx(flow_mw))
        main(arguments)
        assert "DC line" in capsys.readouterr().out


def test_a_secure_dispatch_counts_on_its_dc_line():
    case = nedpf.load_case(FAULTS / "dcline.m")
    doubled = replace(case.network, branches=np.tile(case.network.branches, 2))
    result = nedpf.solve(replace(case, network=doubled), secure=True)
    # With line limits alone the cheap unit gives all 150 MW. After an outage 50 + 60 can cross.
    assert (result.cost, result.security_cost) == (approx(2700), approx(1200))
    assert "The loss of a DC line is not among the outages." in result.not_kept
    assert check_dispatch(result.case, [110, 40]).broken == ()
