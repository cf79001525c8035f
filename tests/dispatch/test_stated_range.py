"""What a refusal says of the demands that can be met."""

import pytest
from pytest import approx

import nedpf
from nedpf.studies import sweep_demand
from tests.support import read

UNITS = "name,p_min,p_max,b,energy_mwh,start_cost\nBig,50,100,20,,5\nSmall,30,60,30,,5\n"


def refusal(case, demand_mw, **options):
    with pytest.raises(nedpf.InfeasibleError) as caught:
        nedpf.solve(case, demand_mw, **options)
    return caught.value


@pytest.mark.parametrize(
    ("more", "options", "highest_mw"),
    [("Battery,-90,10,0,40,\n", {}, 170), ("", {"allow_off": True, "losses": 5}, 155)],
)
def test_stores_and_losses_do_not_take_a_range_below_zero(more, options, highest_mw):
    case = read(UNITS + more)
    error = refusal(case, 500, **options)
    assert f"can meet 0 to {highest_mw} MW" in str(error)
    assert error.range_mw == approx((0, highest_mw))
    assert sweep_demand(nedpf.solve(case, 100, **options).case, 5).demand_mw[0] == 0


def test_a_load_does():
    case = read(UNITS + "Pump,-90,0,40,,\n")
    assert refusal(case, 500).range_mw == approx((-10, 160))


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"allow_off": True},
        {"allow_off": True, "losses": 2},
        {"allow_off": True, "reserve_mw": 1},
    ],
)
def test_a_demand_below_every_minimum_is_called_that(options):
    text = str(refusal(read(UNITS), 10, **options))
    assert "below every unit's minimum, of which the lowest is 30 MW (Small)" in text
    assert "hole" not in text
    assert "-2 MW" not in text


def test_over_a_profile_only_the_units_that_are_available_count():
    case = read(UNITS + "Solar,0,20,0,,\n")
    run = nedpf.solve_profile(case, [100, 10], available_mw={"Solar": [20, 0]}, allow_off=True)
    assert "below every unit's minimum" in run.causes[1]


def test_a_demand_between_two_units_is_still_in_a_hole():
    case = read("name,p_min,p_max,b\nBig,50,100,20\nSmall,10,20,30\n")
    assert "hole" in str(refusal(case, 30, allow_off=True))


def test_a_unit_that_can_only_stay_off_does_not_hide_the_reason():
    table = "name,p_min,p_max,b,p_prev,ramp_up\nSlow,50,100,20,10,5\nSmall,30,60,30,,\n"
    assert "below every unit's minimum" in str(refusal(read(table), 10, allow_off=True))
