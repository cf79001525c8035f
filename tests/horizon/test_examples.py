"""A small study of each kind. The figures are by a plain MILP, or by enumeration."""

import json

import pytest
from pytest import approx

from nedpf.cli import main
from tests.support import EXAMPLES

STUDIES = [
    ("stop_pays.csv four_hours.csv", 10000, None),
    ("cyclic.csv peak_first.csv", 3800, None),
    ("inflow.csv inflow_hours.csv", 5200, [40, 40, 40]),
    ("leak.csv leak_hours.csv", 3760, None),
    ("least.csv least_hours.csv", 4100, [20, 20]),
    ("fuel_by_hour.csv fuel_by_hour_hours.csv", 10200, [34, 50]),
    ("tie.csv tie_hours.csv", 1300, [30, 30]),
    ("gensets.csv gensets_hours.csv --allow-off", 252, None),
    ("short.csv short_hours.csv --lost-load 1000", 33600, [20, 1000]),
    ("short_reserve.csv short_reserve_hours.csv --reserve 30 --lost-load 1000", 37600, [120, 1000]),
    ("surplus.csv surplus_hours.csv --lost-load 1000", 22400, [-1000, 20]),
    ("largest.csv largest_hours.csv --allow-off --reserve largest-running", 4500, None),
    ("price_taker.csv price_taker_hours.csv --allow-off", -8054.44, [12, 25, 60, 75]),
    ("bus_loads.csv bus_loads_hours.csv --with bus_loads_lines.csv --line-limits", 7800, None),
    (
        "areas.csv areas_hours.csv --with areas_lines.csv --with areas_buses.csv --line-limits",
        8700,
        None,
    ),
]


@pytest.mark.parametrize(("command", "cost", "prices"), STUDIES, ids=[s[0] for s in STUDIES])
def test_it_is_proved_at_its_cost_and_prices(monkeypatch, capsys, command, cost, prices):
    monkeypatch.chdir(EXAMPLES)
    assert main(["profile", *command.split(), "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["status"], answer["total_cost"]) == ("optimal", approx(cost, abs=0.005))
    if prices:
        assert [period["price"] for period in answer["periods"]] == approx(prices, abs=1e-4)
