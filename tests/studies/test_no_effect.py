"""A part of a scenario that changes nothing says why, and only such a part does."""

from dataclasses import replace

import pandas as pd
import pytest
from pytest import approx

from nedpf.dispatch.options import with_options
from nedpf.model.schema.fields import TEXT_FIELDS
from nedpf.reports.scenarios import caveats
from nedpf.studies import Scenario, compare
from nedpf.studies.unit_values import SETTABLE
from tests.support import SMALL, case_of

CASE = replace(
    case_of(
        name=["Gas", "Wind", "Tie", "Old", "Cell"],
        p_min=[10, 0, 0, 0, -10],
        p_max=[300, 100, 40, 50, 10],
        b=[2, 0, 45, 90, 0],
        fuel=["gas", "wind", "", "oil", ""],
        fuel_use_b=[8, None, None, None, None],
        fuel_price=[6, None, None, None, None],
        in_service=[True, True, True, False, True],
        energy_mwh=[None, None, None, None, 20],
    ),
    demand_mw=250.0,
)
HOURS = pd.DataFrame(
    {"demand": [250, 90], "Wind": [40, 80], "gas (price)": [5, 7], "Tie (price)": [30, 70]}
)


@pytest.mark.parametrize(
    ("changes", "why"),
    [
        ({"values": {"Gas": {"fuel_price": 12}}}, "the profile gives the price of gas"),
        ({"values": {"Tie": {"b": 12}}}, "the profile gives the unit's price"),
        ({"values": {"Wind": {"p_max": 200}}}, "do not grow"),
        ({"values": {"Tie": {"fuel_price": 12}}}, "no fuel curve"),
        ({"values": {"Gas": {"start_cost": 900}}}, "unit commitment"),
        ({"values": {"Gas": {"reserve_max": 9}}}, "no reserve"),
        ({"values": {"Gas": {"p_max": 300}}}, "the base is the same"),
        ({"resize": {"Gas": 1}}, "the base is the same"),
        ({"resize": {"Old": 2}}, "out of service"),
        ({"out": ["Old"]}, "out of service"),
        ({"unit_cost_percent": {"Wind": 50}}, "costs nothing"),
        ({"fuel_cost_percent": {"oil": 50}}, "no unit of that fuel"),
        ({"carbon_price": 80}, "co2 rate"),
    ],
)
def test_it_says_why_even_beside_a_part_that_has_an_effect(changes, why):
    scenarios = [Scenario("Alone", **changes), Scenario("Both", demand_mw=5, **changes)]
    base, alone, both = compare(CASE, scenarios, profile=HOURS)
    assert alone.result.total_cost == approx(base.result.total_cost)
    for outcome in (alone, both):
        assert why in outcome.result.not_kept[0]
        assert caveats([base, outcome])[0] == f"{outcome.name}: {outcome.result.not_kept[0]}"


@pytest.mark.parametrize("profile", [None, HOURS], ids=["one period", "profile"])
@pytest.mark.parametrize("options", [{}, {"allow_off": True, "reserve_mw": 30}], ids=str)
def test_no_field_that_moves_the_cost_is_said_to_change_nothing(profile, options):
    scenarios = [
        Scenario(f"{name} {key}", values={name: {key: True if key in TEXT_FIELDS else 0.9}})
        for name in ("Gas", "Cell")
        for key in SETTABLE
    ]
    base, *outcomes = compare(with_options(CASE, **options), scenarios, profile=profile)
    idle = [o for o in outcomes if o.result and "changes nothing" in "".join(o.result.not_kept)]
    assert len(idle) > 10
    for outcome in idle:
        assert outcome.result.cost == approx(base.result.cost, abs=1e-4), outcome.name


def test_a_change_that_does_not_bind_is_explained_by_the_answer():
    scenarios = [
        Scenario("Idle", unit_cost_percent={"Oil": 20}),
        Scenario("Slack", derate_percent={"Gas": 10}),
        Scenario("Nets out", demand_mw=-SMALL.demand_mw / 2, demand_percent=50),
        Scenario("Binds", derate_percent={"Coal": 10}),
    ]
    said = caveats(compare(SMALL, scenarios))
    assert [line.split(":")[0] for line in said] == ["Idle", "Slack", "Nets out"]
    assert "Oil produces nothing" in said[0]
