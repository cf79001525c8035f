"""A result in a notebook."""

import json
from dataclasses import replace

import pandas as pd
import plotly.graph_objects as go
import pytest
from pytest import approx

import nedpf
from nedpf.cli import main
from tests.commitment.by_hand import CASE, COST, DEMANDS_MW
from tests.support import SAMPLES, SMALL, with_branch


def test_units_are_indexed_by_name():
    units = nedpf.tables(nedpf.solve(SMALL))["units"]
    assert units["p_mw"].to_dict() == approx({"Coal": 100, "Gas": 20, "Oil": 0})
    assert units["cost"].sum() == approx(1600)


@pytest.mark.parametrize("command", ["solve", "profile"])
def test_the_columns_are_the_keys_of_the_json(command, capsys):
    case = nedpf.load_case("illustrative-30")
    result = nedpf.solve(case) if command == "solve" else nedpf.solve_profile(case)
    main([command, "illustrative-30", "--json"])
    printed = pd.DataFrame(json.loads(capsys.readouterr().out)["units"]).set_index("name")
    units = nedpf.tables(result)["units"]
    printed = printed.drop(columns="p_mw") if command == "profile" else printed  # It holds lists.
    assert (list(units), list(units.index)) == (list(printed), list(printed.index))
    assert units["cost"].tolist() == approx(printed["cost"].tolist())


def test_outputs_are_by_period_and_unit_and_are_the_callers_to_change():
    run = nedpf.solve_profile(CASE, DEMANDS_MW)
    tables = nedpf.tables(run)
    outputs = tables["outputs"]
    assert outputs.loc[2].to_dict() == approx({"Base": 100, "Peak": 40, "Battery": 10}, abs=1e-4)
    assert tables["periods"]["cost"].sum() == approx(COST)
    outputs.loc[2, "Base"] = 0
    assert run.p_mw[1, 0] == approx(100)


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_outputs_line_up_with_the_series_that_was_given(zone):
    times = pd.date_range("2026-10-25 01:00", periods=6, freq="30min", tz=zone)
    demand = pd.Series([60.0, 70, 80, 90, 100, 110], times)
    outputs = nedpf.tables(nedpf.solve_profile(SMALL, demand))["outputs"]
    assert outputs.index.tolist() == times.tolist()
    assert outputs.sum(axis=1).tolist() == approx(demand.tolist())


def test_a_network_adds_its_lines_and_buses():
    case = nedpf.load_case(SAMPLES / "triangle.m")
    case = replace(case, network=with_branch(case.network, 2, rating_mw=55.0))
    result = nedpf.solve(case, line_limits=True)
    tables = nedpf.tables(result)
    assert abs(tables["lines"].loc[3, "flow_mw"]) == approx(55)
    assert tables["buses"]["price"].tolist() == approx(result.congestion.bus_price)


def test_figures_are_plotlys_and_can_be_restyled():
    figures = nedpf.figures(nedpf.solve(SMALL))
    assert list(figures) == ["outputs", "costs", "convergence"]
    assert all(isinstance(figure, go.Figure) for figure in figures.values())
    figures["outputs"].update_layout(title="Mine", yaxis_title="MW")
    layout = figures["outputs"].to_dict()["layout"]
    assert (layout["title"], layout["yaxis"]["title"]["text"]) == ({"text": "Mine"}, "MW")


def test_a_profile_has_the_figures_that_apply_to_it():
    plain = nedpf.figures(nedpf.solve_profile(SMALL, [100, 120]))
    committed = nedpf.figures(nedpf.solve_profile(CASE, DEMANDS_MW))
    assert list(plain) == ["outputs", "price", "price_duration", "revenue"]
    assert set(committed) - set(plain) == {"on", "stored", "starts"}


def test_jupyter_shows_the_headline_with_the_name_as_text():
    case = replace(SMALL, name="<i>Mine</i>")
    dispatch = nedpf.solve(case)._repr_html_()
    profile = nedpf.solve_profile(case, [100, 120])._repr_html_()
    assert all(words in dispatch for words in ("1,600.00 $/h", "Proved optimal", "&lt;i&gt;Mine"))
    assert all(words in profile for words in ("2,600.00 $", "220", "&lt;i&gt;Mine"))
