"""A power flow vouches only for the dispatch that it is of."""

from dataclasses import replace

import pytest

import nedpf
from nedpf.reports.network_check import SPLIT, network_findings
from tests.support import with_branch

NINE = nedpf.load_case("ieee-9")
# Line 7 is all that joins G2 to the rest.
CUT = replace(NINE, network=with_branch(NINE.network, 6, rating_mw=250.0, in_service=False))


@pytest.mark.parametrize("losses", [0, 5, 200])
def test_a_unit_that_is_cut_off_is_no_pass(losses):
    result = nedpf.solve(CUT, losses=losses)
    line, details = network_findings(result)
    assert line == SPLIT
    given = f"{round(result.p_mw[1], 2):g}"
    assert f"The island of bus 2 takes 0 MW, and its units give {given} MW." in details


@pytest.mark.parametrize("options", [{"losses": 0}, {"losses": 9}, {"line_limits": True}])
def test_islands_that_balance_are_not_blamed(options):
    case = replace(CUT, fleet=CUT.fleet.without([1]))
    assert network_findings(nedpf.solve(case, 250, **options)).line.startswith("An AC power flow")


def test_a_pass_says_how_far_the_flows_outputs_are_from_the_dispatch():
    assert "the units give" not in network_findings(nedpf.solve(NINE, losses="network")).line
    assert network_findings(nedpf.solve(NINE, losses=0)).line.endswith(" MW more.")
    assert network_findings(nedpf.solve(NINE, losses=50)).line.endswith(" MW less.")
