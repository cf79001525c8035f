"""On a small fleet, the default method is the paper's own until that cannot go on."""

import pytest

import nedpf
from nedpf.charts.convergence import cost_by_stage, gap_by_stage


@pytest.mark.parametrize(("name", "patterns"), [("ieee-9", 7), ("ieee-14", 3), ("ieee-30", 16)])
def test_it_makes_the_papers_pattern_moves(name, patterns):
    history = nedpf.solve(nedpf.load_case(name)).history
    assert history.left_the_paper_at is None
    assert history.move.count("pattern") >= patterns
    assert "Pattern failed" in str(cost_by_stage(history))


def test_a_slack_at_its_limit_ends_the_papers_steps():
    result = nedpf.solve(nedpf.load_case("ieee-30"), 420)
    assert result.status == "optimal"
    assert "slack exchanged" in result.history.move
    assert result.history.left_the_paper_at > 0
    assert "Leaves the paper's steps" in str(cost_by_stage(result.history))


def test_no_gap_is_called_proved_without_a_bound():
    history = nedpf.solve(nedpf.load_case("ieee-9")).history
    assert "Optimality tolerance" not in str(gap_by_stage(history, None))
